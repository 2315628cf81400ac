"""Section 3.2 for boxes, disks and straight diameter: intervals are blown up to their convex hulls."""

from __future__ import annotations

import numpy as np
import shapely
from shapely import LineString, Polygon

from ..geometry.parts import Geometries, Indices, shared_lengths
from .overlay import faces, lobes

_UNMARKED = -1


def blow_up(
    island: Polygon, intervals: list[LineString], tolerance: float
) -> tuple[list[list[Polygon]], list[Polygon]]:
    """The lobes of the boundary piece of each non-trivial interval, and the interior that is left."""
    hulls = shapely.convex_hull(intervals)
    hulls[shapely.area(hulls) == 0] = Polygon()
    overlay = faces([*shapely.get_rings(island), *shapely.get_rings(hulls)], tolerance)
    shapely.prepare(island)
    overlay = overlay[shapely.intersects(island, shapely.point_on_surface(overlay))]
    marks = _flood_fill(overlay, intervals, hulls, tolerance)
    pieces = [lobes(overlay[marks == index]) for index in range(len(intervals))]
    return pieces, lobes(overlay[marks == _UNMARKED])


def _flood_fill(
    overlay: Geometries, intervals: list[LineString], hulls: Geometries, tolerance: float
) -> Indices:
    """For each face, the first interval that reaches it without leaving its hull or crossing a piece."""
    neighbours: list[list[int]] = [[] for _ in overlay]
    for a, b in shared_lengths(list(overlay)):
        neighbours[a].append(b)
        neighbours[b].append(a)
    inner_points = shapely.STRtree(shapely.point_on_surface(overlay))
    marks = np.full(len(overlay), _UNMARKED)
    for index, (interval, hull) in enumerate(zip(intervals, hulls, strict=True)):
        within = inner_points.query(hull, "intersects")
        within = within[marks[within] == _UNMARKED]
        shapely.prepare(interval)
        waiting = within[shapely.dwithin(interval, overlay[within], tolerance)].tolist()
        free = set(within.tolist())
        while waiting:
            if (face := waiting.pop()) in free:
                free.remove(face)
                marks[face] = index
                waiting += neighbours[face]
    return marks
