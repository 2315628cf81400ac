"""Cuts joints into a partition, within the slack that its pieces have."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Generator, Sequence
from dataclasses import dataclass

import shapely
from shapely import Polygon

from ..bounds import Bound
from ..tolerances import FIT
from .clearance import open_seams
from .groups import Groups
from .profiles import Joints, Profile, profiles
from .seams import Seam, seam_gap
from .sites import Site, Slots

# A joint that the bound made smaller than this share of the joint size still counts as wanting.
_FIRM = 0.5


@dataclass(frozen=True)
class Jointed:
    """Pieces with their tabs, sockets and clearance, in the partition's order."""

    pieces: tuple[Polygon, ...]
    sites: tuple[Site, ...]
    tight: tuple[int, ...]
    """The pieces beside which the gap is narrower than the clearance."""
    cramped_groups: int
    """How many fewer groups would be firmly held together if the bound left room for every tab."""
    cramped_share: float
    """The share of the seams, by length, that have no joint only because the bound left no room."""

    @property
    def held(self) -> set[int]:
        """The pieces that have a joint."""
        return {index for site in self.sites for index in (site.giver, site.receiver)}


def joint_steps(
    pieces: Sequence[Polygon], seams: Sequence[Seam], bound: Bound | None, joints: Joints
) -> Generator[float, None, Jointed]:
    """Add joints, yielding the share of the work that is done.

    Slack goes first to the joints that hold the shape together, then to one on every seam, and
    last to further ones along long seams. Every change is measured against the bound as made.
    """
    opened, tight = open_seams(pieces, seams, joints.clearance, bound)
    shapely.prepare(pieces)
    gap, sizes = seam_gap(pieces), profiles(joints)
    all_slots = [Slots(seam, pieces, joints.size, gap) for seam in _outwards(seams)]
    joiner = _Joiner(opened, bound)

    groups = Groups(len(pieces))
    for turn, profile in enumerate(sizes):
        for done, slots in enumerate(all_slots):
            if groups.are_apart(slots.seam) and joiner.add_one(slots, [profile]):
                groups.join(slots.seam.left, slots.seam.right)
            yield (turn + done / len(seams)) / len(sizes) / 3
    for done, slots in enumerate(all_slots):
        if slots not in joiner.placed:
            joiner.add_one(slots, sizes)
        yield (1 + done / len(seams)) / 3
    for done, slots in enumerate(all_slots):
        if slots in joiner.placed:
            joiner.fill_up(slots, sizes)
        yield (2 + done / len(seams)) / 3

    sites = tuple(site for placed in joiner.placed.values() for site in placed.values())
    return Jointed(tuple(joiner.pieces), sites, tuple(tight), *joiner.shortfall(_FIRM * joints.size))


def _outwards(seams: Sequence[Seam]) -> list[Seam]:
    """The seams of a tree that grows along the longest ones, then the rest.

    Each seam of the tree reaches a piece that has given no tab yet. So room for one tab on every
    piece is enough to hold the shape together, whichever way the earlier tabs point.
    """
    longest_first = sorted(seams, key=lambda seam: -seam.line.length)
    unreached: dict[int, list[int]] = defaultdict(list)
    for rank, seam in enumerate(longest_first):
        unreached[seam.left].append(rank)
        unreached[seam.right].append(rank)
    tree: dict[int, int] = {}
    for root in range(len(seams)):
        frontier = [root]
        while frontier:
            rank = heapq.heappop(frontier)
            for piece in {longest_first[rank].left, longest_first[rank].right} & unreached.keys():
                tree.setdefault(rank, len(tree))
                for onward in unreached.pop(piece):
                    heapq.heappush(frontier, onward)
    return [longest_first[rank] for rank in sorted(range(len(seams)), key=lambda r: tree.get(r, len(tree)))]


@dataclass(frozen=True)
class _Trial:
    """A site, and its two pieces and their fills as they would be with the joint."""

    site: Site
    pieces: dict[int, Polygon]
    fills: dict[int, float]


