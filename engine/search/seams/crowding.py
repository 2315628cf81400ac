"""What it costs a seam to run close to the outline, to a zone, or to a place where it left a feather."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon

from ...geometry.parts import Floats, Geometries, Indices, Points
from .network import Network, crossing

_NEAR_END = 1.6  # in clearances: this much of a seam's end may be close to the outline
_IN_OVERSIZED = 2.0  # the cost of a clearance's length inside a zone that is too large to avoid
_AT_FEATHER = 3.0  # the cost of passing where a feather was


class Crowding:
    """A cost of 1 is that of passing within a clearance of the outline."""

    def __init__(self, network: Network, clearance: float, feathers: Sequence[Polygon] = ()) -> None:
        self.network, self.clearance = network, clearance
        self.feathers = shapely.geometrycollections(feathers) if len(feathers) else None

    def __call__(self, others: Indices, node: int, places: Points, anchors: Indices) -> Floats:
        """For each place of a node, the cost of its segments to the anchors.

        It is infinite if one leaves the shape, enters a zone or crosses one of the `others`.
        """
        network, clearance, zones = self.network, self.clearance, self.network.contour.zones
        first, second = places[:, None], network.points[anchors]
        ends = network.is_end(np.array(node)), network.is_end(anchors)
        # All arrays below are (places, anchors).
        lines = network.lines(first, second, ends, _NEAR_END * clearance)
        costs = shapely.dwithin(network.contour.boundary, lines, clearance) * 1.0
        if (close := costs > 0).any():
            costs[close] += shapely.dwithin(network.contour.boundary, lines[close], clearance / 2)
            costs *= np.abs(second - first) > _NEAR_END * clearance * (1 * ends[0] + ends[1])
        if len(zones) or zones.oversized is not None or self.feathers is not None:
            costs += self._guided(network.lines(first, second, ends, network.contour.gap).ravel()).reshape(
                costs.shape
            )
        a, b = network.points[others[:, :2].T]
        crosses = crossing(first[..., None], second[:, None], a, b).any(axis=2)
        return np.where(crosses | network.leaves_shape(first, second, ends), np.inf, costs).sum(axis=1)

    def _guided(self, lines: Geometries) -> Floats:
        zones = self.network.contour.zones
        costs = zones.nearness(lines, self.clearance) if len(zones) else np.zeros(len(lines))
        if zones.oversized is not None:
            costs = costs + _IN_OVERSIZED / self.clearance * zones.crossing_lengths(lines)
        if self.feathers is not None:
            nearness = np.maximum(1 - shapely.distance(self.feathers, lines) / self.clearance, 0)
            costs = costs + _AT_FEATHER * nearness
        return costs
