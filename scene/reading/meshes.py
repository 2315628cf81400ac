"""The faces and loose edges of Blender meshes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import bmesh
import bpy
import numpy as np

from ...engine import PartitionError
from ...engine.basics.limits import refuse_too_many_corners
from ...engine.geometry.parts import Floats, Indices
from ...engine.meshes.mesh import Material
from .materials import slot_materials
from .surface import Faces
from .tolerances import FLOAT32

FEWER_CORNERS = "Lower its resolution or subdivision, or add a Decimate modifier."


@dataclass(frozen=True, eq=False)
class MeshCopy:
    """A copy of a mesh's geometry, in the mesh's own coordinates."""

    vertices: Floats
    corners: Indices
    sizes: Indices
    loose_edges: Indices
    materials: tuple[Material, ...] = ()
    """Those that its faces use."""

    def faces(self, matrix: Floats) -> Faces:
        return Faces(moved(self.vertices, matrix)[self.corners], self.sizes)

    def lines(self, matrix: Floats) -> list[Floats]:
        """The loose edges, joined where one follows on from the last, as along a spline."""
        if not len(self.loose_edges):
            return []
        points, (starts, ends) = moved(self.vertices, matrix), self.loose_edges.T
        stops = np.append(np.flatnonzero(starts[1:] != ends[:-1]) + 1, len(starts))
        corners = points[np.insert(starts, stops, ends[stops - 1])]
        return np.split(corners, (stops + np.arange(1, len(stops) + 1))[:-1])

    def rounding(self, matrix: Floats) -> float:
        uses = np.bincount(self.corners if len(self.corners) else self.loose_edges.ravel())
        used = self.vertices[np.flatnonzero(uses)]
        return FLOAT32 * float(
            (np.abs(matrix[:3, :3]) @ np.abs(used).max(0, initial=0, where=np.isfinite(used))).max()
        )


def matrix_of(placed: bpy.types.Object | bpy.types.DepsgraphObjectInstance) -> Floats:
    return np.array(placed.matrix_world, dtype=float)


def moved(points: Floats, matrix: Floats) -> Floats:
    # A coordinate that is not finite is reported later, with the name of its object.
    with np.errstate(invalid="ignore"):
        return np.asarray(points @ matrix[:3, :3].T + matrix[:3, 3])


def shell_of(obj: bpy.types.Object) -> MeshCopy:
    """The object as a mesh. An evaluated object has its modifiers applied."""
    try:
        mesh = obj.to_mesh()
        if mesh is None:
            return _shell([], [], [])
        refuse_too_many_corners(len(mesh.vertices), FEWER_CORNERS)
        corners = corner_vertices(mesh)
        sizes = np.diff(values_of(mesh.polygons, "loop_start"), append=len(corners))
        every_edge = _stored(mesh, ".edge_verts", 2)
        edges = np.delete(every_edge, _stored(mesh, ".corner_edge"), axis=0)
        slots = slot_materials(obj)
        used = tuple(slots[slot] for slot in np.unique(material_indices(mesh, len(slots))))
        return MeshCopy(
            values_of(mesh.vertices, "co", 3, np.float32).astype(float), corners, sizes, edges, used
        )
    finally:
        obj.to_mesh_clear()


def selected_shell(obj: bpy.types.Object) -> tuple[MeshCopy, bool]:
    """The faces selected in Edit Mode, or failing that the edges, and whether any face is left out."""
    mesh = bmesh.from_edit_mesh(obj.data)
    refuse_too_many_corners(obj.data.total_vert_sel, FEWER_CORNERS)
    number = {vertex: index for index, vertex in enumerate(v for v in mesh.verts if v.select)}
    faces = [[number[vertex] for vertex in face.verts] for face in mesh.faces if face.select]
    edges = [] if faces else [[number[vertex] for vertex in edge.verts] for edge in mesh.edges if edge.select]
    if not faces and not edges:
        raise PartitionError(
            f'No face of "{obj.name}" is selected. Select the faces to cut, or leave Edit Mode to cut it all.'
        )
    return _shell([vertex.co[:] for vertex in number], faces, edges), len(faces) < len(mesh.faces)


def _shell(vertices: Sequence[Sequence[float]], faces: list[list[int]], edges: list[list[int]]) -> MeshCopy:
    return MeshCopy(
        np.array(vertices, dtype=float).reshape(-1, 3),
        np.array([corner for face in faces for corner in face], dtype=int),
        np.array([len(face) for face in faces], dtype=int),
        np.array(edges, dtype=int).reshape(-1, 2),
    )


def corner_vertices(mesh: bpy.types.Mesh) -> Indices:
    """The vertex at each corner, face after face."""
    return _stored(mesh, ".corner_vert")


def _stored(mesh: bpy.types.Mesh, name: str, width: int = 1) -> Indices:
    """One of Blender's own arrays of indices, which it copies far quicker than a property of all items."""
    if name not in mesh.attributes:  # There are no such items.
        return np.zeros((0, width) if width > 1 else 0, dtype=np.int32)
    return np.asarray(values_of(mesh.attributes[name].data, "value", width))


def material_indices(mesh: bpy.types.Mesh, slots: int) -> Indices:
    """For each face, its material slot. Blender shows a slot that is not there as the last."""
    return np.asarray(face_values(mesh, "material_index", np.int32).clip(0, slots - 1))


def face_values(mesh: bpy.types.Mesh, name: str, kind: type) -> Any:
    """An attribute of all faces. Blender leaves out one that is zero throughout."""
    if name not in mesh.attributes:
        return np.zeros(len(mesh.polygons), dtype=kind)
    return values_of(mesh.attributes[name].data, "value", kind=kind)


def values_of(items: bpy.types.bpy_prop_collection, name: str, width: int = 1, kind: type = np.int32) -> Any:
    """One property of all items, `width` numbers each."""
    values: Any = np.empty(len(items) * width, dtype=kind)
    items.foreach_get(name, values)
    return values.reshape(-1, width) if width > 1 else values
