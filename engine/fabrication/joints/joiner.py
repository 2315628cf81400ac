"""Places one joint after another, each only if both of its pieces still keep the bound."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon

from ...bounds import Bound
from .profiles import Profile
from .sites import Site, Slots, with_joints


class Joiner:
    """The joints that some pieces have so far. The pieces themselves are cut only by `outline`."""

    def __init__(self, pieces: Sequence[Polygon], bound: Bound | None) -> None:
        self.pieces = pieces
        self.placed: dict[Slots, dict[int, Site]] = {}
        self.room: dict[Slots, float] = {}
        """The largest reach for which a seam was seen to have the material."""
        self.sites: dict[int, list[Site]] = defaultdict(list)
        """By piece."""
        self._bound = bound
        # A piece fits a convex container if its hull does, which is known without cutting it.
        self._by_hull = bound is not None and bool(bound.containers.outlines)
        self._hulls: dict[int, Polygon] = {}

    def outline(self, piece: int) -> Polygon:
        """A piece with its joints."""
        return with_joints(self.pieces[piece], piece, self.sites.get(piece, ()))

    def add_first(self, slots: Slots, profile: Profile) -> bool:
        """Give a seam its first joint, as near its middle as can be."""
        had_material = self.room.get(slots, 0.0) >= profile.reach
        # A setback helps only where the bound was in the way, and a thinner wall only where it was not.
        if had_material != bool(profile.setback):
            return False
        return any(self.add(slots, slot, profile) for slot in slots.from_the_middle())

    def add(self, slots: Slots, slot: int, profile: Profile) -> bool:
        """Put a joint in an empty slot, if it has room."""
        if (site := self._choose(slots, slot, profile)) is not None:
            self._put(slots, slot, site)
        return site is not None

    def enlarge(self, slots: Slots, sizes: Sequence[Profile]) -> None:
        """Replace a seam's only joint with the first of `sizes` that is larger and has room."""
        ((slot, site),) = self.placed.pop(slots).items()
        self.sites[site.giver].remove(site)
        self.sites[site.receiver].remove(site)
        larger = [profile for profile in sizes if profile.reach > site.profile.reach]
        if not any(
            self.add(slots, other, profile) for profile in larger for other in slots.from_the_middle()
        ):
            self._put(slots, slot, site)

    def _put(self, slots: Slots, slot: int, site: Site) -> None:
        self.sites[site.giver].append(site)
        self.sites[site.receiver].append(site)
        self.placed.setdefault(slots, {})[slot] = site

    def _choose(self, slots: Slots, slot: int, profile: Profile) -> Site | None:
        """The direction of the tab that uses up least slack."""
        givers = [slots.seam.left, slots.seam.right]
        if profile.tab is None:
            return self._try(slots, slot, profile, givers[0])
        if slots in self.placed:
            # Beside an earlier tab, another from the same piece costs it little or nothing more.
            earlier = next(iter(self.placed[slots].values()))
            givers = [earlier.giver, earlier.receiver]
            return next(filter(None, (self._try(slots, slot, profile, giver) for giver in givers)), None)
        sites = [site for giver in givers if (site := self._try(slots, slot, profile, giver))]
        return min(sites, key=self._cost) if sites[1:] else next(iter(sites), None)

    def _cost(self, site: Site) -> tuple[bool, float]:
        if self._bound is None:
            return False, 0.0
        fill = self._bound.fill(self._measured(site.giver, site))
        return fill > self._bound.fill(self._measured(site.giver)), fill

    def _try(self, slots: Slots, slot: int, profile: Profile, giver: int) -> Site | None:
        """The best site in the slot, or one of its two outermost, that keeps both pieces in bound."""
        sites = self._free(slots.sites(slot, profile, giver))
        if not sites:
            return None
        self.room[slots] = max(profile.reach, self.room.get(slots, 0.0))
        along = sorted(sites, key=lambda site: float(site.centre @ sites[0].axes[0]))
        return next(filter(self._fits, dict.fromkeys([sites[0], along[0], along[-1]])), None)

    def _free(self, sites: list[Site]) -> list[Site]:
        """Those of a seam's sites that keep clear of the joints made so far."""
        if not sites or not (taken := self.sites[sites[0].giver] + self.sites[sites[0].receiver]):
            return sites
        footprints = [site.footprint for site in taken]
        clashes = shapely.intersects([[site.footprint] for site in sites], footprints).any(axis=1)
        return [site for site, clash in zip(sites, clashes, strict=True) if not clash]

    def _fits(self, site: Site) -> bool:
        return self._bound is None or all(
            (self._by_hull and site.gain(piece) is None) or self._bound.fits(self._measured(piece, site))
            for piece in (site.giver, site.receiver)
        )

    def _measured(self, piece: int, *more: Site) -> Polygon:
        """What the bound must hold, if the piece has further joints: its outline, or the hull of that."""
        sites = [*self.sites[piece], *more]
        if not self._by_hull:
            return with_joints(self.pieces[piece], piece, sites)
        if piece not in self._hulls:
            self._hulls[piece] = self.pieces[piece].convex_hull
        gains = [ring for site in sites if (ring := site.gain(piece)) is not None]
        corners = np.concatenate([shapely.get_coordinates(self._hulls[piece]), *gains])
        return shapely.convex_hull(shapely.linestrings(corners))
