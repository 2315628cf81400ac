"""Laying pieces out on outlines of their beds, as they are exported.

Only delta transforms change, so putting the pieces back is exact and keeps the user's own moves.
"""

import json
import math

import bpy
import numpy as np
import shapely
from mathutils import Matrix, Vector

from ...engine import PartitionError
from ...engine.basics.steps import Steps, within
from ...engine.geometry.parts import Floats, turned
from ...engine.nesting import Layout, Spot, check_layout, layout_of
from ..units import millimetres_per_unit
from .cuts import remove_objects
from .piece_sets import STORED_SLACK, ReadCut, nested_steps, read_cut_steps
from .read_back import ReadBack
from .records import assembled_matrix, objects_of, pieces_of

# From the middle of one bed to the next, as a multiple of the bed's size.
_PITCH = 1.1
# A piece whose normal leans less than this, in radians, still lies flat.
_LEVEL = 1e-4


def placing_steps(
    cut: bpy.types.Collection, depsgraph: bpy.types.Depsgraph, nesting: tuple[float, float] | None
) -> Steps[tuple[ReadCut, list[Spot], Layout | None]]:
    """Where each of the cut's objects goes: nested with this spacing and kerf, or on a bed of its own."""
    read = yield from within(read_cut_steps(pieces_of(cut), depsgraph, in_full=False), 0, 0.5)
    if nesting is not None:
        layout = yield from within(nested_steps(read, *nesting), 0.5, 1)
        return read, list(layout.spots), layout
    spots: list[Spot] = []
    for one in read.objects:
        placement = read.machine.place(one.piece.outline)
        x, y = (-turned(np.array(placement.centre), placement.angle)).tolist()
        spots.append(Spot(len(spots) + 1, placement.angle, (x, y)))
        yield 0.5 + len(spots) / len(read.objects) / 2
    return read, spots, None


def lay_out(read: ReadCut, spots: list[Spot], layout: Layout | None, scene: bpy.types.Scene) -> None:
    """Move the objects to their spots. The beds lie in rows, centred on where the shape is."""
    record, scale, bed = read.cut.small_pieces, millimetres_per_unit(scene), read.machine.outline
    laid = [spot.apply(one.piece.outline) for one, spot in zip(read.objects, spots, strict=True)]
    low, high = np.reshape(shapely.total_bounds(laid if bed is None else bed), (2, 2)) / scale
    middle = np.mean([one.obj.location for one in read.objects], axis=0)
    origins = _slots(max(spot.bed for spot in spots), _PITCH * (high - low)) + middle - (*(low + high) / 2, 0)
    record.explode = 0
    for one, spot in zip(read.objects, spots, strict=True):
        turn = np.array(Matrix.Rotation(spot.angle, 3, "Z"), dtype=float)
        _move(
            one.obj, turn @ one.axes.T, origins[spot.bed - 1] + (turn @ one.shift + (*spot.shift, 0)) / scale
        )
    record.laid_out = True
    if layout is not None:
        record.nested_beds, record.layout = json.dumps(origins.tolist()), json.dumps(layout.to_data())
    if bed is not None:
        rings = [shapely.get_coordinates(area)[:-1] / scale for area in (bed, *read.machine.excluded)]
        record.beds = _bed_outlines(read.cut, rings, origins)


def put_back(cut: bpy.types.Collection) -> None:
    record = cut.small_pieces
    for obj in objects_of(cut):
        obj.delta_location = obj.delta_rotation_euler = (0, 0, 0)
        obj.delta_rotation_quaternion = (1, 0, 0, 0)
    if record.beds is not None:
        remove_objects([record.beds])
    record.explode, record.laid_out, record.nested_beds = 0, False, ""


