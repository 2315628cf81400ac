"""Cutting again after a change of the design or the settings."""

import json

import numpy as np
import pytest
import shapely
import shapes
from keeping_jobs import BOARD, DOVETAIL, GRID, Made, again, cut, dragged
from shapely import LineString, Point, affinity, box

from small_pieces.engine import AlignedBox, Partition, PartitionError, RotatedBox
from small_pieces.engine.artwork import Mark
from small_pieces.engine.fabrication import Joints, Labels, assemble
from small_pieces.engine.keeping import keep, read_kept, recut_steps, write_kept

KEY = Joints("key", 8, 0.2)


@pytest.fixture(scope="module")
def board():
    """Pieces 1 to 3 above 4 to 6, each 200 x 180."""
    return cut(seams=GRID)


def differing(one, other):
    """The numbers whose meshes are not the same to the last bit."""
    before, after = one.bodies(), other.bodies()
    return tuple(number for number in after if before.get(number) != after[number])


@pytest.mark.parametrize("joints", [None, DOVETAIL, KEY], ids=str)
def test_nothing_changes_without_a_change(joints):
    oval = affinity.scale(Point(0, 0).buffer(300), 1.2, 0.7)
    first = cut(oval, joints)
    for second in (again(first, oval, joints), again(first, oval, joints, edited=dragged(first))):
        assert second.assembly == first.assembly and second.partition.summary == first.partition.summary
        assert second.kept.changed == second.kept.removed == second.warnings == ()


def test_a_hole_changes_only_its_piece(board):
    second = again(board, BOARD - Point(300, 300).buffer(4))
    assert second.kept.changed == differing(board, second) == (2,) and second.warnings == ()


def test_a_hole_in_a_joint_changes_both_its_pieces(board):
    second = again(board, BOARD - Point(204, 270).buffer(2) - Point(196, 270).buffer(2))
    assert second.kept.changed == differing(board, second) == (1, 2)
    assert 2 in second.parts[1].joined_to


@pytest.mark.parametrize("is_zone", [True, False])
def test_a_seam_leaves_a_new_zone_or_hole(board, is_zone):
    area = Point(200, 300).buffer(10)
    second = again(board, avoid=area) if is_zone else again(board, BOARD - area)
    assert any(shapely.Polygon(part.outline.exterior).contains(area) for part in second.assembly.parts)
    assert {1, 2} <= set(second.kept.changed) and {4, 6}.isdisjoint(differing(board, second))
    assert second.kept.changed == differing(board, second) and second.warnings == ()


def test_a_seam_that_crossed_a_zone_before_stays():
    first = cut(seams=GRID, avoid=(zone := box(190, 290, 210, 310)))
    second = again(first, avoid=zone)
    assert second.kept.changed == () and second.warnings == first.warnings != ()


def test_a_changed_letter_changes_its_piece(board):
    def marks(x):
        return [[Mark("", "#ff0000", box(x, 50, x + 5, 60))] * (number == 4) for number in range(1, 7)]

    first = cut(seams=GRID, marks=marks(50))
    assert again(first, marks=marks(50)).kept.changed == () and again(
        first, marks=marks(50.5)
    ).kept.changed == (4,)


@pytest.mark.parametrize("more", [20, 130])
def test_seams_are_led_on_where_the_outline_grows(board, more):
    second = again(board, box(0, 0, 600 + more, 360))
    assert second.kept.changed == differing(board, second) == ((3, 6) if more == 20 else (3, 6, 7, 8))
    assert second.warnings == () and all(part.held for part in second.assembly.parts)


def test_an_outline_that_grows_past_the_origin_is_recognised(board):
    grown = affinity.translate(BOARD | box(-17.3, 40, 0, 100), 17.3)
    second = again(board, grown)
    assert second.kept.changed == differing(board, second) == (4,)


def test_zones_tell_on_which_side_a_board_has_grown():
    first = cut(seams=GRID, avoid=box(20, 20, 60, 60))
    assert again(first, box(0, 0, 620, 360), avoid=box(40, 20, 80, 60)).kept.changed == (1, 4)


def test_pieces_go_with_the_outline_and_their_numbers_are_not_given_again(board):
    second = again(board, box(0, 0, 402, 360))
    assert (
        list(second.parts) == [1, 2, 4, 5] and second.kept.removed == (3, 6) and second.kept.changed == (2, 5)
    )
    assert set(again(second).parts) == {1, 2, 4, 5, 7, 8}


def test_other_joints_or_labels_keep_the_seams(board):
    for second in (again(board, joints=KEY), again(board, joints=None), again(board, labels=Labels(6, 0.4))):
        assert second.kept.changed == differing(board, second) == (1, 2, 3, 4, 5, 6)
        assert shapely.MultiLineString(second.kept.seams).equals(shapely.MultiLineString(GRID))


