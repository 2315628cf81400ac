"""Reads a piece back from a mesh that may have been edited."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from ..basics.steps import Pauses
from ..fabrication.meshes import Mesh
from ..fabrication.tolerances import FLAT
from ..geometry.filling import fill_steps
from ..geometry.parts import Floats, Indices
from ..geometry.simplifying import simplified_steps
from ..geometry.welding import uncancelled, uncancelled_pairs
from ..meshes.tolerances import CORNER_GAP

# Faces within a few degrees of a direction face it.
_FACING = 0.998

# Of a triangle's area: with less seen from above, it is a wall.
_UPRIGHT = 1e-9

# Shares of a mesh's area. With less than the first facing along some axes it does not lie in them,
# and later axes are taken only if they beat earlier ones by the second.
_LYING, _CLEARLY_BETTER = 0.05, 0.01

# Of a mesh's area: it stands on an underside that is larger.
_STANDING = 1e-3

_SIDES = [0, 1, 1, 2, 2, 0]


@dataclass(frozen=True)
class Plate:
    """What a mesh covers as seen from above, and the mesh on z = 0 if it has a thickness."""

    outline: Polygon | MultiPolygon
    mesh: Mesh | None
    lift: float = 0.0
    """The height of the given mesh's lowest point, which has been taken off."""


def facing_axes(
    vertices: Floats, triangles: Indices, candidates: Sequence[Floats], *, upright: bool = False
) -> Floats:
    """Right-handed unit axes, as columns, in which the mesh lies flat.

    The candidates may be scaled or mirrored. If it lies in none, its largest flat side decides.
    An `upright` mesh, the piece of a solid, may be mostly walls: it stays in any candidate in which it
    stands on a flat underside.
    """
    normals = _normals(vertices, triangles)
    areas = np.linalg.norm(normals, axis=1)

    def facing(direction: Floats) -> float:
        return float(areas[np.abs(normals @ direction) > _FACING * areas].sum())

    best, *others = (_unit_axes(np.cross(axes[:, 0], axes[:, 1]), axes) for axes in candidates)
    if upright and len(triangles):
        for axes in (best, *others):
            heights = vertices @ axes[:, 2]
            underside = (heights <= heights.min() + FLAT * np.ptp(vertices, axis=0).max())[triangles].all(
                axis=1
            )
            if areas[underside].sum() > _STANDING * areas.sum():
                return axes
        return best
    for axes in others:
        if facing(axes[:, 2]) > facing(best[:, 2]) + _CLEARLY_BETTER * areas.sum():
            best = axes
    if areas.any() and facing(best[:, 2]) < _LYING * areas.sum():
        largest = np.argsort(-areas)[: min(16, np.count_nonzero(areas))]
        normal = max(normals[largest] / areas[largest, None], key=facing)
        if facing(normal) > areas.sum() / 2:
            return _unit_axes(normal, best)
    return best


def plate_steps(vertices: Floats, triangles: Indices) -> Pauses[Plate | None]:
    """The plate that a mesh lying flat makes. None if it covers nothing."""
    used = np.bincount(triangles.ravel(), minlength=len(vertices)) > 0
    vertices, triangles = vertices[used], (np.cumsum(used) - 1)[triangles]
    if not len(triangles) or not np.isfinite(vertices).all():
        return None
    size = float(np.ptp(vertices[:, :2], axis=0).max())
    yield
    normals = _normals(vertices, triangles)
    yield
    if (outline := (yield from _shadow(vertices, triangles, normals, CORNER_GAP * size))) is None:
        return None
    if np.ptp(vertices[:, 2]) <= FLAT * size:
        return Plate(outline, None)
    lift = float(vertices[:, 2].min())
    vertices = vertices - (0, 0, lift)
    # Mirroring an object, or extruding it downwards, turns it inside out.
    if np.sum(normals[:, 2] * vertices[triangles, 2].sum(axis=1)) < 0:
        triangles = triangles[:, ::-1]
    return Plate(outline, Mesh(np.zeros(3), vertices, triangles), lift)


def _normals(vertices: Floats, triangles: Indices) -> Floats:
    """Each is twice as long as its triangle is large."""
    a, b, c = vertices.T[:, triangles.T].swapaxes(0, 1)  # each (3, n)
    (x, y, z), (u, v, w) = b - a, c - a
    return np.array([y * w - z * v, z * u - x * w, x * v - y * u]).T


def _unit_axes(normal: Floats, like: Floats) -> Floats:
    """Axes with z along the normal, on the side of `like`'s z, and x as near to `like`'s as can be."""
    if not normal.any():
        return np.eye(3)
    z = normal / np.linalg.norm(normal) * (-1 if normal @ like[:, 2] < 0 else 1)
    y = np.cross(z, like[:, 0])
    if np.linalg.norm(y) < np.linalg.norm(like[:, 0]) / 2:
        y = like[:, 1] - z * (z @ like[:, 1])
    y = y / np.linalg.norm(y)
    return np.column_stack([np.cross(y, z), y, z])


def _shadow(
    vertices: Floats, triangles: Indices, normals: Floats, gap: float
) -> Pauses[Polygon | MultiPolygon | None]:
    # With every triangle counterclockwise, shared edges cancel, and the overlay sees only rims.
    seen = np.abs(normals[:, 2]) > _UPRIGHT * np.linalg.norm(normals, axis=1)
    if not len(uncancelled_pairs(triangles[:, _SIDES].reshape(-1, 2))):
        seen &= normals[:, 2] > 0  # A closed mesh covers as much from below as from above.
    yield
    upwards = np.where(normals[seen, 2:] > 0, triangles[seen], triangles[seen, ::-1])
    if not len(upwards):
        return None
    pairs = uncancelled_pairs(upwards[:, _SIDES].reshape(-1, 2))
    yield
    segments = uncancelled(vertices[pairs, :2])
    yield
    whole = yield from fill_steps(segments)
    # Walls that rounding has tilted leave hairline holes and specks, which a laser would dwell on.
    parts = shapely.get_parts(whole)
    parts = parts[shapely.area(parts) > gap * shapely.length(parts)]
    if not len(parts):
        return None
    rings, part = shapely.get_rings(parts, return_index=True)
    kept = shapely.area(shapely.polygons(rings)) > gap * shapely.length(rings)
    whole = shapely.multipolygons(shapely.polygons(rings[kept], indices=part[kept]))
    whole = yield from simplified_steps(whole, gap / 2)
    return whole.geoms[0] if len(parts) == 1 else whole
