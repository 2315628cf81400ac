"""Objects as one solid."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import bpy
import numpy as np

from ...engine import PartitionError
from ...engine.basics.steps import Steps
from ...engine.geometry.parts import Floats
from ...engine.geometry.plane import thinnest_direction
from ...engine.meshes.mesh import Mesh
from ...engine.meshes.triangles import TriMesh
from ...engine.solids.building import Laid, check_meshes, lay_steps, refuse_too_many_triangles
from .axes import plain_axes
from .meshes import matrix_of
from .objects import evaluated, shown_objects
from .refilling import refilled
from .tolerances import FLOAT32, NEAR, UNEVEN, WELD_ROUNDINGS
from .triangles import placed, triangles_of

# Above this many faces a mesh is first looked at as a solid, since trying it as a plate takes long.
_HEAVY = 20_000

# Of a mesh's triangles, this many are enough to see that it is no plate.
_SAMPLED = 5_000

# Cosines between a face and a direction. A plate has no face between them.
_SLOPING = 0.1, 0.999


class NotCoplanarError(PartitionError):
    """Each object could be cut, but together they are not one shape."""


@dataclass(frozen=True)
class Gathered:
    """The triangles that objects show, in the world."""

    meshes: list[tuple[str, Mesh]]
    """An object has one for itself and one for each instance."""
    axes: Floats
    """Those of the first object, as rows."""
    rounding: float
    """How far float32 may have moved a corner."""
    warnings: tuple[str, ...]

    def is_clearly_solid(self) -> bool:
        """Whether it is too deep to be flat, and has slopes along every axis, as no plate has."""
        _, mesh = max(self.meshes, key=lambda entry: len(entry[1].triangles))
        triangles = mesh.triangles[:: 1 + len(mesh.triangles) // _SAMPLED]
        sample = TriMesh(mesh.vertices, triangles, triangles[:, 0]).only(np.arange(len(triangles)))
        thinnest = thinnest_direction(sample.vertices)
        if np.ptp(sample.vertices @ thinnest) <= 4 * UNEVEN * sample.size:
            return False
        facing = np.abs(sample.normals @ np.array([thinnest, *self.axes]).T)
        sloping = (facing > _SLOPING[0] * sample.areas[:, None]) & (
            facing < _SLOPING[1] * sample.areas[:, None]
        )
        return bool((sloping.mean(axis=0) > 0.01).all())


def is_heavy(obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> bool:
    """Whether it is a mesh of many faces, outside Edit Mode."""
    return (
        obj.type == "MESH" and obj.mode != "EDIT" and len(obj.evaluated_get(depsgraph).data.polygons) > _HEAVY
    )


def gather(objects: Sequence[bpy.types.Object], depsgraph: bpy.types.Depsgraph) -> Gathered:
    """Copy the triangles of objects. Nothing of Blender's is needed afterwards."""
    meshes, warnings, matrices = [], [], []
    count, rounding = 0, 0.0
    for obj in objects:
        before = count
        with evaluated(obj, depsgraph) as shown:
            matrices.append(matrix_of(shown))
            for mesh, matrix in _meshes(shown, depsgraph):
                if len(mesh.triangles):
                    refuse_too_many_triangles(count := count + len(mesh.triangles))
                    meshes.append((obj.name, placed(mesh, matrix)))
                    reach = np.abs(matrix[:3, :3]).sum(axis=1).max() * np.abs(mesh.vertices).max()
                    # Between objects, the rounding of their locations counts too.
                    rounding = max(rounding, reach + np.abs(matrix[:3, 3]).max() * (len(objects) > 1))
        if count == before:
            warnings.append(f'"{obj.name}" has no faces and was left out. Fill and extrude it to include it.')
    check_meshes(meshes)
    return Gathered(meshes, plain_axes(matrices[0][:3, :3].T), FLOAT32 * float(rounding), tuple(warnings))


def _meshes(shown: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> Iterator[tuple[Mesh, Floats]]:
    matrix = matrix_of(shown)
    if meshes := refilled(shown, depsgraph):
        return ((mesh, matrix) for mesh in meshes)
    return ((triangles_of(part), matrix) for part, matrix in shown_objects(shown, depsgraph))


def solid_steps(gathered: Gathered, up: str | None, thickness: float) -> Steps[Laid]:
    """The objects mended, united and laid on the bed."""
    rounding = WELD_ROUNDINGS * gathered.rounding
    laid = yield from lay_steps(
        gathered.meshes, up=up, thickness=thickness, axes=gathered.axes, rounding=rounding
    )
    _refuse_floating(gathered, laid)
    return replace(laid, solid=replace(laid.solid, warnings=gathered.warnings + laid.solid.warnings))


def _refuse_floating(gathered: Gathered, laid: Laid) -> None:
    """An object that is neither on the bed nor near another was most likely not meant to be part of this."""
    names = np.array([name for name, _ in gathered.meshes])
    if (names == names[0]).all() or laid.solid.has_base:
        return
    corners = [laid.frame.to_plane(mesh.vertices) for _, mesh in gathered.meshes]
    low, high = np.array([c.min(axis=0) for c in corners]), np.array([c.max(axis=0) for c in corners])
    near = NEAR * laid.solid.size
    for name in dict.fromkeys(names.tolist()):
        own = names == name
        start, end = low[own].min(axis=0) - near, high[own].max(axis=0) + near
        if start[2] > 0 and not ((low[~own] <= end) & (high[~own] >= start)).all(axis=1).any():
            raise NotCoplanarError(
                f'"{name}" touches no other object, and does not lie in one plane with them. '
                "Line them up, or select fewer."
            )