def test_a_new_drawn_seam_cuts_only_its_piece(board):
    second = again(board, seams=[*GRID, LineString([(0, 300), (60, 360)])])
    assert second.kept.changed == differing(board, second) == (1, 7) and second.warnings == ()


def test_a_locked_piece_keeps_its_joints_and_its_neighbours_match_them(board):
    second = again(board, joints=Joints("puzzle", 10, 0.2), labels=None, locked=[2])
    assert second.kept.changed == differing(board, second) == (1, 3, 4, 5, 6) and second.warnings == ()
    for number in (1, 3, 5):
        assert second.parts[number].outline.distance(second.parts[2].outline) == pytest.approx(0.2)
    assert second.parts[2].joined_to == (1, 3, 5)


def test_a_change_within_a_locked_piece_is_said_until_it_is_unlocked(board):
    drilled = BOARD - Point(300, 300).buffer(4)
    second = again(again(board, drilled, locked=[2]), drilled)
    (warning,) = second.warnings
    assert "locked piece 2" in warning and second.kept.changed == differing(board, second) == ()
    assert again(second, drilled, locked=[]).kept.changed == (2,)


def test_new_material_beside_a_locked_piece_is_a_piece_of_its_own(board):
    second = again(board, BOARD | box(230, 360, 370, 420), locked=[2])
    assert second.kept.changed == differing(board, second) == (7,)
    assert [warning[:22] for warning in second.warnings] == ["No joint holds piece 7"]


def test_a_locked_piece_that_the_bed_cannot_hold_is_refused(board):
    with pytest.raises(PartitionError, match="too small for the locked piece 2"):
        again(board, bed=RotatedBox(150), locked=[2])


def test_an_exact_fit_in_float32_stays_one():
    shape, options = box(0, 0, 660.0001, 440), {"bed": AlignedBox(220), "joints": KEY, "slack": 1e-6}
    first = cut(shape, **options)
    assert again(first, shape, **options).kept.changed == ()


@pytest.mark.parametrize("other", [Point(300, 180).buffer(250), box(0, 0, 1500, 400)], ids=["disc", "plank"])
def test_the_cut_of_another_design_is_refused(board, other):
    with pytest.raises(PartitionError, match="another design"):
        board.kept.aligned(other)


def test_a_damaged_or_later_file_is_refused(board):
    text = write_kept({"": board.kept})
    for damaged in ("", "[]", b"\xff", text[:-40], text.replace('"number":2', '"number":9'), '{"format":1}'):
        with pytest.raises(PartitionError, match="damaged"):
            read_kept(damaged)
    with pytest.raises(PartitionError, match="later release"):
        read_kept(json.dumps(json.loads(text) | {"version": 2}))


@pytest.mark.parametrize("seed", range(8))
def test_a_random_change_leaves_the_far_pieces_alone(seed):
    shape, rng = affinity.scale(shapes.random_shape(seed), 6, 6, origin=(0, 0)), np.random.default_rng(seed)
    joints = (DOVETAIL, KEY)[seed % 2]
    first = cut(shape, joints)
    spot = shape.boundary.interpolate(rng.random(), normalized=True).buffer(rng.uniform(5, 40))
    second = again(first, shape | spot if seed % 4 < 2 else shape - spot, joints)
    touched = [part for part in first.assembly.parts if part.outline.dwithin(spot, 10)]
    near = {number for part in touched for number in (part.number, *part.neighbours)}
    assert set(differing(first, second)) & set(first.parts) <= near
    assert second.kept.changed == differing(first, second) != ()


def test_a_piece_that_fills_the_bed_exactly_stays_whole_in_an_outline_that_was_rounded():
    shape, options = box(0, 0, 440, 220), {"bed": AlignedBox(220), "joints": None}
    kept = cut(shape, **options).kept
    *_, last = recut_steps(kept, box(0, 0, 440.0001, 220), options["bed"], None)
    assert len(last.best.pieces) == 2


@pytest.mark.parametrize("turn", [10, 25, 40])
def test_a_hole_across_the_seam_of_a_locked_piece_leaves_its_neighbour_no_spike(turn):
    shape, seam, hole = (
        affinity.rotate(one, turn, (0, 0))
        for one in (box(0, 0, 400, 100), LineString([(200, 0), (200, 100)]), box(190, 40, 210, 60))
    )
    first = cut(shape, None, seams=[seam])
    second = again(first, shape - hole, None, locked=[1])
    assert second.parts[2].outline.length == pytest.approx(620) and second.kept.changed == (2,)


def test_a_seam_that_ends_a_hair_from_a_corner_stays_there():
    shape = shapely.Polygon([(0, 0), (400, 0), (400, 100), (200.003, 110), (0, 100)])
    halves = Partition((shape & box(0, 0, 200, 200), shape & box(200, 0, 400, 200)), 2, None)
    first = Made(halves, parts := assemble(halves), keep(shape, halves, parts))
    (seam,) = again(first, shape, None).kept.seams
    assert seam.bounds[::2] == pytest.approx((200, 200), abs=1e-6)
