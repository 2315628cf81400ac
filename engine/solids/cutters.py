"""The outline that cuts one part out of a solid."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from ..geometry.parts import edges
from ..meshes.triangles import TriMesh


class Cutters:
    """Cutters for the parts of one footprint, which reach `reach` past its edge but stop at the seams."""

    def __init__(self, footprint: MultiPolygon, reach: float) -> None:
        starts, ends, _ = edges(footprint)
        self._edge = shapely.STRtree(shapely.linestrings(np.stack([starts, ends], axis=1)))
        self._reach = reach

    def around(self, outline: Polygon) -> BaseGeometry:
        starts, ends, _ = edges(outline)
        outer = np.ones(len(starts), dtype=bool)
        for points in (starts, (starts + ends) / 2, ends):
            near, _ = self._edge.query(shapely.points(points), predicate="dwithin", distance=self._reach / 2)
            outer &= np.bincount(near, minlength=len(starts)) > 0
        if not outer.any():
            return outline
        sides = shapely.multilinestrings(shapely.linestrings(np.stack([starts, ends], axis=1)[outer]))
        band = shapely.line_merge(sides).buffer(
            self._reach, cap_style="flat", join_style="mitre", mitre_limit=2
        )
        return outline.union(band)


def within_hull(mesh: TriMesh, outline: Polygon) -> TriMesh:
    """The mesh with what sticks out of the outline's convex hull pressed back, so that it fits as that does.

    The outline is simplified, and may be smaller by the design's slack, so vertices move a hair at most.
    """
    hull = outline.convex_hull
    shapely.prepare(hull)
    x, y = mesh.vertices[:, 0], mesh.vertices[:, 1]
    # Most vertices of a heavy mesh lie in a circle that is quicker to ask about.
    (middle_x, middle_y), radius = hull.centroid.coords[0], hull.exterior.distance(hull.centroid)
    outside = np.flatnonzero(np.hypot(x - middle_x, y - middle_y) > radius)
    outside = outside[~shapely.intersects_xy(hull, x[outside], y[outside])]
    vertices = mesh.vertices.copy()
    nearest = shapely.shortest_line(hull, shapely.points(vertices[outside, :2]))
    vertices[outside, :2] = shapely.get_coordinates(nearest)[::2]
    return replace(mesh, vertices=vertices)
