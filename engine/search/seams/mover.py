"""Finds the best place for one node of the seam network."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...geometry.parts import Floats
from .crowding import Crowding
from .levels import seen_lengths
from .moves import Move, move_of
from .network import Network
from .sizes import Sizes
from .wedges import wedge_costs

SOFTEST = 0.025  # the fall in fill over which the worth of relieving a piece drops by a factor of e
_PRESSURE = 12  # the length of seam that it is worth to shorten a full piece by a unit of length
_OVERFLOW = 200  # likewise, for the fullest piece while it is too large
_MOST_PRESSURE = 50  # an exponent that does not overflow
_CLEARANCE = 1.05  # in minimum widths
_CROWDING = 3  # in clearances: the length of seam that it is worth to gain half a clearance
_TRIED, _TRIED_IF_CROWDED = 5, 16  # of a node's places, tested against the outline and the zones
_STEP = 0.02  # of the bound's span
_STEPS_IN_EXCESS = 10  # in a rescue, a step is at most this many times what a piece is too large by


class Choice(NamedTuple):
    """The best of a move's places. Costs are lengths of seam."""

    move: Move
    place: int
    fills: Floats
    cost: float
    staying_cost: float


class Mover:
    """A place is good if its seams are short, uncrowded and blunt, and it relieves the fullest pieces."""

    def __init__(
        self, network: Network, sizes: Sizes, span: float, min_width: float, rng: np.random.Generator
    ) -> None:
        self.network, self.sizes, self.span, self.rng = network, sizes, span, rng
        self.clearance = max(_CLEARANCE * min_width, _STEP * span / 4)
        self.crowding = Crowding(network, self.clearance)
        self.levels = False
        """Whether a segment that is exactly level or upright counts as shorter."""
        self.crowding_cost = _CROWDING * self.clearance
        self.segments = network.segments()
        self.softness, self.step = SOFTEST, _STEP * span
        self.fixed = np.zeros(len(network.points), dtype=bool)
        """By node, whether it stays as it is."""

    def tighten(self, excess: float) -> None:
        """Try shorter moves, once the fullest piece is too large by only this share."""
        self.step = min(_STEP, _STEPS_IN_EXCESS * excess) * self.span

    def choose(self, node: int) -> Choice:
        network, worth = self.network, self.crowding_cost
        move = move_of(network, self.segments, node, self.step, self.rng, self.levels)
        others = self.segments[(self.segments[:, :2] != node).all(axis=1)]
        lengths = np.abs(move.places[:, None] - network.points[move.anchors])
        fills = self.sizes.fills(move, lengths)
        pressure = np.exp(np.minimum((fills - 1) / self.softness, _MOST_PRESSURE)).sum(axis=0)
        seen = seen_lengths(
            move.places[:, None], network.points[move.anchors], network.contour.zones.hidden, self.levels
        )
        costs = seen.sum(axis=1) + _PRESSURE * self.softness * self.span / 2 * pressure
        costs += _OVERFLOW * self.span / 2 * np.maximum(fills.max(axis=0) - 1, 0)
        costs += worth * wedge_costs(network, others, move, self.clearance)
        # No move makes the fullest of the node's pieces too full, or fuller if it is already.
        costs[(fills.max(axis=0) > max(fills[:, move.stay].max(), 1)) | (lengths.min(axis=1) == 0)] = np.inf
        order = np.argsort(costs, kind="stable")[: np.isfinite(costs).sum()]
        tried = np.append(move.stay, order[: min(_TRIED, (costs < costs[move.stay]).sum())])
        totals = costs[tried] + worth * self.crowding(others, node, move.places[tried], move.anchors)
        hopeful = order[costs[order] < totals.min()]
        hopeful = hopeful[len(tried) - 1 :]
        if len(more := hopeful[:: len(hopeful) // _TRIED_IF_CROWDED + 1]):
            crowding = self.crowding(others, node, move.places[more], move.anchors)
            tried, totals = np.append(tried, more), np.append(totals, costs[more] + worth * crowding)
        place = int(tried[totals.argmin()])
        return Choice(move, place, fills[:, place], float(totals.min()), float(totals[0]))

    def take(self, choice: Choice) -> None:
        move = choice.move
        self.sizes.accept(move, choice.place, choice.fills)
        self.network.points[move.node] = move.places[choice.place]
        if move.slides is not None:
            self.network.along[move.node] += move.slides[choice.place]
