"""Cuts joints into a partition, within the slack that its pieces have."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import shapely
from shapely import Polygon

from ...basics.steps import Steps, within
from ...bounds import Bound
from ..seams import Seam, seam_gap
from .clearance import open_seams
from .groups import Groups
from .joiner import Joiner
from .profiles import Joints, Profile, profiles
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

    def groups(self) -> Groups:
        """The pieces that joints hold together."""
        return Groups(len(self.pieces), ((site.giver, site.receiver) for site in self.sites))


def joint_steps(
    pieces: Sequence[Polygon], seams: Sequence[Seam], bound: Bound | None, joints: Joints
) -> Steps[Jointed]:
    """Add joints, yielding the share of the work that is done.

    Slack goes first to the joints that hold the shape together, then to one on every seam, and
    last to further ones along long seams. Every change is measured against the bound as made.
    """
    opened, tight = yield from within(open_seams(pieces, seams, joints.clearance, bound), 0, 0.1)
    shapely.prepare(pieces)
    gap, sizes, joiner = seam_gap(pieces), profiles(joints), Joiner(opened, bound)
    all_slots = []
    for seam in _outwards(seams):
        all_slots.append(Slots(seam, pieces, joints.size, gap))
        yield 0.1
    yield from within(_hold_together(joiner, all_slots, sizes), 0.1, 0.4)
    yield from within(_joint_every_seam(joiner, all_slots, sizes), 0.4, 0.6)
    yield from within(_fill_every_slot(joiner, all_slots, sizes), 0.6, 1)
    sites = tuple(site for placed in joiner.placed.values() for site in placed.values())
    return Jointed(tuple(joiner.pieces), sites, tuple(tight), *_shortfall(joiner, _FIRM * joints.size))


def _hold_together(joiner: Joiner, all_slots: list[Slots], sizes: list[Profile]) -> Steps[None]:
    """A small joint is made only between groups that no larger one can join."""
    groups = Groups(len(joiner.pieces))
    for done, (profile, slots) in enumerate(product(sizes, all_slots)):
        if groups.are_apart(slots.seam) and joiner.add_one(slots, [profile]):
            groups.join(slots.seam.left, slots.seam.right)
        yield done / (len(sizes) * len(all_slots))


def _joint_every_seam(joiner: Joiner, all_slots: list[Slots], sizes: list[Profile]) -> Steps[None]:
    for done, slots in enumerate(all_slots):
        if slots not in joiner.placed:
            joiner.add_one(slots, sizes)
        yield done / len(all_slots)


def _fill_every_slot(joiner: Joiner, all_slots: list[Slots], sizes: list[Profile]) -> Steps[None]:
    for done, slots in enumerate(all_slots):
        for slot, profile in product(range(slots.count), sizes):
            joiner.add(slots, slot, profile)
            yield done / len(all_slots)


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


def _shortfall(joiner: Joiner, firm_reach: float) -> tuple[int, float]:
    """What the bound has cost: `Jointed.cramped_groups` and `Jointed.cramped_share`."""
    possible = [slots.seam for slots in joiner.room]
    firm = [
        slots.seam
        for slots, placed in joiner.placed.items()
        if max(site.profile.reach for site in placed.values()) >= min(firm_reach, joiner.room[slots])
    ]
    fewest, found = (
        Groups(len(joiner.pieces), ((seam.left, seam.right) for seam in seams)).count
        for seams in (possible, firm)
    )
    bare = sum(slots.seam.line.length for slots in joiner.room if slots not in joiner.placed)
    return found - fewest, bare and bare / sum(seam.line.length for seam in possible)
