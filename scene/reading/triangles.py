"""An object's triangles, with their materials, UVs and shading."""

from dataclasses import replace

import bmesh
import bpy
import numpy as np

from ...engine.meshes.mesh import Mesh
from ...engine.solids.building import refuse_too_many_triangles
from .materials import slot_materials
from .meshes import corner_vertices, face_values, material_indices, values_of


def triangles_of(obj: bpy.types.Object, *, shading: bool = True) -> Mesh:
    """The object in its own coordinates, with UVs and normals unless `shading` is off.

    An evaluated object has its modifiers applied.
    """
    try:
        data = obj.to_mesh()
        if data is None:
            return Mesh(np.zeros(3), np.empty((0, 3)), np.empty((0, 3), dtype=int))
        refuse_too_many_triangles(len(data.loops) - 2 * len(data.polygons))
        corners = values_of(data.loop_triangles, "loops", 3)
        faces = values_of(data.loop_triangle_polygons, "value")
        materials = slot_materials(obj)
        mesh = Mesh(
            np.zeros(3),
            values_of(data.vertices, "co", 3, np.float32).astype(float),
            corner_vertices(data)[corners],
            materials,
            material_indices(data, len(materials))[faces],
        )
        if not shading:
            return mesh
        uvs = {layer.name: values_of(layer.uv, "vector", 2, np.float32)[corners] for layer in data.uv_layers}
        smooth = ~face_values(data, "sharp_face", bool)[faces]
        if not smooth.any():
            return replace(mesh, uvs=uvs)
        normals = values_of(data.corner_normals, "vector", 3, np.float32)[corners]
        return replace(mesh, uvs=uvs, smooth=smooth, normals=normals)
    finally:
        obj.to_mesh_clear()


def selected_triangles(obj: bpy.types.Object) -> Mesh:
    """The faces selected in Edit Mode, in the object's own coordinates."""
    edited = bmesh.from_edit_mesh(obj.data)  # Its loops are valid only while it is held.
    chosen = [loops for loops in edited.calc_loop_triangles() if loops[0].face.select]
    vertices = np.array([loop.vert.co for loops in chosen for loop in loops], dtype=float).reshape(-1, 3)
    materials, slots = (
        slot_materials(obj),
        np.array([loops[0].face.material_index for loops in chosen], dtype=int),
    )
    return Mesh(
        np.zeros(3),
        vertices,
        np.arange(len(vertices)).reshape(-1, 3),
        materials,
        slots.clip(0, len(materials) - 1),
    )


placed = Mesh.transformed
