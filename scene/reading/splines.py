"""The outlines of filled or extruded curves and text. Blender's own fill cancels outlines that overlap."""

from contextlib import ExitStack

import bpy
import numpy as np

from ...engine import PartitionError
from ...engine.geometry.filling import fill_rings
from ...engine.geometry.parts import Floats
from ...engine.geometry.tracing import trace
from .meshes import MeshCopy, matrix_of, moved, shell_of
from .surface import Surface
from .tolerances import LEAN, OVERLAP, UNEVEN


def outlined(shown: Surface, evaluated: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> Surface:
    """The curve as lines, or as it is shown where it has more to it than a fill and an extrusion."""
    curve = evaluated.original.data
    if is_bevelled(curve):
        return shown
    if any(modifier.show_viewport for modifier in evaluated.modifiers):
        if is_filled(curve) and evaluated.type == "CURVE":
            _refuse_overlap(shown.name, spline_lines(evaluated, depsgraph)[0])
        return shown
    heights = shell_of(evaluated).vertices[:, 2]
    ribbon, owners = _ribbon(evaluated, depsgraph)
    characters = tuple(character for character, _ in owners)
    low, high = heights.min(), heights.max()
    level = np.minimum(heights - low, high - heights).max() <= UNEVEN * (high - low)
    lean = np.abs(ribbon.vertices[::2] - ribbon.vertices[1::2])
    if not level or (lean[:, :2].max(axis=1) > LEAN * lean[:, 2]).any():
        return shown
    outlines, matrix = _lower_edges(ribbon), matrix_of(evaluated)
    outlines.vertices[:, 2] = low
    bottom, top = moved(np.array([[0, 0, low], [0, 0, high]]), matrix)
    lines = tuple(outlines.lines(matrix))
    return Surface(
        shown.name,
        shown.axes,
        shown.rounding,
        lines=lines,
        rise=top - bottom,
        filled=is_filled(curve),
        glyphs=characters if evaluated.type == "FONT" and len(characters) == len(lines) else (),
    )


def is_bevelled(curve: bpy.types.Curve) -> bool:
    """Whether a profile runs along its splines."""
    if curve.bevel_mode == "OBJECT":
        return curve.bevel_object is not None
    return bool(curve.bevel_depth)


def is_filled(curve: bpy.types.Curve) -> bool:
    """Whether Blender fills its closed splines."""
    return bool(curve.dimensions == "2D" and curve.fill_mode != "NONE")


def spline_lines(
    evaluated: bpy.types.Object, depsgraph: bpy.types.Depsgraph
) -> tuple[list[Floats], list[tuple[int, int]]]:
    """The splines as lines in the object's plane, and the character and material slot of each."""
    ribbon, owners = _ribbon(evaluated, depsgraph)
    return [line[:, :2] for line in _lower_edges(ribbon).lines(np.eye(4))], owners


def _ribbon(
    evaluated: bpy.types.Object, depsgraph: bpy.types.Depsgraph
) -> tuple[MeshCopy, list[tuple[int, int]]]:
    """The splines extruded and unfilled, two vertices to a corner, and each one's character and slot.

    Without an extrusion Blender would ignore the curve's Offset.
    """
    original = evaluated.original
    with ExitStack() as cleanup:
        if original.type == "CURVE" and original.data.is_editmode:
            original.update_from_editmode()
            cleanup.callback(depsgraph.update)  # That call frees what was evaluated.
            curve = original.data.copy()
        else:
            cleanup.callback(evaluated.to_curve_clear)
            curve = evaluated.to_curve(depsgraph, apply_modifiers=not original.modifiers).copy()
        cleanup.callback(bpy.data.curves.remove, curve)
        curve.extrude, curve.bevel_depth, curve.bevel_object = curve.extrude or 1.0, 0.0, None
        if curve.dimensions == "2D":
            curve.fill_mode = "NONE"
        bare = bpy.data.objects.new("Outline", curve)
        cleanup.callback(bpy.data.objects.remove, bare)
        drawn = [spline for spline in curve.splines if spline.point_count_u > 1]
        return shell_of(bare), [(spline.character_index, spline.material_index) for spline in drawn]


def _lower_edges(ribbon: MeshCopy) -> MeshCopy:
    """One edge of each of the ribbon's quads, in the order and direction of its spline."""
    edges = np.sort(ribbon.corners[ribbon.corners % 2 == 0].reshape(-1, 2), axis=1)
    closing = edges[:, 1] - edges[:, 0] > 2
    edges[closing] = edges[closing, ::-1]
    none = np.empty(0, dtype=int)
    return MeshCopy(ribbon.vertices.copy(), none, none, edges[np.argsort(edges[:, 0], kind="stable")])


def _refuse_overlap(name: str, lines: list[Floats]) -> None:
    """Modifiers work on Blender's fill, so the overlaps that it cancels cannot be had back."""
    loops = [line for line in lines if (line[0] == line[-1]).all()]
    meant = trace(loops).shape
    if meant.symmetric_difference(fill_rings(loops, even_odd=True)).area > OVERLAP * meant.area:
        raise PartitionError(
            f'The outlines of "{name}" overlap, and Blender leaves gaps there before its modifiers. '
            "Turn the modifiers off, and use the curve's Extrude for a thickness."
        )
