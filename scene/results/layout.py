"""Laying pieces out, each on an outline of its bed.

Only delta transforms change, so putting the pieces back is exact and keeps the user's own moves.
"""

import math

import bpy
import numpy as np
import shapely
from mathutils import Matrix, Vector

from ...engine import Bound
from ...engine.fabrication import place_on_bed
from ...engine.geometry.parts import Floats
from .cuts import remove_objects
from .records import pieces_of
from .stored_bounds import bound_of

# From the middle of one bed to the next, as a multiple of the bed's size.
_PITCH = 1.1


def lay_out(cut: bpy.types.Collection, depsgraph: bpy.types.Depsgraph) -> None:
    """Lay the pieces flat in rows, in reading order, centred on where the shape is."""
    pieces = pieces_of(cut)
    if not pieces:
        return
    bound = bound_of(pieces[0])
    bed = bound.bed() if bound else None
    corners = [_corners(piece, depsgraph) for piece in pieces]
    turns, centres = zip(*(_placement(points, bound) for points in corners), strict=True)
    extents = [shapely.get_coordinates(bed)] if bed else [points[:, :2] for points in corners]
    cell = _PITCH * np.max([np.ptp(points, axis=0) for points in extents], axis=0)
    slots = _slots(len(pieces), cell) + np.mean([piece.location for piece in pieces], axis=0)

    cut.small_pieces.explode = 0
    for piece, turn, centre, slot in zip(pieces, turns, centres, slots, strict=True):
        _move(piece, Matrix.Translation(slot) @ Matrix.Rotation(turn, 4, "Z") @ Matrix.Translation(-centre))
    cut.small_pieces.laid_out = True
    if bed is not None:
        cut.small_pieces.beds = _bed_outlines(cut, shapely.get_coordinates(bed)[:-1], slots)


def put_back(cut: bpy.types.Collection) -> None:
    record = cut.small_pieces
    for piece in pieces_of(cut):
        piece.delta_location = piece.delta_rotation_euler = (0, 0, 0)
        piece.delta_rotation_quaternion = (1, 0, 0, 0)
    if record.beds is not None:
        remove_objects([record.beds])
    record.explode, record.laid_out = 0, False


def _corners(piece: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> Floats:
    """The piece as it is now, modifiers and scale included, in its own axes."""
    vertices = piece.evaluated_get(depsgraph).data.vertices if piece.type == "MESH" else ()
    if not vertices:
        return np.zeros((1, 3))
    points = np.empty(3 * len(vertices), dtype=np.float32)
    vertices.foreach_get("co", points)
    return points.reshape(-1, 3).astype(float) * piece.scale


def _placement(corners: Floats, bound: Bound | None) -> tuple[float, Vector]:
    """The turn that fits the bed, and the point of the piece that goes to the bed's middle."""
    hull = shapely.multipoints(corners[:, :2]).convex_hull
    floor = corners[:, 2].min()
    if not hull.area:
        return 0.0, Vector((*(corners.min(axis=0) + corners.max(axis=0))[:2] / 2, floor))
    placement = place_on_bed(hull, bound)
    return placement.angle, Vector((*placement.centre, floor))


def _slots(count: int, cell: Floats) -> Floats:
    columns = math.ceil(math.sqrt(1.5 * count))
    rows, places = np.divmod(np.arange(count), columns)
    slots = np.column_stack([places * cell[0], -rows * cell[1], np.zeros(count)])
    return slots - (slots.min(axis=0) + slots.max(axis=0)) / 2


def _move(piece: bpy.types.Object, target: Matrix) -> None:
    if piece.parent is not None:
        target = (piece.parent.matrix_world @ piece.matrix_parent_inverse).inverted_safe() @ target
    by_euler = piece.rotation_mode != "QUATERNION"
    own = piece.rotation_euler.to_quaternion() if by_euler else piece.rotation_quaternion.normalized()
    delta = target.to_quaternion() @ own.inverted()
    piece.delta_location = target.translation - piece.location
    piece.delta_rotation_quaternion = delta
    piece.delta_rotation_euler = delta.to_euler(piece.delta_rotation_euler.order)


def _bed_outlines(cut: bpy.types.Collection, ring: Floats, slots: Floats) -> bpy.types.Object:
    name, middle = f"{cut.small_pieces.title} beds", slots.mean(axis=0)
    vertices = (slots - middle)[:, None] + np.pad(ring, ((0, 0), (0, 1)))
    indices = np.arange(len(slots) * len(ring)).reshape(len(slots), -1)
    edges = np.stack([indices, np.roll(indices, -1, axis=1)], axis=-1)
    mesh = bpy.data.meshes.new(name)
    mesh.from_pydata(vertices.reshape(-1, 3).tolist(), edges.reshape(-1, 2).tolist(), [])
    beds = bpy.data.objects.new(name, mesh)
    beds.location, beds.hide_select, beds.hide_render = middle, True, True
    cut.objects.link(beds)
    return beds
