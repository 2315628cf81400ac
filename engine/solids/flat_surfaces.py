"""Meshes that are flat, and so are an outline rather than a solid."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import MultiPolygon

from ..basics.errors import PartitionError
from ..geometry.parts import Floats
from ..geometry.plane import Frame, thinnest_direction
from ..meshes.appearance import tagged
from ..meshes.mesh import Mesh
from ..meshes.triangles import TriMesh
from .lying import bed_axes, from_the_front, lying_sentence, named_direction, viewing_axes
from .shadows import silhouette
from .tolerances import WELD

ONE_MATERIAL = "The flat faces have several materials, and are cut as one shape. Extrude them to keep those."

_AGREED = 0.99


@dataclass(frozen=True)
class FlatSurface:
    """What flat meshes cover, with its lower left at the origin."""

    shape: MultiPolygon
    lying: str
    warnings: tuple[str, ...]
    placement: Floats


def flat_sheet(objects: Sequence[tuple[str, Mesh]], up: str | None, *, y_up: bool) -> FlatSurface | None:
    """None unless the meshes lie in one plane. `up` can only turn that over.

    A drawing in the XY plane is seen from above, and any other from the side that its faces agree on.
    """
    points = np.concatenate([mesh.vertices + mesh.origin for _, mesh in objects])
    weld, axes = WELD * np.ptp(points, axis=0).max(), np.eye(3)
    normal = next((n for n in (*axes[::-1], thinnest_direction(points)) if np.ptp(points @ n) <= weld), None)
    if normal is None:
        return None
    meshes, appearance = tagged([mesh for _, mesh in objects])
    mesh = TriMesh.together(meshes)
    view = viewing_axes(axes, up, y_up=y_up)
    normal, facing = from_the_front(normal, view), mesh.normals.sum(axis=0)
    if up is not None:
        facing = named_direction(up, axes)
    elif abs(normal[2]) > _AGREED or abs(facing @ normal) < _AGREED * mesh.areas.sum():
        facing = normal
    normal = -normal if normal @ facing < 0 else normal
    if mesh.areas.sum() > weld * mesh.size:
        mesh = mesh.turned(turn := bed_axes(normal, view, points))
        shape = silhouette(mesh, weld, closed=False)
        if not shape.is_empty:
            corner = np.array([*shape.bounds[:2], mesh.bounds[0, 2]])
            return FlatSurface(
                shapely.transform(shape, lambda corners: corners - corner[:2]),
                lying_sentence(normal, axes),
                (ONE_MATERIAL,) * (len(appearance.materials) > 1),
                Frame(corner @ turn, *turn).matrix,
            )
    raise PartitionError("Its faces have no area. Check that its scale is not zero.")
