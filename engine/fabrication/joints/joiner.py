"""Cuts one joint after another, each only if both of its pieces still keep the bound."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import shapely
from shapely import Polygon

from ...bounds import Bound
from .profiles import Profile
from .sites import Site, Slots


@dataclass(frozen=True)
class _Trial:
    """A site, and its two pieces as they would be with the joint."""

    site: Site
    giver: Polygon
    receiver: Polygon


class Joiner:
    """The pieces as the joints are cut into them."""

    def __init__(self, pieces: list[Polygon], bound: Bound | None) -> None:
        self.pieces = pieces
        self.placed: dict[Slots, dict[int, Site]] = {}
        self.room: dict[Slots, float] = {}
        """The largest reach for which a seam was seen to have the material."""
        self._bound = bound
        self._footprints: list[list[Polygon]] = [[] for _ in pieces]
        self._failed: set[tuple[Slots, int, Profile]] = set()
        """Joints only use up room, so what failed once is not tried again."""

    def add_one(self, slots: Slots, sizes: Sequence[Profile]) -> bool:
        """Give a seam its first joint, as large and as near its middle as can be."""
        return any(self.add(slots, slot, profile) for profile in sizes for slot in slots.from_the_middle())

    def add(self, slots: Slots, slot: int, profile: Profile) -> bool:
        """Put a joint in the slot if it is empty and has room."""
        if slot in self.placed.get(slots, ()) or (slots, slot, profile) in self._failed:
            return False
        if (trial := self._choose(slots, slot, profile)) is None:
            self._failed.add((slots, slot, profile))
            return False
        site = trial.site
        for index, piece in ((site.giver, trial.giver), (site.receiver, trial.receiver)):
            self.pieces[index] = piece
            self._footprints[index].append(site.footprint)
        self.placed.setdefault(slots, {})[slot] = site
        return True

    def _choose(self, slots: Slots, slot: int, profile: Profile) -> _Trial | None:
        """The direction of the tab that uses up least slack."""
        if slots in self.placed:
            # Beside an earlier tab, another from the same piece costs it little or nothing more.
            earlier = next(iter(self.placed[slots].values()))
            givers = earlier.giver, earlier.receiver
            return next(filter(None, (self._try(slots, slot, profile, giver) for giver in givers)), None)
        givers = slots.seam.left, slots.seam.right
        trials = [trial for giver in givers if (trial := self._try(slots, slot, profile, giver))]
        return min(trials, key=self._cost) if trials[1:] else next(iter(trials), None)

    def _cost(self, trial: _Trial) -> tuple[bool, float]:
        if self._bound is None:
            return False, 0.0
        fill = self._bound.fill(trial.giver)
        return fill > self._bound.fill(self.pieces[trial.site.giver]), fill

    def _try(self, slots: Slots, slot: int, profile: Profile, giver: int) -> _Trial | None:
        """The best site in the slot, or one of its two outermost, that keeps both pieces in bound."""
        sites = self._free(slots.sites(slot, profile, giver))
        if not sites:
            return None
        self.room[slots] = max(profile.reach, self.room.get(slots, 0.0))
        along = sorted(sites, key=lambda site: float(site.centre @ sites[0].axes[0]))
        return next(filter(None, map(self._trial, dict.fromkeys([sites[0], along[0], along[-1]]))), None)

    def _free(self, sites: list[Site]) -> list[Site]:
        """Those of a seam's sites that keep clear of the joints made so far."""
        if not sites or not (taken := self._footprints[sites[0].giver] + self._footprints[sites[0].receiver]):
            return sites
        clashes = shapely.intersects([[site.footprint] for site in sites], taken).any(axis=1)
        return [site for site, clash in zip(sites, clashes, strict=True) if not clash]

    def _trial(self, site: Site) -> _Trial | None:
        if not self._is_sound(giver := self.pieces[site.giver].union(site.tab)):
            return None
        receiver = self.pieces[site.receiver].difference(site.socket)
        return _Trial(site, giver, receiver) if self._is_sound(receiver) else None

    def _is_sound(self, piece: shapely.Geometry) -> bool:
        return isinstance(piece, Polygon) and (self._bound is None or self._bound.fits(piece))
