"""Places one joint after another, each only if both of its pieces still keep the bound."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product

from shapely import Polygon

from ...basics.steps import Pauses
from ...bounds import Bound
from .profiles import Profile
from .sites import Places, Site, Slots, with_joints
from .slack import slack_of


class Joiner:
    """The joints that some pieces have so far. The pieces themselves are cut only by `outline`."""

    def __init__(self, pieces: Sequence[Polygon], bound: Bound | None) -> None:
        self.pieces = pieces
        self.placed: dict[Slots, dict[int, Site]] = {}
        self.room: dict[Slots, set[float]] = {}
        """The reaches of first joints for which a seam was seen to have the material."""
        self.sites: dict[int, list[Site]] = defaultdict(list)
        """By piece."""
        self._slack = slack_of(pieces, self.sites, bound)

    def outline(self, piece: int) -> Polygon:
        """A piece with its joints."""
        return with_joints(self.pieces[piece], piece, self.sites[piece])

    def add_first(self, slots: Slots, profile: Profile) -> Pauses[bool]:
        """Give a seam its first joint, as near its middle as can be."""
        had_material = profile.reach in self.room.get(slots, ())
        # A setback helps only where the bound was in the way, and a thinner wall only where it was not.
        if had_material != bool(profile.setback) or not slots.is_wide_enough(profile):
            return False
        if not had_material and not self._has_material(slots, profile):
            return False
        self.room.setdefault(slots, set()).add(profile.reach)
        return (yield from self._add_any(slots, [profile]))

    def add(self, slots: Slots, slot: int, profile: Profile) -> Pauses[bool]:
        """Put a joint in an empty slot, if it has room."""
        if slots.is_wide_enough(profile) and (site := (yield from self._choose(slots, slot, profile))):
            self._put(slots, slot, site)
            return True
        return False

    def enlarge(self, slots: Slots, sizes: Sequence[Profile]) -> Pauses[None]:
        """Replace a seam's only joint with the first of `sizes` that is larger and has room."""
        ((slot, site),) = self.placed.pop(slots).items()
        self.sites[site.giver].remove(site)
        self.sites[site.receiver].remove(site)
        larger = [profile for profile in sizes if profile.reach > site.profile.reach]
        if not (yield from self._add_any(slots, larger)):
            self._put(slots, slot, site)

    def _add_any(self, slots: Slots, sizes: Sequence[Profile]) -> Pauses[bool]:
        for size, slot in product(sizes, slots.from_the_middle()):
            if (yield from self.add(slots, slot, size)):
                return True
        return False

    def _put(self, slots: Slots, slot: int, site: Site) -> None:
        self.sites[site.giver].append(site)
        self.sites[site.receiver].append(site)
        self.placed.setdefault(slots, {})[slot] = site

    def _choose(self, slots: Slots, slot: int, profile: Profile) -> Pauses[Site | None]:
        """The direction of the tab that uses up least slack."""
        givers = [slots.seam.left, slots.seam.right]
        if profile.tab is None:
            del givers[1]
        elif earlier := next(iter(self.placed.get(slots, {}).values()), None):
            givers = [earlier.giver, earlier.receiver]
        found, free = [], partial(self._free, slots)
        for giver in givers:
            if site := (yield from self._slack.first_fit(slots.places(slot, profile, giver), free)):
                found.append(site)
                # Beside an earlier tab, another from the same piece costs it little or nothing more.
                if slots in self.placed:
                    break
        return min(found, key=self._cost) if found[1:] else next(iter(found), None)

    def _cost(self, site: Site) -> tuple[bool, float]:
        fill = self._slack.fill(site.giver, site)
        return fill > self._slack.fill(site.giver), fill

    def _free(self, slots: Slots, places: Places) -> Iterator[Site]:
        return slots.sites(places, self.sites[places.giver] + self.sites[places.receiver])

    def _has_material(self, slots: Slots, profile: Profile) -> bool:
        tries = product(slots.from_the_middle(), (slots.seam.left, slots.seam.right))
        return any(any(self._free(slots, slots.places(slot, profile, giver))) for slot, giver in tries)
