"""Edit Seams. The strip is 500 mm long, and a piece may take 220 mm of it."""

import bpy
import numpy as np
import pytest
import shapely
from scenes import add, cut, outline, record, reopen, select, snapshot, world_points

from small_pieces.scene import overlay
from small_pieces.scene.editing import watching

STRIP = shapely.box(0, 0, 0.5, 0.1)


@pytest.fixture(autouse=True)
def strip(blender):
    yield add(STRIP, "Strip")
    watching.findings.clear()
    overlay.clear()


def move_first_seam(x):
    bpy.ops.object.mode_set(mode="OBJECT")
    for vertex in sorted(bpy.context.object.data.vertices, key=lambda vertex: vertex.co.x)[:2]:
        vertex.co.x = x
    bpy.ops.object.mode_set(mode="EDIT")


def red_area():
    """In square millimetres, as the viewport draws it."""
    watching.check()
    red = [points for points, (r, g, *_) in overlay.shown["seams"] if r > 0.9 and g < 0.2]
    return round(1e6 * sum(shapely.area(shapely.polygons(points[..., :2])).sum() for points in red))


def apply():
    assert bpy.ops.small_pieces.edit_seams() == {"FINISHED"}
    return sorted(bpy.context.selected_objects, key=lambda obj: obj.small_pieces.number)


def ends(pieces):
    return sorted(round(1000 * outline(piece).bounds[2]) for piece in pieces)


@pytest.mark.parametrize("turn", [0, 0.7])
def test_applying_unedited_seams_changes_nothing_also_after_reopening(blender, strip, tmp_path, turn):
    strip.rotation_euler = (turn, 0, 2 * turn)
    before = [world_points(piece) for piece in cut(joint="DOVETAIL", labels=True, thickness=0.004)]
    names = snapshot()[0]
    blender.ops.small_pieces.edit_seams()
    assert blender.context.mode == "EDIT_MESH" and len(blender.context.object.data.edges) == 2
    reopen(tmp_path)
    assert red_area() == 0
    pieces = apply()
    assert all(np.array_equal(world_points(piece), old) for piece, old in zip(pieces, before, strict=True))
    assert not any(piece.small_pieces.changed for piece in pieces) and snapshot()[0] == names


def test_a_piece_is_red_while_it_is_too_large_and_only_the_moved_seam_changes(blender):
    last = ends(cut(goal="TIDY"))[1]
    blender.ops.small_pieces.edit_seams()
    move_first_seam(0.25)
    assert red_area() == 250 * 100 and "1 too large" in str(watching.findings)
    move_first_seam(0.2)
    assert red_area() == 0
    pieces = apply()
    assert ends(pieces) == [200, last, 500]
    assert [piece.small_pieces.changed for piece in pieces] == [True, True, False]
    watching.check()
    assert not overlay.shown


def test_a_piece_that_is_too_large_is_cut_further(blender):
    cut(goal="TIDY")
    blender.ops.small_pieces.edit_seams()
    move_first_seam(0.25)
    pieces = apply()
    assert len(pieces) == 4 and 250 in ends(pieces)


def test_a_piece_that_just_fits_beside_the_tower_is_not_red(blender):
    layers = [add(shapely.box(0, 0, 0.6, 0.1), "Board"), add(shapely.box(0, 0.04, 0.6, 0.06), "Stripe")]
    for height, layer in enumerate(layers):
        layer.modifiers.new("Solidify", "SOLIDIFY").thickness, layer.location.z = 0.002, 0.002 * height
        layer.data.materials.append(blender.data.materials.new(layer.name))
    select(*layers)
    assert len(cut(width=0.3, height=0.3, tower=0.06, keep_details=False)) == 2
    blender.ops.small_pieces.edit_seams()
    assert red_area() == 0


def test_a_crossed_zone_shows(blender, strip):
    add(shapely.box(0.19, 0.04, 0.21, 0.06), "Logo")
    select(strip)
    cut(avoid="Logo", goal="TIDY")
    blender.ops.small_pieces.edit_seams()
    move_first_seam(0.2)
    watching.check()
    assert "1 zone crossed" in str(watching.findings)


def test_discarding_leaves_all_as_it_was(blender):
    select(*cut())
    before = snapshot()
    blender.ops.small_pieces.edit_seams()
    move_first_seam(0.1)
    blender.ops.small_pieces.discard_seams()
    assert snapshot() == before


def test_a_deleted_editor_is_named_and_the_pieces_come_back(blender):
    count = len(cut())
    blender.ops.small_pieces.edit_seams()
    blender.ops.object.mode_set(mode="OBJECT")
    blender.ops.object.delete()
    with pytest.raises(RuntimeError, match="discard the edits"):
        apply()
    blender.ops.small_pieces.discard_seams()
    assert len(blender.context.selected_objects) == count


@pytest.mark.parametrize("arguments", [{"bound": "AREA"}, {"count": 3}])
def test_seams_that_no_size_has_set_are_not_edited(blender, arguments):
    assert not record(cut(**arguments)[0]).editing
    with pytest.raises(RuntimeError, match="Only the search"):
        blender.ops.small_pieces.edit_seams()
