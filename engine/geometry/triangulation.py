"""A triangulation of a polygon on its own corners, holes allowed."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import Polygon
from shapely.errors import GEOSException

from ..basics.errors import PartitionError
from ..basics.tolerances import TILING
from .parts import Floats, Indices, Points, as_complex, number_points, polygons

# Multiplying by these is exact, so corners are found again after the turn back.
_QUARTER_TURNS = [np.linalg.matrix_power(np.array([[0.0, 1.0], [-1.0, 0.0]]), turns) for turns in range(4)]


@dataclass(frozen=True, eq=False)
class Triangulation:
    """Counterclockwise triangles. Some may have almost no area."""

    points: Floats
    triangles: Indices
    """Three indices into `points` for each triangle."""
    neighbours: Indices
    """The triangle across the edge from corner k to corner k + 1, or -1 on the boundary."""

    @classmethod
    def of(cls, points: Floats, triangles: Indices) -> Triangulation:
        """Find the neighbours of the given triangles."""
        starts, ends = triangles.ravel().astype(np.int64), triangles[:, [1, 2, 0]].ravel().astype(np.int64)
        keys, twins = starts * len(points) + ends, ends * len(points) + starts
        order = np.argsort(keys)
        found = order[np.minimum(np.searchsorted(keys[order], twins), len(keys) - 1)]
        return cls(points, triangles, np.where(keys[found] == twins, found // 3, -1).reshape(-1, 3))

    @cached_property
    def areas(self) -> Floats:
        """The area of each triangle."""
        a, b, c = self.points[self.triangles.T]
        return np.asarray(_cross(b - a, c - a) / 2)

    @cached_property
    def lists(self) -> tuple[list[float], list[float], list[list[int]], list[list[int]]]:
        """x, y, triangles and neighbours as lists, which Python loops read faster than arrays."""
        x, y = self.points.T.tolist()
        return x, y, self.triangles.tolist(), self.neighbours.tolist()

    def locate(self, point: Floats) -> int:
        """The triangle that holds the point, or is nearest to holding it."""
        corners = self.points[self.triangles]
        sides = corners[:, [1, 2, 0]] - corners
        depth = _cross(sides, point - corners) / np.hypot(sides[..., 0], sides[..., 1])
        # A flat triangle's sides are all on one line, so only its box tells near from far.
        beyond = np.maximum(corners.min(axis=1) - point, point - corners.max(axis=1)).max(axis=1)
        return int(np.minimum(depth.min(axis=1), -beyond).argmax())


def triangulate(polygon: Polygon) -> Triangulation:
    """The constrained Delaunay triangulation. Corners that coincide become one point."""
    for corners in _attempts(polygon):
        points, index = number_points(corners.reshape(-1, 2))
        mesh = Triangulation.of(points, index.reshape(-1, 3))
        if _is_sound(mesh, polygon):
            return mesh
    raise PartitionError("The outline cannot be triangulated. Merge corners that almost coincide.")


def quick_triangles(polygon: Polygon) -> tuple[Points, Indices]:
    """The points and triangles of `triangulate`. This is quicker where no rings touch."""
    points = np.unique(as_complex(shapely.get_coordinates(polygon)))
    with suppress(GEOSException):  # `triangulate` has further ways
        corners = as_complex(shapely.get_coordinates(shapely.constrained_delaunay_triangles(polygon)))
        a, b, c = corners[0::4], corners[1::4], corners[2::4]
        areas, area = ((b - a).conj() * (c - a)).imag / 2, polygon.area
        complete = len(areas) == len(points) + 2 * shapely.get_num_interior_rings(polygon) - 2
        if complete and abs(np.abs(areas).sum() - area) <= TILING * area:
            triangles = points.searchsorted(corners).reshape(-1, 4)
            return points, triangles[:, :3] if areas.sum() > 0 else triangles[:, :0:-1]
    mesh = triangulate(polygon)
    return as_complex(mesh.points), mesh.triangles


def _attempts(polygon: Polygon) -> Iterator[Floats]:
    """GEOS joins holes from the left, which can fail where rings touch; another side then works."""
    if polygon.interiors:
        polygon = _noded(polygon)
    for turn in _QUARTER_TURNS:
        turned = shapely.set_coordinates(polygon, shapely.get_coordinates(polygon) @ turn)
        try:
            triangles = shapely.constrained_delaunay_triangles(turned)
        except GEOSException:
            continue
        corners = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3] @ turn.T
        clockwise = _cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]).sum() < 0
        yield corners[:, ::-1] if clockwise else corners


def _noded(polygon: Polygon) -> Polygon:
    """The same polygon with a corner wherever a ring touches another's edge."""
    rings = shapely.get_rings(polygon)
    ring, other = shapely.STRtree(rings).query(rings)
    shapely.prepare(rings[0])
    if not shapely.intersects(rings[ring[ring < other]], rings[other[ring < other]]).any():
        return polygon
    return max(polygons(shapely.union(polygon, polygon)), key=lambda part: part.area)


def _is_sound(mesh: Triangulation, polygon: Polygon) -> bool:
    corners = mesh.points[mesh.triangles]
    sides = np.linalg.norm(corners[:, [1, 2, 0]] - corners, axis=2)
    return bool(
        abs(np.abs(mesh.areas).sum() - polygon.area) <= TILING * polygon.length**2
        and abs(sides[mesh.neighbours < 0].sum() - polygon.length) <= TILING * polygon.length
    )


def _cross(a: Floats, b: Floats) -> Floats:
    return np.asarray(a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0])
