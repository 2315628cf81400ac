"""The search from start to end, island by island."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from ..basics.limits import refuse_too_many_pieces
from ..basics.steps import Pauses, Steps, at, mapped, within
from ..bounds import Bound, Disk
from ..geometry.motions import Motion
from ..geometry.noding import noded
from ..geometry.parts import inner_points
from ..guides import Guides
from ..guides.clusters import as_array
from ..guides.drawn import parted
from ..guides.given import Room
from ..guides.report import Report, keep_out
from ..quality import Fault, FaultKind
from ..result import Partition, Progress
from ..tidy import tidy_steps
from ..tidy.ground import DETAIL
from ..tidy.symmetry import heading_of, symmetry_of
from .context import built
from .effort import EFFORTS, Effort
from .islands import Island
from .lattices import plain_grid
from .lower_bounds import size_lower_bound
from .regions import WHOLE
from .standing import Cut

_FULL_EFFORT = 400  # beyond this many pieces to search, islands share the steps of this many
_MOST_TIDY = 100  # pieces of an island. For more, a tidy cut takes far longer than the search by regions
_COMPACT, _BOARD = 0.75, 0.85  # of its convex hull: what an outline fills that does not sprawl, and a board's
_REPORTS = 20  # every result is checked whole, so many islands report only about this many


def fewest_steps(
    shape: MultiPolygon,
    bound: Bound,
    effort: Effort,
    min_width: float,
    seed: int,
    enough: int | None = None,
    guides: Guides | None = None,
    room: Room | None = None,
    tidy: bool = False,
) -> Iterator[Progress]:
    """Yields ever better partitions. Given `enough`, it ends once so many are reached or proved too few.

    With `tidy` the result is the tidy cut. If there is none, the search steps in unless `enough` is given.
    For `room`, see `partition_steps`.
    """
    refuse_too_many_pieces(least := size_lower_bound(shape, bound))
    yield Progress(0.0, None)
    # A larger job gains more from the greater effort's lattices than from a warm-up.
    efforts = [EFFORTS[effort.warm_up], effort] if effort.warm_up and least <= WHOLE else [effort]
    search = _Search(shape, bound, efforts, min_width, seed, guides or Guides())
    yield from mapped(search.steps(enough, room, tidy), lambda done: Progress(done, search.best))


class _Search:
    """The stages of the search over all islands. It holds the best result while they run."""

    def __init__(
        self,
        shape: MultiPolygon,
        bound: Bound,
        efforts: list[Effort],
        min_width: float,
        seed: int,
        guides: Guides,
    ) -> None:
        self.shape, self.bound, self.guides = shape, bound, guides
        self.efforts, self.min_width = efforts, min_width
        self.parted, rng = parted(shape, guides.seams), np.random.default_rng(seed)
        self.islands = [
            Island(part, slits, bound, efforts[0], min_width, rng)
            for part, slits in zip(self.parted.parts, self.parted.slits, strict=True)
        ]
        self.report = Report(shape, guides, bound)
        self.best: Partition | None = None
        self._keep_out: BaseGeometry | None = None
        self._symmetry: tuple[Motion, ...] = ()

    def steps(self, enough: int | None, room: Room | None, tidy: bool) -> Steps[None]:
        yield from within(self._survey(), 0, 0.02)
        cut = [island for island in self.islands if not island.is_whole]
        if tidy and (yield from at(0.02, self._find_tidy(cut, enough, room))):
            for island in cut:
                island.standing.best = island.tidy or island.standing.best
            self.best = self._result()
            yield from within(_each(cut if enough is None else [], Island.prove), 0.8, 1)
        elif tidy and enough is not None:
            return
        else:
            plain = plain_grid(self.shape, self.bound)
            yield from within(_each(cut, lambda island: island.open(plain, room)), 0.02, 0.05)
            self.best = self._result()
            if self.efforts[0].finishes and enough is None and not tidy and self._is_worth_tidying(cut):
                yield from at(0.05, self._find_tidy(cut, None, room))
                if any(island.standing.best is island.tidy for island in cut):
                    self.best = self._result()
            shares = [0.1, *[0.23] * (len(self.efforts) - 1), 0.95]
            for effort, share in zip(self.efforts, pairwise(shares), strict=True):
                yield from within(self._improve(effort, enough), *share)
            if enough is None or sum(len(island.standing.best.pieces) for island in self.islands) <= enough:
                yield from within(_each(cut, lambda island: built(island.finish())), 0.95, 1)
        self.best = self._with_tidy_cut(self._result(), asked=tidy)
        yield 1.0

    def _survey(self) -> Steps[None]:
        guides, zones = self.guides, shapely.STRtree(as_array(self.guides.zones))
        shapely.prepare(hidden := shapely.union_all(guides.hidden) if guides.hidden else None)

        def survey(island: Island) -> Pauses[None]:
            return island.survey(zones.geometries[np.sort(zones.query(island.part))].tolist(), guides, hidden)

        yield from _each(self.islands, survey)
        self._keep_out = keep_out(guides.zones, [island.context.zones.holes for island in self.islands])

    def _is_worth_tidying(self, islands: list[Island]) -> bool:
        """Whether to look for a tidy cut unasked. That is slow in a large job."""
        counts = [len(island.standing.best.pieces) for island in islands]
        is_small = max(counts, default=0) <= _MOST_TIDY and sum(counts) <= _FULL_EFFORT
        return is_small and any(_invites_tidy_seams(island.part, self.bound) for island in islands)

    def _find_tidy(self, islands: list[Island], most: int | None, room: Room | None) -> Pauses[bool]:
        """Share a tidy cut of up to `most` pieces among the islands. Returns whether there is one."""
        if not islands:
            return True
        proposing = tidy_steps(self.shape, self.bound, self.min_width, self.guides, most=most, room=room)
        if (found := (yield from built(proposing))) is None:
            return False
        pieces, self._symmetry = as_array(found.pieces), found.symmetry
        homes = shapely.STRtree(self.parted.parts).nearest(inner_points(pieces))
        for index, island in enumerate(self.islands):
            if not island.is_whole:
                yield from island.take_tidy(list(pieces[homes == index]))
        return True

    def _improve(self, effort: Effort, enough: int | None) -> Steps[None]:
        standings = [island.standing for island in self.islands]
        work = [len(standing.best.pieces) * (standing.best.cost > standing.fewest) for standing in standings]
        total, done, reported_at = sum(work), 0, 0
        share = min(1, max(_FULL_EFFORT, *work) / max(total, 1))
        effort = replace(effort, steps=round(effort.steps * share), regions=round(effort.regions * share))
        for island, standing, size in zip(self.islands, standings, work, strict=True):
            island.context, standing.done = replace(island.context, effort=effort), 0
            if not size:
                continue
            own = enough and enough - sum(other.best.cost for other in standings if other is not standing)
            seen = standing.best
            for _ in island.improve(own, alone=len(standings) == 1):
                if standing.best is not seen and max(size, done - reported_at) * _REPORTS >= total:
                    seen, reported_at, self.best = standing.best, done, self._result()
                yield (done + size * standing.done) / total
            done += size

    def _result(self, cuts: list[Cut] | None = None) -> Partition:
        """The partition that a cut for each island makes: by default, its best."""
        cuts = cuts or [island.standing.best for island in self.islands]
        pieces: list[Polygon] = []
        fragile: list[int] = []
        idle = self.parted.idle
        for island, cut in zip(self.islands, cuts, strict=True):
            own, unparted = island.pieces(cut)
            fragile += [len(pieces) + index for fault in cut.score.faults for index in fault.pieces]
            pieces += own
            idle += unparted
        pieces, tidy = noded(pieces) if self.guides.seams else pieces, all(cut.score.tidy for cut in cuts)
        lower, symmetry = sum(island.lower_bound for island in self.islands), self._symmetry * tidy
        found = Partition(
            tuple(pieces),
            lower,
            self.bound,
            zones=self._keep_out,
            min_width=self.min_width,
            tidy=tidy,
            symmetry=symmetry,
        )
        return found.with_faults(
            [
                *self.report.faults(pieces),
                Fault(FaultKind.IDLE_SEAM, idle),
                Fault(FaultKind.UNFINISHED_SEAM, self.parted.unfinished),
                Fault(FaultKind.FRAGILE, len(fragile), pieces=tuple(fragile)),
            ]
        )

    def _with_tidy_cut(self, found: Partition, asked: bool) -> Partition:
        """An untidy result with the tidy cut that it beat, or with the fault that one was `asked` in vain."""
        if found.tidy or not any(island.tidy for island in self.islands):
            return found.with_faults([*found.faults, Fault(FaultKind.UNTIDY, asked and not found.tidy)])
        other = self._result([island.tidy or island.standing.best for island in self.islands])
        faults = (
            replace(fault, tidy_pieces=len(other.pieces))
            if other.score.count(fault.kind) < fault.count
            else fault
            for fault in found.faults
        )
        return replace(found, tidy_cut=other).with_faults(faults)


def _invites_tidy_seams(part: Polygon, bound: Bound) -> bool:
    """Whether a tidy cut is quick to find, or likely to take no more pieces than the search.

    On a sprawling outline without straight edges or symmetry it is neither. Rows waste much of a round bed,
    so there only a symmetric design gains by it, and under a measure only a symmetric board.
    """
    plain = Polygon(part.exterior).simplify(DETAIL * bound.span)
    fullness, heading = plain.area / plain.convex_hull.area, heading_of(plain)
    is_bed = bound.bed() is not None
    if is_bed and not isinstance(bound, Disk) and (heading is not None or fullness > _COMPACT):
        return True
    return (is_bed or fullness > _BOARD) and bool(symmetry_of(plain, plain.centroid, heading or 0).motions)


def _each(islands: list[Island], work: Callable[[Island], Pauses[None]]) -> Steps[None]:
    """The work on one island after another, with the share of them that is done."""
    for done, island in enumerate(islands):
        yield from at(done / len(islands), work(island))
        yield done / len(islands)
