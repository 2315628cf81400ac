"""Moves the nodes of the seam network on the exact outline.

Seams get short and keep clear of the outline, and the fullest pieces pass some of their load on.
That makes pieces fit which the coarse model only nearly did, and leaves slack for joints.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence

import numpy as np
import shapely
from shapely import Point, Polygon

from ...basics.tolerances import WORKING_FIT
from ...geometry.parts import Geometries
from .crowding import Crowding
from .moves import Move, move_of
from .network import Network
from .sizes import Sizes
from .wedges import wedge_at, wedge_costs

_PRESSURE = 12  # the length of seam that it is worth to shorten a full piece by a unit of length
_SOFTEST, _HARDEST = 0.025, 0.003  # the fall in fill over which that worth drops by a factor of e
_HARDENING = 0.7  # from one sweep to the next, while a piece is too large
_MOST_PRESSURE = 50  # an exponent that does not overflow
_CLEARANCE = 1.05  # in minimum widths
_BEND = 0.5  # the crowding that it is worth to have one corner fewer
_BEND_FROM_END = 2.5  # in clearances
_CROWDING = 3  # in clearances: the length of seam that it is worth to gain half a clearance
_TRIED, _TRIED_IF_CROWDED = 5, 16  # of a node's places, tested against the outline and the zones
_STEP = 0.02  # of the bound's span


class Polisher:
    """Moves one node at a time to its best place. Seams keep away from where the `feathers` were."""

    def __init__(
        self,
        network: Network,
        sizes: Sizes,
        span: float,
        min_width: float,
        rng: np.random.Generator,
        feathers: Sequence[Polygon] = (),
    ) -> None:
        self.network, self.sizes, self.span, self.rng = network, sizes, span, rng
        self.clearance = max(_CLEARANCE * min_width, _STEP * span / 4)
        self.crowding = Crowding(network, self.clearance, feathers)
        self.segments = network.segments()
        self.fixed = np.zeros(len(network.points), dtype=bool)

    def attend_to(self, flaws: Geometries) -> None:
        """Move only the seams that pass near the flaws. One that ends at a feather gets a bend near it."""
        network = self.network
        near = shapely.STRtree(network.cuts()).query(flaws, "dwithin", 2 * self.clearance)[1]
        self.fixed[:] = True
        self.fixed[self.segments[near, :2]] = False
        if (feathers := self.crowding.feathers) is not None:
            for seam in network.seams:
                for end, following, place in ((0, 1, 1), (-1, -2, -1)):
                    tip, rest = network.points[[seam.nodes[end], seam.nodes[following]]]
                    length = _BEND_FROM_END * self.clearance
                    if abs(rest - tip) > 2 * length and feathers.dwithin(
                        Point(tip.real, tip.imag), self.clearance
                    ):
                        seam.nodes.insert(place, len(network.points))
                        network.points = np.append(
                            network.points, tip + (rest - tip) * length / abs(rest - tip)
                        )
                        self.fixed = np.append(self.fixed, False)
            self.segments = network.segments()

    def run(self, sweeps: int, rescues: int) -> Generator[None, None, list[Polygon]]:
        """The pieces after some sweeps. Up to `rescues` more follow while that promises to make them fit."""
        network, best, excesses = self.network, None, []
        for sweep in range(sweeps + rescues + bool(sweeps)):
            if (pieces := network.pieces()) is None:
                break
            excesses.append(
                excess := max((yield from self.sizes.measure(network, pieces)) - 1 - WORKING_FIT, 0)
            )
            if excess <= min(excesses):
                best = pieces
            left = sweeps + rescues - sweep
            if not left or _stalled(excesses, left) or (sweep >= sweeps and not min(excesses)):
                break
            softness = max(_SOFTEST * _HARDENING**sweep, excess / 3, _HARDEST) if excess > 0 else _SOFTEST
            if sweep or self.crowding.feathers is None:
                yield from self._drop_bends()
            nodes = np.unique(self.segments[:, :2])
            for node in self.rng.permutation(nodes[~self.fixed[nodes]]).tolist():
                self._shift(move_of(network, self.segments, node, _STEP * self.span, self.rng), softness)
                yield
        return best or network.faces()

    def _drop_bends(self) -> Iterator[None]:
        network = self.network
        for seam in network.seams:
            for place in range(len(seam.nodes) - 2, 0, -1):
                before, bend, after = seam.nodes[place - 1 : place + 2]
                if before == after or self.fixed[bend]:
                    continue
                direct = self._cost(before, [after], bend)
                if np.isfinite(direct) and direct <= self._cost(bend, [before, after], bend) + _BEND:
                    del seam.nodes[place]
                    self.segments = network.segments()
                yield

    def _cost(self, node: int, anchors: list[int], bend: int) -> float:
        """Of the segments from a node to some anchors, as if those at the bend were not there."""
        network, others = self.network, self.segments[(self.segments[:, :2] != bend).all(axis=1)]
        places, ends = network.points[[node]], np.array(anchors)
        crowding = self.crowding(others, node, places, ends)[0]
        if not np.isfinite(crowding):
            return np.inf
        pairs = [(node, anchor) for anchor in anchors] + [(anchors[0], node)] * (node != bend)
        return float(
            crowding
            + sum(
                wedge_at(network, others, anchor, network.points[[start]], self.clearance)[0]
                for start, anchor in pairs
            )
        )

    def _shift(self, move: Move, softness: float) -> None:
        network, worth = self.network, _CROWDING * self.clearance
        lengths = np.abs(move.places[:, None] - network.points[move.anchors])
        fills = self.sizes.fills(move, lengths)
        pressure = np.exp(np.minimum((fills - 1) / softness, _MOST_PRESSURE)).sum(axis=0)
        costs = lengths.sum(axis=1) + _PRESSURE * softness * self.span / 2 * pressure
        costs += worth * wedge_costs(network, self.segments, move, self.clearance)
        # No move makes the fullest of the node's pieces too full, or fuller if it is already.
        costs[(fills.max(axis=0) > max(fills[:, move.stay].max(), 1)) | (lengths.min(axis=1) == 0)] = np.inf
        order = np.argsort(costs, kind="stable")[: np.isfinite(costs).sum()]
        tried = np.append(move.stay, order[: min(_TRIED, (costs < costs[move.stay]).sum())])
        crowding = self.crowding(self.segments, move.node, move.places[tried], move.anchors)
        if crowding[0] > 0 or crowding[-1] > 0:
            more = order[_TRIED :: max(len(order) // _TRIED_IF_CROWDED, 1)]
            more = more[costs[more] < (costs[tried] + worth * crowding).min()]
            tried = np.append(tried, more)
            crowding = np.append(
                crowding, self.crowding(self.segments, move.node, move.places[more], move.anchors)
            )
        choice = int(tried[(costs[tried] + worth * crowding).argmin()])
        self.sizes.accept(move, fills[:, choice])
        network.points[move.node] = move.places[choice]
        if move.slides is not None:
            network.along[move.node] += move.slides[choice]


def _stalled(excesses: list[float], left: int) -> bool:
    """Whether the sweeps that are left are too few to make all fit, at the pace of the last three."""
    return len(excesses) > 4 and (min(excesses[:-3]) - min(excesses)) * left < 2 * min(excesses)
