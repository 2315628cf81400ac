import string
from itertools import pairwise

import bpy
import numpy as np
import pytest
import shapely
from forms import (
    HOLE,
    OUTER,
    SIGN,
    assert_reads_as_sign,
    assert_same,
    clean,
    converted,
    corners,
    curve,
    in_world,
    read,
    select,
    text,
)
from shapely import Point, Polygon, affinity, box

from small_pieces.engine import PartitionError
from small_pieces.scene.reading import NotCoplanarError

pytestmark = pytest.mark.usefixtures("blender")


def blenders_fill(obj):
    """The union of the faces that Blender itself makes."""
    data = converted(obj).data
    faces = [Polygon([data.vertices[index].co[:2] for index in face.vertices]) for face in data.polygons]
    return shapely.union_all([face for face in faces if face.area])


@pytest.mark.parametrize("kind", ["POLY", "BEZIER", "NURBS"])
@pytest.mark.parametrize("options", [{}, {"filled": False}, {"dimensions": "3D"}])
@pytest.mark.parametrize("hole", [HOLE, HOLE[::-1]])
def test_every_kind_of_spline(kind, options, hole):
    assert_reads_as_sign(curve(OUTER, hole, kind=kind, **options))


@pytest.mark.parametrize("kind", ["bezier", "nurbs"])
@pytest.mark.parametrize("offset", [0, 0.1])
def test_round_curves_are_what_blender_shows(kind, offset):
    getattr(bpy.ops.curve, f"primitive_{kind}_circle_add")()
    obj = bpy.context.object
    obj.data.dimensions, obj.data.fill_mode, obj.data.offset = "2D", "BOTH", offset
    assert_same(in_world(read(obj)), blenders_fill(obj))


def test_a_3d_curve_standing_upright():
    assert_reads_as_sign(curve(*([(x, 0, y) for x, y in loop] for loop in (OUTER, HOLE)), dimensions="3D"))


def test_a_3d_curve_that_is_not_flat():
    with pytest.raises(PartitionError, match="not flat"):
        read(curve([(0, 0, 0), (1, 0, 0.3), (1, 1, 0), (0, 1, 0.3)], dimensions="3D"))


@pytest.mark.parametrize("gap", [0, 1e-5])
@pytest.mark.parametrize("cyclic_hole", [False, True])
def test_ends_that_meet(gap, cyclic_hole):
    obj = curve([*OUTER, (0, gap)], [*HOLE, HOLE[0]], cyclic=False)
    obj.data.splines[1].use_cyclic_u = cyclic_hole
    assert_reads_as_sign(obj)


def test_loose_segments_in_objects_of_their_own():
    sides = [
        side[:: (-1) ** i] for loop in (OUTER, HOLE) for i, side in enumerate(pairwise([*loop, loop[0]]))
    ]
    assert_reads_as_sign(*(curve(side, cyclic=False) for side in sides))


@pytest.mark.parametrize("outer", [[*OUTER, (0, 0.01)], OUTER])
def test_an_open_outline_is_not_read_as_its_hole(outer):
    with pytest.raises(PartitionError, match="not closed"):
        read(curve(outer, [*HOLE, HOLE[0]], cyclic=False))


def test_an_open_curve():
    with pytest.raises(PartitionError, match="closed"):
        read(curve(OUTER[:3], cyclic=False))


def test_a_stray_line_is_reported():
    obj = curve([*OUTER, OUTER[0]], [*HOLE, HOLE[0]], [(0.5, 0.1), (0.9, 0.1)], cyclic=False)
    assert_reads_as_sign(obj, warning="1 open line")


def test_nested_holes_and_islands():
    squares = [box(-size, -size, size, size) for size in (3, 5, 1, 4, 2)]
    outline = read(curve(*map(corners, squares)))
    assert outline.shape.area == 4 * (25 - 16 + 9 - 4 + 1)
    assert len(outline.shape.geoms) == 3


@pytest.mark.parametrize("direction", [1, -1])
def test_overlapping_letters_are_joined(direction):
    letters = [Point(x, 0).buffer(1, 6) - Point(x, 0).buffer(0.6, 6) for x in (0, 1.3)]
    loops = [ring.coords[:-1] for letter in letters for ring in (letter.exterior, *letter.interiors)]
    outline = read(curve(*loops[:2], *(loop[::direction] for loop in loops[2:])))
    assert_same(in_world(outline), shapely.union_all(letters))
    assert "cross were joined" in outline.warnings[0]


