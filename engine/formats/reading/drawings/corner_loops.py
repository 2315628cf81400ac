"""The tiny loops that generators draw at corners, which would be pinholes."""

from __future__ import annotations

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from ....geometry.repair import Repaired
from ....geometry.tracing import counted_were
from .tolerances import CORNER_LOOP, CORNER_LOOP_SHARE, WELD


def without_corner_loops(shape: MultiPolygon, size: float) -> Repaired:
    """The shape without the tiny holes and islands that touch a far larger outline."""
    rings, island = shapely.get_rings(shapely.get_parts(shape), return_index=True)
    widths = np.ptp(shapely.bounds(rings).reshape(-1, 2, 2), axis=1).max(axis=1)
    tiny = np.flatnonzero(widths < min(CORNER_LOOP, CORNER_LOOP_SHARE * size))
    loop, other = shapely.STRtree(rings).query(rings[tiny], predicate="dwithin", distance=WELD * size)
    areas = shapely.area(shapely.polygons(rings))
    is_loop = np.zeros(len(rings), dtype=bool)
    is_loop[tiny[loop[areas[tiny[loop]] < CORNER_LOOP_SHARE * areas[other]]]] = True
    if not is_loop.any():
        return Repaired(shape)
    owned = np.split(np.arange(len(rings)), np.flatnonzero(np.diff(island)) + 1)
    islands = [
        Polygon(rings[own[0]], list(rings[own[~is_loop[own]][1:]])) for own in owned if not is_loop[own[0]]
    ]
    warning = (
        f"{counted_were(int(is_loop.sum()), 'tiny corner loop')} left out, since each would be a pinhole."
    )
    return Repaired(MultiPolygon(islands), (warning,))
