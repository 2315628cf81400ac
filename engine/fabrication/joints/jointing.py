"""Places joints on the seams of a partition, within the slack that its pieces have."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import product

from shapely import Polygon, prepare

from ...basics.steps import Pauses, Steps, at, within
from ...bounds import Bound
from ...geometry.motions import Motion
from ..seams import Seam, seam_gap
from .groups import Groups
from .images import images
from .joiner import Joiner
from .kinds import Joints
from .obstacles import Obstacles
from .profiles import Profile, profiles
from .sites import Site
from .tracks import Track


@dataclass(frozen=True)
class JointTask:
    """The pieces to be joined, with all that decides where their joints go."""

    pieces: Sequence[Polygon]
    opened: Sequence[Polygon]
    """The same, the clearance apart."""
    seams: Sequence[Seam]
    bounds: Sequence[Bound | None]
    """One for each piece."""
    joints: Joints
    obstacles: Obstacles
    depth: float = 0.0
    """Of the keys' pockets."""
    fixed: Sequence[Site] = ()
    """Joints that are there already."""
    finished: Collection[int] = ()
    """The pieces that take no further ones."""


class Jointing:
    """Slack goes first to modest joints that hold the shape together, then to one on every seam.

    Those two stages, `secure`, tell whether the pieces leave room enough. `complete` spends what
    is left on even rows of larger joints. Seams that the `symmetry` maps onto each other get like joints.
    """

    def __init__(self, task: JointTask, symmetry: Sequence[Motion] = ()) -> None:
        self.task, self._symmetry = task, symmetry
        self._profiles = profiles(task.joints, task.obstacles.min_width, task.depth)
        self._tracks: list[Track] = []
        self._room: dict[Track, set[float]] = defaultdict(set)
        """The reaches of first joints for which a seam was seen to have the material."""

    def hold(self) -> Steps[None]:
        """Join the pieces. A worse joint is made only where no better one can be."""
        task, tracks = self.task, []
        prepare(task.pieces)
        gap = seam_gap(task.pieces)
        for seam in _outwards(task.seams):
            if seam.left not in task.finished and seam.right not in task.finished:
                tracks.append(Track(seam, task.pieces, task.obstacles, task.joints.size, gap))
                yield 0.0
        orbits = images(tracks, self._symmetry)
        self.joiner, self._tracks = Joiner(task.opened, task.bounds, orbits, task.fixed), list(orbits)
        groups = self.groups()
        tries = list(product(self._profiles.modest + self._profiles.last_resort, self._tracks))
        for done, (profile, track) in enumerate(tries):
            if groups.are_apart(track.seam):
                if (yield from at(done / len(tries), self._add_first(track, profile))):
                    for own in self.joiner.orbit(track):
                        groups.join(own.seam.left, own.seam.right)
                yield done / len(tries)

    def secure(self) -> Steps[None]:
        """`hold`, and then a joint on every other seam that has room."""
        yield from within(self.hold(), 0, 0.7)
        for done, track in enumerate(self._tracks):
            yield from at(0.7 + 0.3 * done / len(self._tracks), self._secure(track))

    def is_cramped(self, bare_share: float) -> Steps[bool]:
        """After `hold`: whether `secure` would leave no good joint where one is needed, or more than
        that share of the seams `bare`. It places only as many joints as it takes to tell.
        """
        groups, placed = self.groups(), self.joiner.placed
        if any(groups.are_apart(seam) for seam in self.bare()):
            return True
        allowed = bare_share * sum(seam.line.length for seam in self.task.seams)
        waiting = {track: track.seam.line.length for track in self._tracks if track not in placed}
        bare, undecided, is_firm = 0.0, sum(waiting.values()), self._firm_groups().count == groups.count
        for done, (track, length) in enumerate(waiting.items()):
            if bare > allowed or (is_firm and bare + undecided <= allowed):
                break
            yield from at(done / len(waiting), self._secure(track))
            bare += length * (track in self._room and track not in placed)
            undecided -= length
        firm = self._firm_groups()
        return bare > allowed or any(firm.are_apart(track.seam) for track in self._room)

    def complete(self) -> Steps[None]:
        """After `secure`: substitutes where the pieces would come apart, and then a row on each seam."""
        task, joiner, groups, own = self.task, self.joiner, self.groups(), self._profiles
        keys = profiles(replace(task.joints, kind="key"), task.obstacles.min_width, task.depth)
        for track in [track for track in self._tracks if groups.are_apart(track.seam)]:
            lacks_slack = track in self._room
            for profile in [*keys.modest, *keys.last_resort] if lacks_slack else [*own.tiny, *keys.tiny]:
                yield 0.0
                if (yield from at(0.0, joiner.add_first(track, profile))):
                    break
        for done, track in enumerate(self._tracks):
            if track in joiner.placed:
                yield (share := done / len(self._tracks))
                first = joiner.placed[track][0].profile
                sturdy = (keys if first.tab is None else own).sturdy
                sizes = [*(size for size in sturdy if size.reach >= first.reach and size is not first), first]
                yield from at(share, joiner.spread(track, sizes, track.count * (1 + first.is_tiny)))

    @property
    def sites(self) -> list[Site]:
        """Every joint."""
        return [*self.task.fixed, *(site for row in self.joiner.placed.values() for site in row)]

    def groups(self) -> Groups:
        """The pieces that joints hold together."""
        return self._groups(self.sites)

    def bare(self) -> list[Seam]:
        """The seams that have no joint only because the bound left no room."""
        lacking = [track for track in self._room if track not in self.joiner.placed]
        return [own.seam for track in lacking for own in self.joiner.orbit(track)]

    def _secure(self, track: Track) -> Pauses[None]:
        for profile in self._profiles.modest:
            if track not in self.joiner.placed:
                yield from self._add_first(track, profile)
        yield

    def _add_first(self, track: Track, profile: Profile) -> Pauses[bool]:
        # A setback helps only where the bound was in the way, and a thinner wall only where it was not.
        if (profile.reach in self._room.get(track, ())) != bool(profile.setback):
            return False
        is_placed = yield from self.joiner.add_first(track, profile)
        if is_placed or self.joiner.has_material(track, profile):
            self._room[track].add(profile.reach)
        return is_placed

    def _firm_groups(self) -> Groups:
        """The pieces that are held together by joints as good as their seams have the material for."""
        firm = self.task.joints.firm_reach
        firsts = {track: row[0] for track, row in self.joiner.placed.items()}
        return self._groups(
            site for track, site in firsts.items() if site.profile.reach >= min(firm, max(self._room[track]))
        )

    def _groups(self, sites: Iterable[Site]) -> Groups:
        return Groups(len(self.task.pieces), ((site.giver, site.receiver) for site in sites))


def jointing_steps(task: JointTask, symmetry: Sequence[Motion]) -> Steps[Jointing]:
    """All joints of a task. They follow the symmetry unless that leaves more seams without one."""
    best = Jointing(task, symmetry)
    yield from within(best.secure(), 0, 0.4)
    if symmetry and best.bare():
        plain = Jointing(task)
        yield from within(plain.secure(), 0.4, 0.5)
        best = min(best, plain, key=lambda jointing: (jointing.groups().count, len(jointing.bare())))
    yield from within(best.complete(), 0.5, 1)
    return best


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
