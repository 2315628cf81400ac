"""Bends a seam away from a bay that it passes closely, where it would leave a piece on a thin neck."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import shapely

from ...geometry.parts import as_complex
from .mover import Mover

_NEAR_END = 2  # in clearances: this much of a seam's end may be close to the outline
_WORTH = 1.5  # the crowding that a new bend must save. Where it starts, that of both its segments counts


def widen_narrows(mover: Mover) -> Iterator[None]:
    """Try a bend in each segment that passes within a clearance of the outline."""
    network, (a, b) = mover.network, mover.segments[:, :2].T
    trim, boundary = _NEAR_END * mover.clearance, network.contour.boundary
    first, second = network.points[a], network.points[b]
    lines = network.lines(first, second, (a >= 0, b >= 0), trim)
    free = ~(mover.fixed[a] & mover.fixed[b]) & (np.abs(second - first) > 2 * trim)
    for index in np.flatnonzero(free & shapely.dwithin(boundary, lines, mover.clearance)).tolist():
        ends = [a[index], b[index]]
        seam, place = next(
            (seam, place)
            for seam in network.seams
            for place in range(1, len(seam.nodes))
            if seam.nodes[place - 1 : place + 1] == ends
        )
        nearest = as_complex(shapely.get_coordinates(shapely.shortest_line(lines[index], boundary)))[0]
        seam.nodes.insert(place, bend := len(network.points))
        network.points, mover.fixed = np.append(network.points, nearest), np.append(mover.fixed, False)
        mover.segments = network.segments()
        if (choice := mover.choose(bend)).cost < choice.staying_cost - _WORTH * mover.crowding_cost:
            mover.take(choice)
        else:
            del seam.nodes[place]
            mover.segments = network.segments()
        yield
