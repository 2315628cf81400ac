"""What it costs a seam to run close to the outline or to a zone."""

from __future__ import annotations

import numpy as np
import shapely

from ...geometry.parts import Floats, Indices, Points
from .network import Network, crossing

_NEAR_END = 1.6  # in clearances: this much of a seam's end may be close to the outline
_IN_OVERSIZED = 2.0  # the cost of a clearance's length inside a zone that is too large to avoid


class Crowding:
    """A cost of 1 is that of passing within a clearance of the outline."""

    def __init__(self, network: Network, clearance: float) -> None:
        self.network, self.clearance = network, clearance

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
        if len(zones) or zones.oversized is not None:
            lines = network.lines(first, second, ends, network.contour.gap).ravel()
            inside = _IN_OVERSIZED / clearance * zones.crossing_lengths(lines)
            costs += (zones.nearness(lines, clearance) + inside).reshape(costs.shape)
        a, b = network.points[others[:, :2].T]
        crosses = crossing(first[..., None], second[:, None], a, b).any(axis=2)
        return np.where(crosses | network.leaves_shape(first, second, ends), np.inf, costs).sum(axis=1)
