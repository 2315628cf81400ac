"""From one cut of a shape to cuts with fewer and fewer pieces."""

from __future__ import annotations

from collections.abc import Iterator

from .context import Context
from .plans import planner_for
from .standing import Standing

_LEAST_PIECES = 8  # a smaller job gets the steps of one with this many pieces
_PLANS_CUT = 2  # after one round, at most


def descend(standing: Standing, enough: int, context: Context) -> Iterator[None]:
    """Improve the standing until the steps are used up, or it has `enough` pieces, all sturdy."""
    effort, start = context.effort, standing.best
    planner = yield from planner_for(
        standing.shape, context.bound, effort, context.judge.width, context.rng, context.zones
    )
    if planner is None:
        standing.offer((yield from context.mended(start)))
        return
    # At first, as many pieces as a lattice has are welcome too: their seams are shorter.
    target = len(start.pieces) - (start.even and not start.fragile)
    for round_ in range(effort.rounds):
        yield from planner.aim(max(target, enough), standing.best.pieces)
        step = 0.0
        while step < (steps := effort.steps * max(planner.count, _LEAST_PIECES) / effort.rounds):
            if min(planner.found, default=enough + 1) <= enough:
                break
            planner.step()
            step += planner.step_cost
            standing.done = max(standing.done, (round_ + min(step / steps, 1)) / effort.rounds)
            yield
        for count in sorted(planner.found)[:_PLANS_CUT]:
            if count <= target:
                cut = yield from context.realised(planner.plan(count))
                standing.offer(cut)
                target = min(target, cut.cost - 1)
        if round_ == 0 and standing.best.cost > len(start.pieces):
            standing.offer((yield from context.mended(start)))
        if standing.best.cost <= enough:
            return
        target = min(standing.best.cost - 1, len(standing.best.pieces) + 1)
