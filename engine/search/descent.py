"""From one cut of a shape to cuts with fewer and fewer pieces."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..basics.steps import Pauses
from ..guides.claims import claimed
from .context import Context, built
from .plans import Plan, Planner, planner_for
from .plans.planner import LEAST_PIECES
from .repairs import mended
from .seams.labels import labelled
from .seams.mover import Mover
from .seams.polish import polished
from .seams.straightening import straighten
from .seams.tracing import between_atoms, between_pieces
from .standing import Cut, Standing

_PLANS_CUT = 2  # after one round, at most
_TIGHT_PLAN = 5  # times the usual worth of a clearance: in a plan all pieces are full, and press on the necks
_RETRY = 0.5  # of the patience, in a round that only makes up for a plan that could not be cut


def descend(standing: Standing, enough: int, context: Context) -> Pauses[None]:
    """Improve the standing until the search gives up, or it has `enough` pieces, all sturdy."""
    effort, start = context.effort, standing.best
    planner = yield from planner_for(
        standing.shape, context.bound, effort, context.judge.width, context.rng, context.zones
    )
    if planner is None:
        standing.offer((yield from mended(start, context)))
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
            if count <= target and (cut := (yield from built(_realised(planner.plan(count), context)))):
                standing.offer(cut)
                target = min(target, cut.cost - 1)
        if round_ == 0 and standing.best.cost > len(start.pieces):
            standing.offer((yield from mended(start, context)))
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


def _realised(plan: Plan, context: Context) -> Pauses[Cut]:
    """The cut that a plan leads to. It has more pieces than the plan if the polish fails."""
    label, owners = labelled(plan.atoms, plan.cost, context.judge.width)
    yield
    network, cell = between_atoms(plan.atoms, label), min(plan.atoms.cell)
    if not network.seams:
        return (yield from context.fitted([network.contour.shape]))
    straighten(network, cell)
    if network.enters_zones():  # in a gap between zones that is narrower than the atoms
        faces = yield from claimed(network.faces(of=network.contour.model), context.zones)
        owners = owners[[np.bincount(label[plan.atoms.within(face)]).argmax() for face in faces]]
        if not (network := between_pieces(network.contour, faces)).seams:
            return (yield from context.fitted([network.contour.shape]))
        straighten(network, cell)
    mover = Mover(network, plan.sizes(owners), context.bound.span, context.judge.width, context.rng)
    mover.crowding_cost *= _TIGHT_PLAN
    sweeps = max(context.effort.sweeps, bool(len(context.zones)))
    rescues = context.effort.rescues if sweeps or plan.oversteps else 0
    cut = yield from context.fitted((yield from polished(mover, sweeps, rescues)))
    return (yield from mended(cut, context)) if len(cut.pieces) <= len(plan.cost) + 1 else cut
