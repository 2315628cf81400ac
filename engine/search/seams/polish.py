"""Moves the nodes of the seam network on the exact outline.

Seams get short and keep clear of the outline, and the fullest pieces pass some of their load on.
That makes pieces fit which the coarse model only nearly did, and leaves slack for joints.
"""

from __future__ import annotations

from collections.abc import Generator

import numpy as np
import shapely
from shapely import Polygon

from ...basics.tolerances import WORKING_FIT
from ...geometry.parts import Floats, Indices, Points
from .moves import Move, move_of
from .network import Network, crossing
from .sizes import Sizes

_PRESSURE = 12  # the length of seam that it is worth to shorten a full piece by a unit of length
_SOFTEST, _HARDEST = 0.025, 0.003  # the fall in fill over which that worth drops by a factor of e
_NEAR_END = 1.6  # in clearances: this much of a seam's end may be close to the outline
_CROWDING = 3  # in clearances: the length of seam that it is worth to gain half a clearance
_TRIED = 5  # of a node's best places, tested against the outline
_STEP = 0.02  # of the bound's span


class Polisher:
    def __init__(
        self, network: Network, sizes: Sizes, span: float, min_width: float, rng: np.random.Generator
    ):
        self.network, self.sizes, self.span, self.rng = network, sizes, span, rng
        self.clearance = max(1.05 * min_width, _STEP * span / 4)
        self.segments = network.segments()

    def run(self, sweeps: int, rescues: int) -> Generator[None, None, list[Polygon]]:
        """The pieces after some sweeps. Up to `rescues` more follow while that promises to make them fit."""
        network, best, fills = self.network, None, []
        for sweep in range(sweeps + rescues + bool(sweeps)):
            if (pieces := network.pieces()) is None:
                break
            fills.append(max((yield from self.sizes.measure(network, pieces)), 1 + WORKING_FIT))
            if fills[-1] <= min(fills):
                best = pieces
            excess, left = fills[-1] - 1 - WORKING_FIT, sweeps + rescues - sweep
            hopeless = len(fills) > 4 and (min(fills[:-3]) - min(fills)) * left < 2 * (
                min(fills) - 1 - WORKING_FIT
            )
            if not left or hopeless or (sweep >= sweeps and min(fills) <= 1 + WORKING_FIT):
                break
            softness = max(_SOFTEST * 0.7**sweep, excess / 3, _HARDEST) if excess > 0 else _SOFTEST
            self._drop_bends()
            for count, node in enumerate(self.rng.permutation(np.unique(self.segments[:, :2])).tolist()):
                self._shift(move_of(network, self.segments, node, _STEP * self.span, self.rng), softness)
                if count % 32 == 31:
                    yield
        return best or network.faces()

    def _drop_bends(self) -> None:
        for seam in self.network.seams:
            for place in range(len(seam.nodes) - 2, 0, -1):
                before, bend, after = seam.nodes[place - 1 : place + 2]
                now = self._crowding(bend, self.network.points[[bend]], np.array([before, after]))
                direct = self._crowding(before, self.network.points[[before]], np.array([after]))
                if before != after and direct[0] <= now[0] and np.isfinite(direct[0]):
                    del seam.nodes[place]
                    self.segments = self.network.segments()

    def _shift(self, move: Move, softness: float) -> None:
        network = self.network
        lengths = np.abs(move.places[:, None] - network.points[move.anchors])
        fills = self.sizes.fills(move, lengths)
        pressure = np.exp(np.minimum((fills - 1) / softness, 50)).sum(axis=0)
        costs = lengths.sum(axis=1) + _PRESSURE * softness * self.span / 2 * pressure
        # No move makes the fullest of the node's pieces too full, or fuller if it is already.
        costs[(fills.max(axis=0) > max(fills[:, move.stay].max(), 1)) | (lengths.min(axis=1) == 0)] = np.inf
        order = np.argsort(costs, kind="stable")[: np.isfinite(costs).sum()]
        tried = np.append(move.stay, order[: min(_TRIED, (costs < costs[move.stay]).sum())])
        crowding = self._crowding(move.node, move.places[tried], move.anchors)
        if crowding[0] > 0 or crowding[-1] > 0:
            more = order[_TRIED :: max(len(order) // 16, 1)]
            tried = np.append(tried, more)
            crowding = np.append(crowding, self._crowding(move.node, move.places[more], move.anchors))
        choice = int(tried[(costs[tried] + _CROWDING * self.clearance * crowding).argmin()])
        self.sizes.accept(move, fills[:, choice])
        network.points[move.node] = move.places[choice]
        if move.slides is not None:
            network.along[move.node] += move.slides[choice]

    def _crowding(self, node: int, places: Points, anchors: Indices) -> Floats:
        """For each place of a node: how close its segments come to the outline. Infinite if one crosses."""
        network = self.network
        first, second = places[:, None], network.points[anchors]
        ends = network.is_end(np.array(node)), network.is_end(anchors)
        lines = network.lines(first, second, ends, _NEAR_END * self.clearance)
        crowding = shapely.dwithin(network.contour.boundary, lines, self.clearance) * 1.0
        if (close := crowding > 0).any():
            crowding[close] += shapely.dwithin(network.contour.boundary, lines[close], self.clearance / 2)
            crowding *= np.abs(second - first) > _NEAR_END * self.clearance * (1 * ends[0] + ends[1])
        a, b = network.points[self.segments[(self.segments[:, :2] != node).all(axis=1), :2].T]
        crosses = crossing(first[..., None], second[:, None], a, b).any(axis=2)
        return np.where(crosses | network.leaves_shape(first, second, ends), np.inf, crowding).sum(axis=1)
