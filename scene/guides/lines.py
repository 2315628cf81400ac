"""The faces and lines that an object shows, in world coordinates."""

from collections.abc import Iterator
from typing import NamedTuple

import bpy
import numpy as np

from ...engine import PartitionError
from ...engine.geometry.parts import Floats
from ..reading.meshes import matrix_of, moved, values_of

_MESHES = ("MESH", "CURVE", "FONT", "SURFACE")
_PENCILS = ("GPENCIL", "GREASEPENCIL")


class Strokes(NamedTuple):
    triangles: Floats
    """(n, 3 corners, 3)."""
    segments: Floats
    """(n, 2 ends, 3): edges that have no face."""


def strokes_of(obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph, *, centre_lines: bool) -> Strokes:
    """What a guide shows. With `centre_lines`, a curve counts without its bevel and extrusion."""
    evaluated = obj.evaluated_get(depsgraph)
    if obj.type in _PENCILS:
        runs = [np.stack([run[:-1], run[1:]], axis=1) for run in _pencil_runs(evaluated)]
        return Strokes(
            np.zeros((0, 3, 3)), _in_world(np.concatenate([np.zeros((0, 2, 3)), *runs]), evaluated)
        )
    if obj.type not in _MESHES:
        raise PartitionError(
            f'"{obj.name}" cannot guide seams. Use a curve, text, a mesh or Grease Pencil strokes.'
        )
    if centre_lines and obj.type == "CURVE" and _has_body(obj.data):
        return _centre_lines(obj, evaluated)
    return _mesh_strokes(evaluated, evaluated)


def marked_edges(obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> Floats:
    """The edges of a mesh that are marked as seams, as (n, 2 ends, 3)."""
    if obj.type != "MESH":
        return np.zeros((0, 2, 3))
    evaluated = obj.evaluated_get(depsgraph)
    try:
        mesh = evaluated.to_mesh()
        marked = values_of(mesh.edges, "use_seam", 1, bool)
        return _in_world(_points(mesh)[values_of(mesh.edges, "vertices", 2)[marked]], evaluated)
    finally:
        evaluated.to_mesh_clear()


def _has_body(curve: bpy.types.Curve) -> bool:
    return bool(curve.bevel_depth or curve.extrude or curve.bevel_object)


def _centre_lines(obj: bpy.types.Object, placed: bpy.types.Object) -> Strokes:
    curve = obj.data.copy()
    curve.bevel_depth, curve.extrude, curve.bevel_object = 0, 0, None
    bare = bpy.data.objects.new(obj.name, curve)
    try:
        return _mesh_strokes(bare, placed)
    finally:
        bpy.data.batch_remove([bare, curve])


def _mesh_strokes(obj: bpy.types.Object, placed: bpy.types.Object) -> Strokes:
    try:
        if (mesh := obj.to_mesh()) is None:
            return Strokes(np.zeros((0, 3, 3)), np.zeros((0, 2, 3)))
        points, edges = _in_world(_points(mesh), placed), values_of(mesh.edges, "vertices", 2)
        loose = np.delete(edges, values_of(mesh.loops, "edge_index"), axis=0)
        return Strokes(points[values_of(mesh.loop_triangles, "vertices", 3)], points[loose])
    finally:
        obj.to_mesh_clear()


def _pencil_runs(obj: bpy.types.Object) -> Iterator[Floats]:
    """The strokes of the visible layers at the current frame. Blender 4.2 has the older Grease Pencil."""
    for layer in (layer for layer in obj.data.layers if not layer.hide):
        if obj.type == "GPENCIL":
            strokes = layer.active_frame.strokes if layer.active_frame else ()
            runs = [([point.co for point in stroke.points], stroke.use_cyclic) for stroke in strokes]
        else:
            frame = layer.current_frame()
            strokes = frame.drawing.strokes if frame and frame.drawing else ()
            place = layer.matrix_local
            runs = [
                ([place @ point.position for point in stroke.points], stroke.cyclic) for stroke in strokes
            ]
        yield from (np.array(run + run[:cyclic], dtype=float) for run, cyclic in runs if run)


def _points(mesh: bpy.types.Mesh) -> Floats:
    return values_of(mesh.vertices, "co", 3, np.float32).astype(float)


def _in_world(points: Floats, obj: bpy.types.Object) -> Floats:
    return moved(points, matrix_of(obj))
