"""Reads a piece back from a mesh that may have been edited."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from shapely import MultiPolygon, Polygon

from ..basics.steps import Pauses
from ..fabrication.tolerances import FLAT
from ..geometry.parts import Floats, Indices
from ..meshes.mesh import Mesh
from ..meshes.tolerances import CORNER_GAP
from ..meshes.triangles import TriMesh
from .edges import Edges
from .shadows import silhouette

# Faces within a few degrees of a direction face it.
_FACING = 0.998

# Shares of a mesh's area. With less than the first facing along some axes it does not lie in them,
# and later axes are taken only if they beat earlier ones by the second.
_LYING, _CLEARLY_BETTER = 0.05, 0.01

# Of a mesh's area: it stands on an underside that is larger.
_STANDING = 1e-3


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
    mesh = TriMesh(vertices, triangles, triangles[:, 0])
    normals, areas = mesh.normals, mesh.areas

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
    mesh = TriMesh(vertices, triangles, triangles[:, 0]).only(np.arange(len(triangles)))
    if not len(mesh) or not np.isfinite(mesh.vertices).all():
        return None
    yield
    size, lift = float(np.ptp(mesh.bounds[:, :2], axis=0).max()), float(mesh.bounds[0, 2])
    closed = not len(Edges.of(mesh).rim())
    yield
    if (whole := silhouette(mesh, 2 * CORNER_GAP * size, closed=closed)).is_empty:
        return None
    yield
    outline = whole.geoms[0] if len(whole.geoms) == 1 else whole
    if mesh.bounds[1, 2] - lift <= FLAT * size:
        return Plate(outline, None)
    # Mirroring an object, or extruding it downwards, turns it inside out.
    mesh = mesh.flipped() if mesh.volume < 0 else mesh
    return Plate(outline, Mesh(np.zeros(3), mesh.vertices - (0, 0, lift), mesh.triangles), lift)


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
