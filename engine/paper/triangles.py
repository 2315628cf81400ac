"""The ordinary triangulation that shortest paths and the area partition start from."""

from __future__ import annotations

import numpy as np
import shapely
from shapely import Polygon

from ..geometry.parts import Flags, Floats, as_complex, polygons
from ..geometry.triangulation import Triangulation, triangulate
from .overlay import snapped
from .sweep import swept
from .tolerances import FLAT

_DELAUNAY_CORNERS = 20_000  # GEOS makes better triangles, in a time that grows faster than n log n


def triangulated(polygon: Polygon) -> Triangulation:
    """A triangulation on the polygon's own corners."""
    mesh = _attempt(polygon)
    if polygon.interiors and _are_flat(mesh).any():
        # Rings that touch but for rounding leave a neck of no width, which no piece may rely on.
        rings = shapely.get_rings(polygon)
        points, ring = snapped(rings, _least_height(mesh))
        shell, *holes = shapely.linearrings(points, indices=ring)
        welded = polygons(shapely.make_valid(Polygon(shell, holes), method="structure"))
        if len(welded) == 1:
            return _attempt(welded[0])
    return mesh


def _attempt(polygon: Polygon) -> Triangulation:
    if shapely.get_num_coordinates(polygon) > _DELAUNAY_CORNERS:
        return without_flat_triangles(swept(polygon))
    mesh = without_flat_triangles(triangulate(polygon))
    if _are_flat(mesh).any():  # GEOS can lay them on both sides of a diagonal, where no flip helps
        other = without_flat_triangles(swept(polygon))
        return mesh if _are_flat(other).any() else other
    return mesh


def without_flat_triangles(mesh: Triangulation) -> Triangulation:
    """Flip the diagonals that run through a corner. There the wall would touch the boundary."""
    flat = np.flatnonzero(_are_flat(mesh))
    if not len(flat):
        return mesh
    points, height, sides = as_complex(mesh.points), _least_height(mesh), side_lengths(mesh)
    triangles = mesh.triangles.tolist()
    left_of = {
        (three[k - 1], three[k]): (index, three[k - 2])
        for index, three in enumerate(triangles)
        for k in range(3)
    }

    def is_flat(a: int, b: int, c: int) -> bool:
        base = points[b] - points[a]
        return bool((base.conjugate() * (points[c] - points[a])).imag < height * abs(base))

    waiting = {index: np.roll(triangles[index], -sides[index].argmax()).tolist() for index in flat.tolist()}
    # A flat triangle behind another can be flipped once that one has been.
    for _ in range(len(flat)):
        count = len(waiting)
        for index, (a, b, c) in list(waiting.items()):
            beyond, d = left_of.get((b, a), (index, c))
            if beyond not in waiting and not is_flat(d, c, a) and not is_flat(c, d, b):
                del waiting[index]
                for place, three in ((index, [a, d, c]), (beyond, [d, b, c])):
                    triangles[place] = three
                    left_of.update({(three[k - 1], three[k]): (place, three[k - 2]) for k in range(3)})
        if len(waiting) == count:
            break
    return Triangulation.of(mesh.points, np.array(triangles))


def side_lengths(mesh: Triangulation) -> Floats:
    """For each triangle, the length from each corner to the next."""
    corners = mesh.points[mesh.triangles]
    return np.asarray(np.linalg.norm(corners - corners[:, [1, 2, 0]], axis=2))


def _are_flat(mesh: Triangulation) -> Flags:
    """Which triangles have their corners in line but for rounding."""
    return np.asarray(2 * mesh.areas < _least_height(mesh) * side_lengths(mesh).max(axis=1))


def _least_height(mesh: Triangulation) -> float:
    return FLAT * float(np.abs(mesh.points).max())