class _Joiner:
    """The pieces as the joints are cut into them, one at a time."""

    def __init__(self, pieces: list[Polygon], bound: Bound | None) -> None:
        self.pieces = pieces
        self.placed: dict[Slots, dict[int, Site]] = {}
        self._bound = bound
        self._fills = [self._fill(piece) for piece in pieces]
        self._footprints: list[list[Polygon]] = [[] for _ in pieces]
        self._room: dict[Slots, float] = {}
        """The largest reach for which a seam was seen to have the material."""

    def add_one(self, slots: Slots, sizes: Sequence[Profile]) -> bool:
        """Give a seam its first joint, as large and as near its middle as can be."""
        return any(self._add(slots, slot, profile) for profile in sizes for slot in slots.from_the_middle())

    def fill_up(self, slots: Slots, sizes: Sequence[Profile]) -> None:
        """Put a joint in each slot of the seam that is still empty and has room."""
        for slot in range(slots.count):
            for profile in sizes:
                if slot not in self.placed[slots]:
                    self._add(slots, slot, profile)

    def shortfall(self, firm_reach: float) -> tuple[int, float]:
        """What the bound has cost: `Jointed.cramped_groups` and `Jointed.cramped_share`."""
        possible = [slots.seam for slots in self._room]
        firm = [
            slots.seam
            for slots, placed in self.placed.items()
            if max(site.profile.reach for site in placed.values()) >= min(firm_reach, self._room[slots])
        ]
        fewest, found = (
            Groups(len(self.pieces), ((seam.left, seam.right) for seam in seams)).count
            for seams in (possible, firm)
        )
        bare = sum(slots.seam.line.length for slots in self._room if slots not in self.placed)
        return found - fewest, bare and bare / sum(seam.line.length for seam in possible)

    def _add(self, slots: Slots, slot: int, profile: Profile) -> bool:
        trial = self._choose(slots, slot, profile)
        if trial is None:
            return False
        for index, piece in trial.pieces.items():
            self.pieces[index], self._fills[index] = piece, trial.fills[index]
            self._footprints[index].append(trial.site.footprint)
        self.placed.setdefault(slots, {})[slot] = trial.site
        return True

    def _choose(self, slots: Slots, slot: int, profile: Profile) -> _Trial | None:
        """The direction of the tab that uses up least slack."""
        left, right = slots.seam.left, slots.seam.right
        if slots in self.placed:
            # Beside an earlier tab, another from the same piece costs it little or nothing more.
            giver = next(iter(self.placed[slots].values())).giver
            return self._try(slots, slot, profile, giver) or self._try(
                slots, slot, profile, left + right - giver
            )
        trials = [self._try(slots, slot, profile, giver) for giver in (left, right)]
        return min(filter(None, trials), key=self._cost, default=None)

    def _cost(self, trial: _Trial) -> tuple[bool, float]:
        giver = trial.site.giver
        return trial.fills[giver] > self._fills[giver], trial.fills[giver]

    def _try(self, slots: Slots, slot: int, profile: Profile, giver: int) -> _Trial | None:
        """The best site in the slot, or one of its two outermost, that keeps both pieces in bound."""
        sites = [site for site in slots.sites(slot, profile, giver) if self._is_free(site)]
        if not sites:
            return None
        self._room[slots] = max(profile.reach, self._room.get(slots, 0.0))
        along = sorted(sites, key=lambda site: float(site.centre @ sites[0].axes[0]))
        return next(filter(None, map(self._trial, dict.fromkeys([sites[0], along[0], along[-1]]))), None)

    def _is_free(self, site: Site) -> bool:
        taken = self._footprints[site.giver] + self._footprints[site.receiver]
        return not taken or not shapely.intersects(site.footprint, taken).any()

    def _trial(self, site: Site) -> _Trial | None:
        pieces, fills = {}, {}
        for index in (site.giver, site.receiver):
            piece = self.pieces[index]
            changed = piece.union(site.tab) if index == site.giver else piece.difference(site.socket)
            if not isinstance(changed, Polygon) or (fill := self._fill(changed)) > 1 + FIT:
                return None
            pieces[index], fills[index] = changed, fill
        return _Trial(site, pieces, fills)

    def _fill(self, piece: Polygon) -> float:
        return 0.0 if self._bound is None else self._bound.fill(piece)
