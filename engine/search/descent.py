"""From one cut of a shape to cuts with fewer and fewer pieces."""

from __future__ import annotations

from collections.abc import Iterator

from .cutting import Job
from .plans import planner_for
from .standing import Standing

_LEAST_PIECES = 8  # a smaller job gets the steps of one with this many pieces
_PLANS_CUT = 2  # after one leg, at most


def descend(standing: Standing, enough: int, job: Job) -> Iterator[None]:
    """Improve the standing until the steps are used up, or it has `enough` pieces, all sturdy."""
    effort, start = job.effort, standing.best
    planner = yield from planner_for(standing.shape, job.bound, effort, job.judge.width, job.rng)
    if planner is None:
        standing.offer((yield from job.mended(start)))
        return
    # At first, as many pieces as a lattice has are welcome too: their seams are shorter.
    target = len(start.pieces) - (start.tidy and not start.fragile)
    for leg in range(effort.legs):
        yield from planner.aim(max(target, enough), standing.best.pieces)
        step = 0.0
        while step < (steps := effort.steps * max(planner.count, _LEAST_PIECES) / effort.legs):
            if min(planner.found, default=enough + 1) <= enough:
                break
            planner.step()
            step += planner.step_cost
            standing.done = max(standing.done, (leg + min(step / steps, 1)) / effort.legs)
            yield
        for count in sorted(planner.found)[:_PLANS_CUT]:
            if count <= target:
                cut = yield from job.realised(planner.plan(count))
                standing.offer(cut)
                target = min(target, cut.cost - 1)
        if leg == 0 and standing.best.cost > len(start.pieces):
            standing.offer((yield from job.mended(start)))
        if standing.best.cost <= enough:
            return
        target = min(standing.best.cost - 1, len(standing.best.pieces) + 1)
