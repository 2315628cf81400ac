"""From one cut of a shape to cuts with fewer and fewer pieces."""

from __future__ import annotations

from collections.abc import Iterator

from .context import Context
from .plans import Planner, planner_for
from .plans.planner import LEAST_PIECES
from .standing import Standing

_PLANS_CUT = 2  # after one round, at most
_RETRY = 0.5  # of the patience, in a round that only makes up for a plan that could not be cut


def descend(standing: Standing, enough: int, context: Context) -> Iterator[None]:
    """Improve the standing until the search gives up, or it has `enough` pieces, all sturdy."""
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
        patience = max(effort.steps, 1) * (1 if round_ < effort.sure_rounds else _RETRY)
        for share in _round(planner, patience, effort.most_steps, enough):
            standing.done = max(standing.done, (round_ + share) / effort.rounds)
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
        hoped_for = min(planner.found, default=len(standing.best.pieces))
        if standing.best.cost <= hoped_for and round_ + 1 >= effort.sure_rounds:
            return
        target = min(standing.best.cost - 1, len(standing.best.pieces) + 1)


def _round(planner: Planner, patience: float, most: float, enough: int) -> Iterator[float]:
    """Steps, until `patience` bring no new plan or `most` are taken. Both count for each piece.

    Yields the share of the round that is done, as far as that can be told.
    """
    taken, fruitless, plans = 0.0, 0.0, 0
    while min(planner.found, default=enough + 1) > enough:
        if (share := max(fruitless / patience / planner.promise, taken / most)) >= 1:
            return
        yield share
        planner.step()
        cost = planner.step_cost / max(planner.count, LEAST_PIECES)
        taken += cost
        fruitless, plans = (fruitless + cost) * (len(planner.found) == plans), len(planner.found)
