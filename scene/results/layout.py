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
from ...engine.job.nesting import filaments_of
from ...engine.nesting import Layout, Spot, check_layout, layout_of
from ..drawings.display import displays_of
from ..units import millimetres_per_unit
from .beds import bed_outlines, bed_rings, slots
from .cuts import remove_marks, remove_objects
from .piece_sets import STORED_SLACK, ReadCut, nested_steps, read_cut_steps
from .read_back import ReadBack
from .records import assembled_matrix, objects_of, pieces_of

_COPY_OF = "small_pieces_copy_of"
# From the middle of one bed to the next, as a multiple of the bed's size.
_PITCH = 1.1
# A piece whose normal leans less than this, in radians, still lies flat.
_LEVEL = 1e-4


def placing_steps(
    cut: bpy.types.Collection, depsgraph: bpy.types.Depsgraph, nesting: tuple[float, float] | None
) -> Steps[tuple[ReadCut, list[Spot], Layout | None]]:
    """Where each of the cut's objects goes: nested with this spacing and kerf, or on a bed of its own."""
    read = yield from within(read_cut_steps(pieces_of(cut), depsgraph), 0, 0.5)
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
    record, scale, machine = read.cut.small_pieces, millimetres_per_unit(scene), read.machine
    objects = read.objects * (len(spots) // len(read.objects))
    beds = [bed_rings(machine, layout, bed + 1) for bed in range(max(spot.bed for spot in spots))]
    laid = [spot.apply(one.piece.outline) for one, spot in zip(objects, spots, strict=True)]
    low, high = (
        np.reshape(shapely.total_bounds([ring for rings in beds for ring in rings] or laid), (2, 2)) / scale
    )
    middle = np.mean([one.obj.location for one in read.objects], axis=0)
    origins = slots(len(beds), _PITCH * (high - low)) + middle - (*(low + high) / 2, 0)
    record.explode = 0
    if machine.outline is not None:
        record.beds = bed_outlines(read.cut, beds, origins, scale)
    for index, (one, spot) in enumerate(zip(objects, spots, strict=True)):
        turn = np.array(Matrix.Rotation(spot.angle, 3, "Z"), dtype=float)
        place = origins[spot.bed - 1] + (turn @ one.shift + (*spot.shift, 0)) / scale
        if index < len(read.objects):
            _move(one.obj, turn @ one.axes.T, place)
        else:
            _add_copy(one, index // len(read.objects), turn @ one.axes.T, place)
    record.laid_out = True
    if layout is not None:
        record.nested_beds, record.layout = json.dumps(origins.tolist()), json.dumps(layout.to_data())


def put_back(cut: bpy.types.Collection) -> None:
    record = cut.small_pieces
    for obj in objects_of(cut):
        obj.delta_location = obj.delta_rotation_euler = (0, 0, 0)
        obj.delta_rotation_quaternion = (1, 0, 0, 0)
    if record.beds is not None:
        remove_marks({record.beds})
        remove_objects([record.beds])
    record.explode, record.laid_out, record.nested_beds = 0, False, ""


def shown_layout(read: ReadCut, depsgraph: bpy.types.Depsgraph, kerf: float) -> Layout:
    """The nested beds as they are in the scene, with any piece that the user has slid or turned on them."""
    scale, origins = (
        millimetres_per_unit(depsgraph.scene),
        np.array(json.loads(read.cut.small_pieces.nested_beds)),
    )
    known = Layout.from_data(json.loads(read.cut.small_pieces.layout))
    middles = np.array(
        [bed_rings(read.machine, known, bed + 1)[0].centroid.coords[0] for bed in range(len(origins))]
    )
    shown = [(one, one.obj) for one in read.objects]
    copies = (
        {obj[_COPY_OF]: obj for obj in displays_of(beds) if _COPY_OF in obj}
        if (beds := read.cut.small_pieces.beds)
        else {}
    )
    for copy in range(1, read.pieces.copies):
        shown += [(one, copies.get(_copy_name(one, copy))) for one in read.objects]
    if not all(obj for _, obj in shown):
        raise PartitionError("A copy has been deleted from its bed. Lay the pieces out again.")
    spots = [_shown_spot(one, obj, origins, middles, scale) for one, obj in shown]
    outlines = [piece.outline for piece in read.pieces.to_nest]
    assert read.machine.bound is not None, "only beds are nested"
    slack = STORED_SLACK * (read.machine.bound.span + scale * float(np.abs(origins).max()) / 8)
    # Unless the user has moved a piece, the layout that was stored has the same places without rounding.
    for index, (outline, spot) in enumerate(zip(outlines, spots, strict=True)):
        corners = shapely.get_coordinates(spot.apply(outline.envelope))
        for old in (
            old for old in known.spots if old.bed == spot.bed and math.dist(old.shift, spot.shift) < 1
        ):
            if np.abs(shapely.get_coordinates(old.apply(outline.envelope)) - corners).max() < slack:
                spots[index] = old
    if fault := check_layout(outlines, spots, read.machine, kerf, slack=slack, stock=known.stock):
        raise PartitionError(
            f"The beds cannot be made as they are laid out. {fault} Move the piece, or put the pieces back "
            "together and lay them out again."
        )
    filaments = filaments_of(read.pieces)
    return layout_of(outlines, spots, read.machine, kerf, stock=known.stock, filaments=filaments)


def _shown_spot(
    one: ReadBack, obj: bpy.types.Object, origins: Floats, bed_middles: Floats, scale: float
) -> Spot:
    """Where `obj` lies, which is the piece or a copy of it."""
    world = np.array(obj.matrix_world, dtype=float)
    turn = world[:3, :3] @ np.linalg.pinv(np.array(assembled_matrix(one.obj).to_3x3())) @ one.axes
    if math.hypot(turn[0, 2], turn[1, 2]) > _LEVEL or turn[2, 2] < 0:
        raise PartitionError(f'"{obj.name}" no longer lies flat on its bed. Lay the pieces out again.')
    angle = math.atan2(turn[1, 0], turn[0, 0])
    shifts = (world[:2, 3] - origins[:, :2]) * scale - turned(one.shift[:2], angle)
    middles = shifts + turned(shapely.get_coordinates(one.piece.outline.centroid), angle)
    bed = int(np.abs(middles - bed_middles).sum(axis=1).argmin())
    x, y = shifts[bed].tolist()
    return Spot(bed + 1, angle, (x, y))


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


def _add_copy(one: ReadBack, copy: int, turn: Floats, place: Floats) -> None:
    """A further copy of a piece, which lasts as long as the beds. `turn` and `place` are as for `_move`."""
    cut = one.obj.small_pieces.cut
    obj, beds = bpy.data.objects.new(f"{one.obj.name} copy {copy + 1}", one.obj.data), cut.small_pieces.beds
    obj.small_pieces_drawing.is_display, obj[_COPY_OF], obj.parent = True, _copy_name(one, copy), beds
    basis = Matrix(turn.tolist()) @ assembled_matrix(one.obj).to_3x3()
    obj.matrix_basis = Matrix.Translation(Vector(place) - beds.location) @ basis.to_4x4()
    cut.objects.link(obj)


def _copy_name(one: ReadBack, copy: int) -> str:
    return f"{one.obj.small_pieces.is_key} {one.obj.small_pieces.number} {copy}"
