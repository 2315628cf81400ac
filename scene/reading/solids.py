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
from ...engine.solids.solid import is_extruded
from .axes import plain_axes
from .meshes import matrix_of
from .objects import edit_warnings, evaluated, is_being_edited, shown_objects
from .outline import coarse_warnings
from .refilling import refilled
from .tolerances import FLOAT32, LEAST_WELD, NEAR, UNEVEN, WELD_ROUNDINGS
from .triangles import selected_triangles, triangles_of

# Above this many faces a mesh is first looked at as a solid, since trying it as a flat shape takes long.
_HEAVY = 20_000

# Of a mesh's vertices, this many are enough to see that it is not flat.
_SAMPLED = 5_000

# A plate that is extruded along its object's Z stands so while it is at most this many times as tall as wide.
_TALLEST_PLATE = 10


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

    def may_be_flat(self) -> bool:
        """Whether a sample of its largest mesh lies near enough to a plane for an uneven flat shape."""
        _, mesh = max(self.meshes, key=lambda entry: len(entry[1].triangles))
        sample = mesh.vertices[mesh.triangles[:: 1 + len(mesh.triangles) // _SAMPLED].ravel()]
        return bool(np.ptp(sample @ thinnest_direction(sample)) <= 4 * UNEVEN * np.ptp(sample, axis=0).max())

    def is_upright_plate(self) -> bool:
        """Whether it is extruded along the first object's Z, and along none of its thinner axes."""
        mesh = TriMesh.together([TriMesh(m.vertices, m.triangles, m.triangles[:, 0]) for _, m in self.meshes])
        depths, weld = np.ptp(mesh.vertices @ self.axes.T, axis=0), LEAST_WELD * mesh.size
        if not depths.min() < depths[2] <= _TALLEST_PLATE * depths.min():
            return False
        turned = ((axis, mesh.turned(np.roll(self.axes, 2 - axis, axis=0))) for axis in np.argsort(depths))
        return next((int(axis) for axis, seen in turned if is_extruded(seen, weld)), None) == 2


def is_heavy(obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> bool:
    """Whether it is a mesh of many faces, outside Edit Mode."""
    return (
        obj.type == "MESH" and obj.mode != "EDIT" and len(obj.evaluated_get(depsgraph).data.polygons) > _HEAVY
    )


def gather(objects: Sequence[bpy.types.Object], depsgraph: bpy.types.Depsgraph) -> Gathered:
    """Copy the triangles of objects. Nothing of Blender's is needed afterwards."""
    meshes, warnings, matrices = [], list[str](), []
    count, rounding = 0, 0.0
    for obj in objects:
        before = count
        with evaluated(obj, depsgraph) as shown:
            matrices.append(matrix_of(shown))
            for mesh, matrix in _meshes(shown, depsgraph):
                if len(mesh.triangles):
                    refuse_too_many_triangles(count := count + len(mesh.triangles))
                    meshes.append((obj.name, mesh.transformed(matrix)))
                    reach = np.abs(matrix[:3, :3]).sum(axis=1).max() * np.abs(mesh.vertices).max()
                    # Between objects, the rounding of their locations counts too.
                    rounding = max(rounding, reach + np.abs(matrix[:3, 3]).max() * (len(objects) > 1))
        warnings += edit_warnings(obj)
        if count == before:
            warnings.append(f'"{obj.name}" has no faces and was left out. Fill and extrude it to include it.')
    check_meshes(meshes)
    return Gathered(meshes, plain_axes(matrices[0][:3, :3].T), FLOAT32 * float(rounding), tuple(warnings))


def _meshes(shown: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> Iterator[tuple[Mesh, Floats]]:
    matrix = matrix_of(shown)
    if is_being_edited(shown.original):
        return iter([(selected_triangles(shown.original), matrix)])
    if meshes := refilled(shown, depsgraph):
        return ((mesh, matrix) for mesh in meshes)
    return ((triangles_of(part), matrix) for part, matrix in shown_objects(shown, depsgraph))


def solid_steps(gathered: Gathered, up: str | None, front: str | None, thickness: float) -> Steps[Laid]:
    """The objects mended, united and laid on the bed. Placements lead to the frame, not to the world."""
    rounding = WELD_ROUNDINGS * gathered.rounding
    up = "z" if up is None and gathered.is_upright_plate() else up
    laid = yield from lay_steps(
        gathered.meshes, up=up, thickness=thickness, axes=gathered.axes, rounding=rounding, front=front
    )
    _refuse_floating(gathered, laid)
    warnings = (*gathered.warnings, *laid.solid.warnings, *coarse_warnings(rounding, laid.solid.size))
    return replace(laid, solid=replace(laid.solid, warnings=warnings, placement=np.eye(4)))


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
