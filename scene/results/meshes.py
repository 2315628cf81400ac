"""The engine's meshes into Blender's, and the bodies of their materials back out."""

import zlib
from collections.abc import Sequence
from dataclasses import replace

import bpy
import numpy as np

from ...engine.geometry.parts import Flags, Floats
from ...engine.meshes.mesh import Body, Mesh
from ...engine.solids.dividing import divided
from ..reading.materials import blender_materials
from ..reading.meshes import moved, values_of
from ..reading.triangles import triangles_of

# A piece shows one united surface. Where its materials meet inside is kept in a custom property of its
# mesh. An attribute keeps where each vertex was, which tells how the mesh has been transformed since.
_BODIES, _AS_CUT = "small_pieces_bodies", ".small_pieces_as_cut"

# Of a piece's size: a vertex that is nearer than this to where a transform puts it has not been edited.
_UNMOVED = 1e-5

# Transforms are tried from this many sets of four vertices, and judged on this many vertices.
_TRIES, _JUDGED = 60, 2000


def fill_mesh(data: bpy.types.Mesh, mesh: Mesh, shift: Floats | Sequence[float] = (0, 0, 0)) -> None:
    """Fill an empty Blender mesh: geometry moved by `shift`, materials, UVs, shading and bodies."""
    vertices, count = (mesh.vertices + shift).astype(np.float32).ravel(), len(mesh.triangles)
    data.vertices.add(len(mesh.vertices))
    data.vertices.foreach_set("co", vertices)
    data.loops.add(3 * count)
    if count:  # Blender's own array is filled far quicker than a property of all corners.
        data.attributes[".corner_vert"].data.foreach_set("value", mesh.triangles.astype(np.int32).ravel())
    data.polygons.add(count)
    data.polygons.foreach_set("loop_start", np.arange(0, 3 * count, 3, dtype=np.int32))
    data.update(calc_edges=True)
    for name, values in mesh.uvs.items():
        data.attributes.new(name, "FLOAT2", "CORNER").data.foreach_set(
            "vector", values.astype(np.float32).ravel()
        )
    if mesh.uvs:
        data.uv_layers.active = data.uv_layers[0]
        data.uv_layers[0].active_render = True
    if mesh.smooth is None or mesh.normals is None:
        sharp = data.attributes.get("sharp_face") or data.attributes.new("sharp_face", "BOOLEAN", "FACE")
        sharp.data.foreach_set("value", np.ones(count, dtype=bool))
    else:
        data.polygons.foreach_set("use_smooth", mesh.smooth)
        # The source's own normals keep its sharp edges, and show no crease across a seam.
        data.normals_split_custom_set(mesh.normals.reshape(-1, 3))
    if mesh.material_indices is not None:
        for material in blender_materials(mesh.materials):
            data.materials.append(material)
        indices = mesh.material_indices.astype(np.int32)
        data.attributes.new("material_index", "INT", "FACE").data.foreach_set("value", indices)
    if mesh.bodies:
        data.attributes.new(_AS_CUT, "FLOAT_VECTOR", "POINT").data.foreach_set("vector", vertices)
        slots = [material.name for material in mesh.materials]
        data[_BODIES] = {
            "faces": _faces_digest(mesh),
            "bodies": [
                {
                    "slot": slots.index(body.name),
                    "vertices": (body.vertices + shift).astype(np.float32).ravel(),
                    "triangles": body.triangles.astype(np.int32).ravel(),
                }
                for body in mesh.bodies
            ],
        }


def export_bodies(
    obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph, transform: Floats
) -> tuple[tuple[Body, ...], tuple[str, ...]]:
    """A body for each material of a piece as it is now, none if it has only one, and warnings.

    `transform` is the 4 x 4 matrix from the object's own coordinates to the bodies', in millimetres.
    """
    if len(obj.material_slots) < 2:
        return (), ()
    mesh = triangles_of(obj.evaluated_get(depsgraph), shading=False)
    stored, bodies = obj.data.get(_BODIES), []
    if stored is not None and _AS_CUT in obj.data.attributes:
        as_cut = values_of(obj.data.attributes[_AS_CUT].data, "vector", 3, np.float32).astype(float)
        since = _common_transform(as_cut, values_of(obj.data.vertices, "co", 3, np.float32).astype(float))
        for entry in stored["bodies"]:
            vertices, triangles = (np.array(entry[key]).reshape(-1, 3) for key in ("vertices", "triangles"))
            body = Mesh(np.zeros(3), vertices.astype(float), triangles).transformed(transform @ since)
            material = mesh.materials[min(entry["slot"], len(mesh.materials) - 1)]
            bodies.append(Body.of(material, body.vertices, body.triangles))
        as_stored = stored["faces"] == _faces_digest(mesh) and len(as_cut) == len(mesh.vertices)
        if as_stored and _unmoved(as_cut, mesh.vertices, since).all():
            return tuple(bodies), ()
    mesh = mesh.transformed(transform)
    if np.linalg.det(mesh.vertices[mesh.triangles]).sum() < 0:
        mesh = replace(mesh, triangles=mesh.triangles[:, ::-1])
    return divided(replace(mesh, bodies=tuple(bodies)))


def _faces_digest(mesh: Mesh) -> str:
    """Of the triangles, whichever way each faces, and their materials."""
    slots = np.zeros(len(mesh.triangles)) if mesh.material_indices is None else mesh.material_indices
    return str(
        zlib.crc32(np.column_stack([np.sort(mesh.triangles, axis=1), slots]).astype(np.int32).tobytes())
    )


def _common_transform(before: Floats, after: Floats) -> Floats:
    """The 4 x 4 matrix that takes most vertices from where they were to where they are."""
    chance, best = np.random.default_rng(0), np.eye(4)
    judged = chance.permutation(len(before))[:_JUDGED]
    before, after = before[judged], after[judged]
    rows = np.column_stack([before, np.ones(len(before))])
    # If vertices that span space are where they were, the rest was edited, however many those are.
    if len(before) < 4 or _span_space(rows[most := _unmoved(before, after, best)]):
        return best
    for chosen in [np.arange(len(rows)), *chance.integers(len(rows), size=(_TRIES, 4))]:
        solution, _, rank, _ = np.linalg.lstsq(rows[chosen], after[chosen], rcond=_UNMOVED)
        matrix = np.vstack([solution.T, [0, 0, 0, 1]])
        if rank == 4 and (agreeing := _unmoved(before, after, matrix)).sum() > most.sum():
            best, most = matrix, agreeing
    return best


def _span_space(rows: Floats) -> bool:
    return len(rows) >= 4 and np.linalg.matrix_rank(rows) == 4


def _unmoved(before: Floats, after: Floats, matrix: Floats) -> Flags:
    return np.asarray(
        np.abs(moved(before, matrix) - after).max(axis=1) <= _UNMOVED * np.ptp(after, axis=0).max()
    )
