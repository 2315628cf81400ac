"""The search from start to end, island by island."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from ..basics.limits import refuse_too_many_pieces
from ..bounds import Bound
from ..geometry.noding import noded
from ..guides import Guides
from ..guides.clusters import as_array
from ..guides.drawn import parted
from ..guides.given import Room
from ..guides.report import Report, keep_out
from ..quality import Fault, FaultKind
from ..quality.sturdiness import Sturdiness
from ..result import Partition, Progress
from .context import Context
from .effort import EFFORTS, Effort
from .islands import Island
from .lattices import plain_grid
from .lower_bounds import size_lower_bound
from .regions import WHOLE
from .tidying import tidy

_OPENING, _TIDYING = 0.1, 0.05  # of the whole work
_WARM_UP = 0.15  # of the work between those
_FULL_EFFORT = 400  # beyond this many pieces to search, islands share the steps of this many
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
) -> Iterator[Progress]:
    """Ever better results. Given `enough`, it ends once that many pieces are reached or proved too few."""
    refuse_too_many_pieces(least := size_lower_bound(shape, bound))
    yield Progress(0.0, None)
    stages = [(effort, 0.0, 1.0)]
    if effort.warm_up and least <= WHOLE:  # A larger job gains more from the greater effort's lattices.
        stages = [(EFFORTS[effort.warm_up], 0.0, _WARM_UP), (effort, _WARM_UP, 1 - _WARM_UP)]
    search = _Search(shape, bound, min_width, seed, guides or Guides())
    for done in search.open(stages[0][0], room):
        yield Progress(_OPENING * done, None)
    result = search.result()
    yield Progress(_OPENING, result)
    for own, start, share in stages:
        for done, news in search.improve(own, enough):
            result = search.result() if news else result
            yield Progress(_OPENING + (1 - _OPENING - _TIDYING) * (start + share * done), result)
    if enough is None or sum(len(island.standing.best.pieces) for island in search.islands) <= enough:
        for done in search.tidy():
            yield Progress(1 - _TIDYING * (1 - done), result)
    yield Progress(1.0, search.result())


class _Search:
    """The stages of the search over all islands. Each yields the share of it that is done."""

    def __init__(
        self, shape: MultiPolygon, bound: Bound, min_width: float, seed: int, guides: Guides
    ) -> None:
        self.shape, self.bound, self.min_width, self.guides = shape, bound, min_width, guides
        self.parted, self.rng = parted(shape, guides.seams), np.random.default_rng(seed)
        self.islands: list[Island] = []
        self.report = Report(shape, guides, bound.span)
        self.keep_out: BaseGeometry | None = None

    def open(self, effort: Effort, room: Room | None) -> Iterator[float]:
        plain, zones = plain_grid(self.shape, self.bound), shapely.STRtree(as_array(self.guides.zones))
        count = len(self.parted.parts)
        for done, (part, slits) in enumerate(zip(self.parted.parts, self.parted.slits, strict=True)):
            context = Context(self.bound, effort, Sturdiness(part, self.min_width), self.rng)
            self.islands.append(island := Island(part, slits, context))
            near = zones.geometries[np.sort(zones.query(island.part))].tolist() if self.guides.zones else []
            for _ in island.open(plain, near, self.guides.whole_holes, room):
                yield done / count
            yield (done + 1) / count
        self.keep_out = keep_out(self.guides.zones, [island.context.zones.holes for island in self.islands])

    def improve(self, effort: Effort, enough: int | None) -> Iterator[tuple[float, bool]]:
        """Also yields whether there is a new result that is worth its check."""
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
                if news := standing.best is not seen and max(size, done - reported_at) * _REPORTS >= total:
                    seen, reported_at = standing.best, done
                yield (done + size * standing.done) / total, news
            done += size

    def tidy(self) -> Iterator[float]:
        for done, island in enumerate(self.islands):
            if len(island.standing.best.pieces) > 1:
                for _ in tidy(island.standing, island.context):
                    yield done / len(self.islands)

    def result(self) -> Partition:
        pieces: list[Polygon] = []
        fragile: list[int] = []
        idle = self.parted.idle
        for island in self.islands:
            best, (own, unparted) = island.standing.best, island.pieces()
            if best.fragile:
                fragile += [len(pieces) + index for index in island.context.judge.fragile(best.pieces)]
            pieces += own
            idle += unparted
        if self.guides.seams:
            pieces = noded(pieces)
        lower = sum(island.lower_bound for island in self.islands)
        found = Partition(tuple(pieces), lower, self.bound, zones=self.keep_out, min_width=self.min_width)
        return found.with_faults(
            [
                *self.report.faults(pieces),
                Fault(FaultKind.IDLE_SEAM, idle),
                Fault(FaultKind.UNFINISHED_SEAM, self.parted.unfinished),
                Fault(FaultKind.FRAGILE, len(fragile), pieces=tuple(fragile)),
            ]
        )
