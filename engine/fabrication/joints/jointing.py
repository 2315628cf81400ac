"""Places joints on the seams of a partition, within the slack that its pieces have."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import product

from shapely import Polygon, prepare

from ...basics.steps import Pauses, Steps, at, within
from ...bounds import Bound
from ..seams import Seam, seam_gap
from .clearance import open_seams
from .groups import Groups
from .joiner import Joiner
from .kinds import Joints
from .obstacles import Obstacles
from .profiles import profiles
from .sites import Site, Slots


class Jointing:
    """Slack goes first to modest joints that hold the shape together, then to one on every seam.

    Those two stages, `secure`, tell whether the pieces leave room enough. `complete` spends what
    is left on making the joints larger, and on further ones along long seams.
    """

    def __init__(
        self,
        pieces: Sequence[Polygon],
        seams: Sequence[Seam],
        bound: Bound | None,
        joints: Joints,
        obstacles: Obstacles,
    ) -> None:
        self.pieces, self.seams, self.bound, self.joints = pieces, seams, bound, joints
        self.obstacles = obstacles
        self.joiner = Joiner(pieces, bound)
        self.tight: list[int] = []
        """The pieces beside which the gap is narrower than the clearance."""
        self._profiles = profiles(joints, obstacles.min_width)
        self._all_slots: list[Slots] = []

    def hold(self, *, smallest_only: bool = False) -> Steps[None]:
        """Open the seams and join the pieces. A worse joint is made only where no better one can be.

        With `smallest_only` it just finds out, sooner, whether they can be joined at all.
        """
        opening = open_seams(self.pieces, self.seams, self.joints.clearance, self.bound)
        opened, self.tight = yield from within(opening, 0, 0.2)
        self.joiner = Joiner(opened, self.bound)
        prepare(self.pieces)
        gap, groups = seam_gap(self.pieces), Groups(len(self.pieces))
        for seam in _outwards(self.seams):
            self._all_slots.append(Slots(seam, self.pieces, self.obstacles, self.joints.size, gap))
            yield 0.2
        choices = self._profiles.modest + self._profiles.last_resort
        if smallest_only:
            choices = [min(choices, key=lambda profile: (profile.half_width, profile.ahead))]
        tries = list(product(choices, self._all_slots))
        for done, (profile, slots) in enumerate(tries):
            if groups.are_apart(slots.seam):
                share = 0.2 + 0.8 * done / len(tries)
                if (yield from at(share, self.joiner.add_first(slots, profile))):
                    groups.join(slots.seam.left, slots.seam.right)
                yield share

    def secure(self) -> Steps[None]:
        """`hold`, and then a joint on every other seam that has room."""
        yield from within(self.hold(), 0, 0.7)
        for done, slots in enumerate(self._all_slots):
            yield from at(0.7 + 0.3 * done / len(self._all_slots), self._secure(slots))

    def is_cramped(self, bare_share: float) -> Steps[bool]:
        """After `hold`: whether `secure` would leave `cramped` seams, or more than that share `bare`.

        It places only as many joints as it takes to tell.
        """
        groups, placed = self.groups(), self.joiner.placed
        if any(groups.are_apart(seam) for seam in self.bare()):
            return True
        allowed = bare_share * sum(seam.line.length for seam in self.seams)
        waiting = {slots: slots.seam.line.length for slots in self._all_slots if slots not in placed}
        bare, undecided, is_firm = 0.0, sum(waiting.values()), self._firm_groups().count == groups.count
        for done, (slots, length) in enumerate(waiting.items()):
            if bare > allowed or (is_firm and bare + undecided <= allowed):
                break
            yield from at(done / len(waiting), self._secure(slots))
            bare += length * (slots in self.joiner.room and slots not in placed)
            undecided -= length
        return bare > allowed or bool(self.cramped())

    def _secure(self, slots: Slots) -> Pauses[None]:
        for profile in self._profiles.modest:
            if slots not in self.joiner.placed:
                yield from self.joiner.add_first(slots, profile)
        yield

    def complete(self) -> Steps[None]:
        """After `secure`: enlarge the joints, and fill the empty slots."""
        joiner, sturdy = self.joiner, self._profiles.sturdy
        jointed = list(joiner.placed)
        for done, slots in enumerate(jointed):
            yield (share := 0.5 * done / len(jointed))
            yield from at(share, joiner.enlarge(slots, sturdy))
        for done, slots in enumerate(jointed):
            (first,) = joiner.placed[slots].values()
            # Each size of key is one more kind of part to keep apart, so a seam has keys of one size.
            sizes = [size for size in sturdy if size.reach == first.profile.reach or not self.joints.is_key]
            for slot, profile in product(range(slots.count), sizes):
                if slot not in joiner.placed[slots]:
                    yield (share := 0.5 + 0.5 * done / len(jointed))
                    yield from at(share, joiner.add(slots, slot, profile))

    @property
    def sites(self) -> list[Site]:
        """Every joint."""
        return [site for placed in self.joiner.placed.values() for site in placed.values()]

    def groups(self) -> Groups:
        """The pieces that joints hold together."""
        return self._groups(self.joiner.placed)

    def cramped(self) -> list[Seam]:
        """The seams between groups that a good joint would hold together, if the bound left room for it."""
        groups = self._firm_groups()
        return [slots.seam for slots in self.joiner.room if groups.are_apart(slots.seam)]

    def _firm_groups(self) -> Groups:
        """The pieces that are held together by joints as good as their seams have the material for."""
        room, firm_reach = self.joiner.room, self.joints.firm_reach
        return self._groups(
            slots
            for slots, placed in self.joiner.placed.items()
            if max(site.profile.reach for site in placed.values()) >= min(firm_reach, max(room[slots]))
        )

    def bare(self) -> list[Seam]:
        """The seams that have no joint only because the bound left no room."""
        return [slots.seam for slots in self.joiner.room if slots not in self.joiner.placed]

    def _groups(self, joined: Iterable[Slots]) -> Groups:
        return Groups(len(self.pieces), ((slots.seam.left, slots.seam.right) for slots in joined))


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
