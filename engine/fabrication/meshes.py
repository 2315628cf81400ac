"""Flat meshes and watertight solids that survive being stored as float32."""

from __future__ import annotations

import math

import numpy as np
import shapely
from shapely import Polygon

from ..basics.errors import PartitionError
from ..geometry.parts import Floats, edges, polygons
from ..geometry.triangulation import triangulate
from .labels.placing import Label
from .mesh_types import Body, Material, Mesh
from .tolerances import CORNER_GAP

__all__ = ["Body", "Material", "Mesh", "flat_mesh", "solid"]

# How far a pinched outline is swollen, in corner gaps. Swelling can bring two other parts of the
# outline together, so there are several tries, none a multiple of another.
_SWELLINGS = (0.0, 1.5, 3.7, 8.3, 19.0, 43.0)

# A groove leaves at least half of the plate under it.
_DEEPEST_GROOVE = 0.5


def flat_mesh(polygon: Polygon) -> Mesh:
    """The polygon as one manifold sheet that faces +Z.

    >>> len(flat_mesh(shapely.box(0, 0, 2, 1)).triangles)
    2
    """
    origin = _middle(polygon)
    cap, _ = _cap_and_rim(_storable(polygon, origin))
    return _joined(origin, [_at_height(cap, 0.0)])


def solid(polygon: Polygon, thickness: float, label: Label | None = None) -> Mesh:
    """The polygon as a watertight plate from z = 0 to `thickness`, with the label engraved.

    >>> len(solid(shapely.box(0, 0, 2, 1), 0.1).triangles)
    12
    """
    if not (math.isfinite(thickness) and thickness > 0):
        raise PartitionError(f"The thickness is {thickness:g}. Give a thickness above zero.")
    origin = _middle(polygon)
    outline = _storable(polygon, origin)
    cap, rim = _cap_and_rim(outline)
    underside, top = [_at_height(cap, 0.0)], [_at_height(cap, thickness)]
    if label is not None and label.depth > 0:
        grooves = [_storable(groove, origin) for groove in polygons(label.grooves)]
        depth = min(label.depth, _DEEPEST_GROOVE * thickness)
        if label.side == "top":
            top = _engraved(outline, grooves, thickness, thickness - depth)
        else:
            underside = _engraved(outline, grooves, 0.0, depth)
    facing_down = [triangles[:, ::-1] for triangles in underside]
    return _joined(origin, [*facing_down, *top, _walls(rim, 0.0, thickness)])


def _middle(polygon: Polygon) -> Floats:
    left, bottom, right, top = polygon.bounds
    return np.array([(left + right) / 2, (bottom + top) / 2, 0.0])


def _storable(polygon: Polygon, origin: Floats) -> Polygon:
    """The polygon about `origin` in float32, with no two corners together and no rings touching.

    Rings that touch would give an edge with four faces. Swelling the polygon by a hair welds
    them, and staying inside its convex hull keeps it on its bed.
    """
    local = shapely.transform(polygon, lambda points: points - origin[:2])
    gap = CORNER_GAP * 2 * np.abs(local.bounds).max()
    hull = local.convex_hull
    for swelling in _SWELLINGS:
        swollen = local
        if swelling:
            swollen = local.buffer(swelling * gap, join_style="mitre", mitre_limit=2).intersection(hull)
        plain = shapely.simplify(swollen, gap * max(1.0, swelling / 2), preserve_topology=False)
        rounded = shapely.transform(plain, lambda points: points.astype(np.float32).astype(np.float64))
        if _is_sound(rounded, gap / 2):
            return rounded
    # Only a piece that is thinner than a few corner gaps from end to end has nothing left by now.
    raise PartitionError(
        "A piece is too thin to be stored as a mesh. Remove hairline parts from the shape, "
        "or use the method with the fewest pieces."
    )


def _is_sound(outline: shapely.Geometry, gap: float) -> bool:
    if not isinstance(outline, Polygon) or outline.is_empty or not outline.is_valid:
        return False
    corners = shapely.points(edges(outline)[0])
    close = shapely.STRtree(corners).query(corners, predicate="dwithin", distance=gap)
    return close.shape[1] == len(corners) and outline.boundary.is_simple


def _cap_and_rim(polygon: Polygon) -> tuple[Floats, Floats]:
    """The polygon's triangles (n, 3, 2), facing +Z, and its edges (m, 2, 2), material on the left."""
    triangulation = triangulate(polygon)
    starts, ends, _ = edges(shapely.orient_polygons(polygon))
    return triangulation.points[triangulation.triangles], np.stack([starts, ends], axis=1)


def _engraved(outline: Polygon, grooves: list[Polygon], surface: float, floor: float) -> list[Floats]:
    """A face with grooves in it, oriented as if it were the top."""
    face = outline.difference(shapely.MultiPolygon(grooves))
    triangles = [_at_height(_cap_and_rim(part)[0], surface) for part in polygons(face)]
    for groove in grooves:
        cap, rim = _cap_and_rim(groove)
        triangles += [_at_height(cap, floor), _walls(rim, surface, floor)]
    return triangles


def _walls(rim: Floats, start: float, end: float) -> Floats:
    """Two triangles for each edge, which face to its right when `end` is above `start`."""
    quads = np.concatenate([_at_height(rim, start), _at_height(rim[:, ::-1], end)], axis=1)
    return np.concatenate([quads[:, [0, 1, 2]], quads[:, [0, 2, 3]]])


def _at_height(points: Floats, z: float) -> Floats:
    return np.concatenate([points, np.full((*points.shape[:-1], 1), float(np.float32(z)))], axis=-1)


def _joined(origin: Floats, triangles: list[Floats]) -> Mesh:
    corners = np.concatenate(triangles).reshape(-1, 3) + 0.0  # Adding zero makes -0.0 equal 0.0 bytewise.
    vertices, index = np.unique(corners, axis=0, return_inverse=True)
    return Mesh(origin, vertices, index.reshape(-1, 3))