def shown_layout(read: ReadCut, depsgraph: bpy.types.Depsgraph, kerf: float) -> Layout:
    """The nested beds as they are in the scene, with any piece that the user has slid or turned on them."""
    scale, origins = (
        millimetres_per_unit(depsgraph.scene),
        np.array(json.loads(read.cut.small_pieces.nested_beds)),
    )
    spots = [_shown_spot(one, origins, read.machine.middle, scale) for one in read.objects]
    outlines = [piece.outline for piece in read.pieces.to_nest]
    assert read.machine.bound is not None, "only beds are nested"
    slack = STORED_SLACK * (read.machine.bound.span + scale * float(np.abs(origins).max()) / 8)
    # Unless the user has moved a piece, the layout that was stored has the same places without rounding.
    stored = Layout.from_data(json.loads(read.cut.small_pieces.layout)).spots
    for index, (outline, spot) in enumerate(zip(outlines, spots, strict=True)):
        corners = shapely.get_coordinates(spot.apply(outline.envelope))
        near = (known for known in stored if known.bed == spot.bed and math.dist(known.shift, spot.shift) < 1)
        for known in near:
            if np.abs(shapely.get_coordinates(known.apply(outline.envelope)) - corners).max() < slack:
                spots[index] = known
    if fault := check_layout(outlines, spots, read.machine, kerf, slack=slack):
        raise PartitionError(
            f"The beds cannot be made as they are laid out. {fault} Move the piece, or put the pieces back "
            "together and lay them out again."
        )
    return layout_of(outlines, spots, read.machine, kerf)


def _shown_spot(one: ReadBack, origins: Floats, bed_middle: Floats, scale: float) -> Spot:
    world = np.array(one.obj.matrix_world, dtype=float)
    turn = world[:3, :3] @ np.linalg.pinv(np.array(assembled_matrix(one.obj).to_3x3())) @ one.axes
    if math.hypot(turn[0, 2], turn[1, 2]) > _LEVEL or turn[2, 2] < 0:
        raise PartitionError(f'"{one.obj.name}" no longer lies flat on its bed. Lay the pieces out again.')
    angle = math.atan2(turn[1, 0], turn[0, 0])
    shifts = (world[:2, 3] - origins[:, :2]) * scale - turned(one.shift[:2], angle)
    middles = shifts + turned(shapely.get_coordinates(one.piece.outline.centroid), angle)
    bed = int(np.abs(middles - bed_middle).sum(axis=1).argmin())
    x, y = shifts[bed].tolist()
    return Spot(bed + 1, angle, (x, y))


def _slots(count: int, cell: Floats) -> Floats:
    columns = math.ceil(math.sqrt(1.5 * count))
    rows, places = np.divmod(np.arange(count), columns)
    slots = np.column_stack([places * cell[0], -rows * cell[1], np.zeros(count)])
    return np.asarray(slots - (slots.min(axis=0) + slots.max(axis=0)) / 2)


def _move(obj: bpy.types.Object, turn: Floats, place: Floats) -> None:
    """Turn the object about its origin, in the world's axes, and put that at `place`."""
    delta, location = Matrix(turn.tolist()).to_quaternion(), Vector(place)
    if obj.parent is not None:
        outer = obj.parent.matrix_world @ obj.matrix_parent_inverse
        delta = outer.to_quaternion().inverted() @ delta @ outer.to_quaternion()
        location = outer.inverted_safe() @ location
    obj.delta_location = location - obj.location
    obj.delta_rotation_quaternion = delta
    obj.delta_rotation_euler = delta.to_euler(obj.delta_rotation_euler.order)


def _bed_outlines(cut: bpy.types.Collection, rings: list[Floats], origins: Floats) -> bpy.types.Object:
    name, middle = f"{cut.small_pieces.title} beds", origins.mean(axis=0)
    vertices: list[list[float]] = []
    edges: list[list[int]] = []
    for ring in rings:
        indices = len(vertices) + np.arange(len(origins) * len(ring)).reshape(len(origins), -1)
        vertices += ((origins - middle)[:, None] + np.pad(ring, ((0, 0), (0, 1)))).reshape(-1, 3).tolist()
        edges += np.stack([indices, np.roll(indices, -1, axis=1)], axis=-1).reshape(-1, 2).tolist()
    mesh = bpy.data.meshes.new(name)
    mesh.from_pydata(vertices, edges, [])
    beds = bpy.data.objects.new(name, mesh)
    beds.location, beds.hide_select, beds.hide_render = middle, True, True
    cut.objects.link(beds)
    return beds
