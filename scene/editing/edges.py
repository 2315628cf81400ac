"""Seam lines as a mesh of edges, and back. The mesh's own coordinates are the design's, in Blender units."""

from collections.abc import Sequence

import bmesh
import bpy
import numpy as np
from shapely import LineString

from ...engine import PartitionError
from ...engine.geometry.filling import segments_of
from ...engine.geometry.loops import points_of
from ..units import millimetres_per_unit


def edge_mesh(name: str, lines: Sequence[LineString], scale: float) -> bpy.types.Mesh:
    """A new mesh in which lines that meet share a vertex. `scale` is millimetres per unit."""
    ends = segments_of(points_of(np.array(lines, dtype=object))).reshape(-1, 2)
    points, index = np.unique(ends, axis=0, return_inverse=True)
    mesh = bpy.data.meshes.new(name)
    mesh.from_pydata(np.pad(points / scale, ((0, 0), (0, 1))).tolist(), index.reshape(-1, 2).tolist(), [])
    return mesh


def edited_lines(cut: bpy.types.Collection) -> dict[str, list[LineString]]:
    """The edges as they now are, in millimetres, under the name of the section that they belong to."""
    editor = cut.small_pieces.editor
    if editor is None or not editor.users_collection or editor.type != "MESH":
        raise PartitionError("The object with the seams has been deleted. Undo that, or discard the edits.")
    mesh = bmesh.from_edit_mesh(editor.data).copy() if editor.data.is_editmode else bmesh.new()
    if not editor.data.is_editmode:
        mesh.from_mesh(editor.data)
    ends = np.array([[end.co[:2] for end in edge.verts] for edge in mesh.edges]).reshape(-1, 2, 2)
    mesh.free()
    if not np.isfinite(ends).all():
        raise PartitionError("A point of the seams is not a finite number. Delete or move it.")
    ends = ends[(ends[:, 0] != ends[:, 1]).any(axis=1)] * millimetres_per_unit(bpy.context.scene)
    return {cut.small_pieces.section: [LineString(pair) for pair in ends]}
