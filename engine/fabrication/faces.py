"""The flat faces and the walls that a plate's mesh is put together from."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from ..geometry.parts import Indices, Points, as_complex, polygons
from ..geometry.triangulation import quick_triangles


class Relief(NamedTuple):
    """Triangles on two levels, which face +Z where they are flat."""

    points: Points
    triangles: Indices
    """(n, 3) indices into `points`."""
    sunk: Indices
    """(n, 3): 1 for a corner on the lower level, and 0 on the upper."""


def cap(polygon: Polygon, sunk: int = 0) -> Relief:
    """The polygon as a flat face on one level."""
    points, triangles = quick_triangles(polygon)
    return Relief(points, triangles, np.full(triangles.shape, sunk))


def walls(polygon: Polygon, *, outwards: bool) -> Relief:
    """Two triangles for each edge of the polygon, from the upper level to the lower."""
    oriented = shapely.orient_polygons(polygon, exterior_cw=not outwards)
    points = as_complex(shapely.get_coordinates(oriented))
    starts = np.arange(len(points) - 1)
    if shapely.get_num_interior_rings(polygon):
        starts = np.delete(
            starts, np.cumsum(shapely.get_num_coordinates(shapely.get_rings(oriented)))[:-1] - 1
        )
    triangles = (starts[:, None] + (0, 1, 1, 0, 1, 0)).reshape(-1, 3)
    return Relief(points, triangles, np.tile(((1, 1, 0), (1, 0, 0)), (len(starts), 1)))


def engraved(face: Polygon, grooves: Sequence[Polygon]) -> Relief:
    """A face on the upper level, with grooves in it that reach the lower."""
    parts = [cap(part) for part in polygons(face - shapely.MultiPolygon(grooves))]
    for groove in grooves:
        parts += cap(groove, sunk=1), walls(groove, outwards=False)
    return together(parts)


def together(parts: Sequence[Relief]) -> Relief:
    """The parts as one. Points that they share are repeated."""
    triangles, count = [], 0
    for part in parts:
        triangles.append(part.triangles + count)
        count += len(part.points)
    points, sunk = [part.points for part in parts], [part.sunk for part in parts]
    return Relief(np.concatenate(points), np.concatenate(triangles), np.concatenate(sunk))


def welded(relief: Relief) -> Relief:
    """The same relief with each point once."""
    points, index = np.unique(relief.points, return_inverse=True)
    return Relief(points, index[relief.triangles], relief.sunk)
