"""Piece objects as they are now, with edits and modifiers, as what the writers take."""

from dataclasses import replace

import bpy
import numpy as np
import shapely
from mathutils import Euler

from ...engine import PartitionError
from ...engine.fabrication import Labels, place_label
from ...engine.fabrication.plates import facing_axes, plate
from ...engine.formats import Exported, ExportPiece, PieceSet, export
from ...engine.geometry.parts import Floats, Indices
from ..units import millimetres_per_unit, typed
from .records import assembled_matrix, is_piece, neighbours_of
from .stored_bounds import bound_of


def export_selection(
    context: bpy.types.Context, directory: str, file_format: str, *, kerf: float, overwrite: bool
) -> tuple[int, Exported]:
    """Write the selected pieces, and say how many they were. `kerf` is in Blender units."""
    chosen = _selected_cuts(context)
    if not directory.strip():
        raise PartitionError("No folder is chosen. Choose one to export to.")
    if directory.startswith("//") and not bpy.data.filepath:
        raise PartitionError("The folder is relative to this file, which is not saved. Save it first.")
    scale, depsgraph = millimetres_per_unit(context.scene), context.evaluated_depsgraph_get()
    sets = [_piece_set(objects, depsgraph, scale) for objects in chosen]
    folder = bpy.path.abspath(directory)
    done = export(sets, folder, [file_format], kerf=typed(kerf) * scale, overwrite=overwrite)
    return sum(len(group.pieces) for group in sets), done


def _selected_cuts(context: bpy.types.Context) -> list[list[bpy.types.Object]]:
    """The selected pieces of each cut, by number."""
    cuts: dict[bpy.types.Collection, list[bpy.types.Object]] = {}
    pieces = filter(is_piece, context.selected_objects)
    for piece in sorted(pieces, key=lambda obj: (obj.small_pieces.number, obj.name)):
        cuts.setdefault(piece.small_pieces.cut, []).append(piece)
    if not cuts:
        raise PartitionError("No piece is selected. Partition a shape, or select the pieces to export.")
    return [cuts[cut] for cut in sorted(cuts, key=lambda cut: cut.name)]


def _piece_set(objects: list[bpy.types.Object], depsgraph: bpy.types.Depsgraph, scale: float) -> PieceSet:
    record, bound = objects[0].small_pieces.cut.small_pieces, bound_of(objects[0])
    labels = Labels(typed(record.label_height) * scale, 0.0) if record.labels else None
    # If the whole assembly was scaled or mirrored, so were the places of its pieces.
    spread = np.median([_stretch(obj) for obj in objects], axis=0)
    pieces = [_piece(obj, depsgraph, scale, spread) for obj in objects]
    if labels is not None:
        pieces = [replace(piece, label=place_label(piece.outline, piece.number, labels)) for piece in pieces]
    return PieceSet(record.title, tuple(pieces), bound.scaled(scale) if bound else None)


def _piece(
    obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph, scale: float, spread: Floats
) -> ExportPiece:
    record, matrix = obj.small_pieces, np.array(assembled_matrix(obj).to_3x3(), dtype=float)
    vertices, triangles = _triangles(obj, depsgraph)
    vertices = scale * vertices @ matrix.T
    # Once its rotation is applied, an object's own axes no longer tell how the piece lies.
    as_cut = np.array(Euler(record.cut.small_pieces.rotation).to_matrix(), dtype=float)
    unturned = np.allclose(matrix, np.diag(np.diag(matrix))) and (np.diag(matrix) > 0).all()
    axes = facing_axes(vertices, triangles, [as_cut, matrix] if unturned else [matrix])
    found = plate(vertices @ axes, triangles)
    if found is None:
        raise PartitionError(f'"{obj.name}" has no faces. Deselect it, or partition again.')
    shift = scale * spread * np.array(record.origin) - _anchor(found.outline)
    outline = shapely.transform(found.outline, lambda points: points + shift)
    mesh = found.mesh and replace(found.mesh, origin=np.append(shift, 0.0))
    return ExportPiece(obj.name, record.number, outline, neighbours_of(obj), mesh)


def _stretch(obj: bpy.types.Object) -> tuple[float, float]:
    """The scale along x and y in `facing_axes`, which keeps x and shows a mirroring in y."""
    matrix = assembled_matrix(obj).to_3x3()
    return matrix.col[0].length, matrix.col[1].length * (-1 if matrix.is_negative else 1)


def _anchor(outline: shapely.Geometry) -> Floats:
    """The point that was the piece's middle: its origin, unless the user has moved that far off."""
    corners = np.reshape(outline.bounds, (2, 2))
    middle = corners.mean(axis=0)
    return np.asarray(middle * (np.abs(middle) > np.ptp(corners, axis=0) / 8).any())


def _triangles(obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> tuple[Floats, Indices]:
    evaluated = obj.evaluated_get(depsgraph)
    mesh = evaluated.to_mesh()
    if mesh is None:
        return np.zeros((0, 3)), np.zeros((0, 3), dtype=np.int32)
    try:
        vertices = np.empty(3 * len(mesh.vertices), dtype=np.float32)
        triangles = np.empty(3 * len(mesh.loop_triangles), dtype=np.int32)
        mesh.vertices.foreach_get("co", vertices)
        mesh.loop_triangles.foreach_get("vertices", triangles)
    finally:
        evaluated.to_mesh_clear()
    return vertices.reshape(-1, 3).astype(float), triangles.reshape(-1, 3)