def test_doubled_splines():
    assert_reads_as_sign(curve(OUTER, HOLE, OUTER[::-1], HOLE))


def test_a_hole_that_touches_the_outline():
    notch = [(0.53, 0.345), (0.4, 0.2), (0.5, 0.2)]
    assert in_world(read(curve(OUTER, notch))).area == pytest.approx(
        Polygon(OUTER).area - Polygon(notch).area
    )


def test_self_crossing_outlines():
    star = [(np.sin(turn), np.cos(turn)) for turn in np.arange(5) * 0.8 * np.pi]
    assert [len(island.interiors) for island in read(curve(star)).shape.geoms] == [0]
    eight = read(curve([(0, 0), (2, 2), (2, 0), (0, 2)]))
    assert eight.shape.area == pytest.approx(2)
    assert "cross" in eight.warnings[0]


def test_every_glyph_is_what_blender_shows():
    obj = text("\n".join(" ".join(row) for row in (string.ascii_letters, string.digits + "%&@#$?ÄØéß®")))
    outline = read(obj)
    assert_same(in_world(outline), blenders_fill(obj), within=1e-3)
    assert not outline.warnings


@pytest.mark.parametrize("underline", [False, True])
def test_crowded_text_is_joined(underline):
    obj = text("good")
    obj.data.space_character = 0.65
    for letter in obj.data.body_format:
        letter.use_underline = underline
    outline = read(obj)
    assert in_world(outline).symmetric_difference(blenders_fill(obj)).area < 1e-4
    assert len(outline.shape.geoms) == 1


@pytest.mark.parametrize("fill", ["BOTH", "NONE"])
def test_a_dot_within_a_letter_makes_no_hole(fill):
    obj = text("\N{FULL BLOCK}.")
    obj.data.space_character, obj.data.fill_mode = 0.2, fill
    assert_same(read(obj).shape, read(text("\N{FULL BLOCK}")).shape)


@pytest.mark.parametrize("offset", [0.012, 0.02])
def test_bold_text_has_nothing_to_report(offset):
    obj = text("BAKERY")
    thin = read(obj).shape
    obj.data.offset = offset
    outline = read(obj)
    assert outline.shape.area == pytest.approx(thin.area + offset * thin.length, rel=0.03)
    assert not outline.warnings


def test_empty_text():
    with pytest.raises(PartitionError, match="no area"):
        read(text(" "))


@pytest.mark.parametrize("filled", [False, True])
def test_curve_with_a_modifier(filled):
    obj = curve(OUTER, HOLE, filled=filled)
    obj.modifiers.new("Array", "ARRAY").relative_offset_displace = (2, 0, 0)
    assert_same(read(obj).shape, SIGN | affinity.translate(SIGN, 1.32))


def test_a_modifier_on_outlines_that_overlap_is_refused():
    obj = curve(corners(box(0, 0, 2, 2)), corners(box(1, 1, 3, 3)))
    obj.modifiers.new("Array", "ARRAY")
    with pytest.raises(PartitionError, match="overlap"):
        read(obj)


def test_edits_not_yet_left_are_read():
    obj = curve(*(np.array(loop) / 2 for loop in (OUTER, HOLE)))
    select(obj)
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.curve.select_all(action="SELECT")
    bpy.ops.transform.resize(value=(2, 2, 2))
    assert_reads_as_sign(obj)


def test_a_hole_in_an_object_of_its_own():
    assert_reads_as_sign(curve(OUTER, filled=False), curve(HOLE, filled=False))


def test_a_mesh_and_a_curve_as_one_shape():
    right = curve(corners(affinity.translate(SIGN & box(0.35, 0, 1, 1), -7)))
    right.location.x = 7
    assert_reads_as_sign(clean(SIGN & box(0, 0, 0.35, 1)), right)


def test_objects_in_different_planes():
    raised = clean()
    raised.location.z = 0.1
    with pytest.raises(NotCoplanarError):
        read(clean(), raised)
