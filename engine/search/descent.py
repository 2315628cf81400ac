"""From one cut of a shape to cuts with fewer and fewer pieces."""

from __future__ import annotations

from collections.abc import Iterator

from shapely import Polygon

from .cutting import Cut, Job
from .planners import planner_for

_LEAST_PIECES = 6  # a smaller job gets the steps of one with this many pieces


def descent(shape: Polygon, best: Cut, enough: int, job: Job) -> Iterator[tuple[float, Cut]]:
    """The share of the work done and the best cut, step by step. It ends at `enough` sturdy pieces."""
    effort, done = job.effort, 0.0

    def passed(steps: Iterator[None]):  # type: ignore[no-untyped-def]
        try:
            while True:
                next(steps)
                yield done, best
        except StopIteration as end:
            return end.value

    planner = yield from passed(planner_for(shape, best.pieces, job.bound, effort.cells, job.judge.width, job.rng))
    steps = planner.speed * effort.steps * max(len(best.pieces), _LEAST_PIECES) // effort.legs
    # At first, as many pieces as a lattice has are welcome too: their seams are shorter.
    target = best.rank[0] - best.tidy
    for leg in range(effort.legs):
        yield from passed(planner.aim(max(target, enough)))
        for step in range(steps):
            planner.step()
            if min(planner.found, default=enough + 1) <= enough:
                break
            done = (leg + step / steps) / effort.legs
            yield done, best
        for count in sorted(planner.found)[:3]:
            if count <= target:
                cut = yield from passed(job.realised(planner, count))
                best = min(best, cut, key=lambda cut: cut.rank)
                target = min(target, best.rank[0] - (best is cut), cut.rank[0] - 1)
        yield done, best
        if best.rank[0] <= enough:
            return
