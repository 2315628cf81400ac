from itertools import combinations

import checker
import numpy as np
import pytest
import shapely
import shapes
from shapely import affinity, box

from small_pieces.engine import AlignedBox, Partition, PartitionError, partition, partition_into
from small_pieces.engine.fabrication import (
    JOINT_KINDS,
    Joints,
    assemble,
)

DOVETAIL = Joints("dovetail", 8, 0.2)
each_kind = pytest.mark.parametrize("kind", ["dovetail", "puzzle"])


def jointed(pieces, joints=DOVETAIL, bound=None):
    return assemble(Partition(tuple(pieces), 1, bound), joints)


def halves(length):
    return [box(-100, 0, 0, length), box(0, 0, 100, length)]


def tabs(assembly, pieces):
    """What lies outside the plain piece that each part came from."""
    found = []
    for part in assembly.parts:
        plain = max(pieces, key=lambda piece: (piece & part.outline).area)
        found += [tab for tab in shapely.get_parts(part.outline - plain) if tab.area > 1e-6]
    return found


def flaps(piece, width):
    """What is thinner than `width`, and sticks out from the thicker rest by more than that."""
    return piece - piece.buffer(-width / 2).buffer(1.5 * width)


@each_kind
def test_a_long_seam_has_several_joints_evenly_spread(kind):
    found = tabs(jointed(halves(240), Joints(kind, 8, 0.2)), halves(240))
    assert sorted(tab.centroid.y for tab in found) == pytest.approx([30, 90, 150, 210])
    assert [tab.bounds[2] - tab.bounds[0] for tab in found] == pytest.approx([7.9] * 4, abs=0.01)


@each_kind
def test_a_short_seam_has_a_smaller_joint(kind):
    (tab,) = tabs(jointed(halves(12), Joints(kind, 8, 0.2)), halves(12))
    assert 2 < tab.bounds[2] - tab.bounds[0] < 6


def test_pieces_that_no_joint_holds_are_reported():
    assembly = jointed([*halves(60), box(100, 29, 150, 31), box(300, 0, 350, 60)])
    assert [part.held for part in assembly.parts] == [True, True, False, False]
    (warning,) = assembly.warnings  # The island has no seam, so nothing is amiss with it.
    assert warning.startswith("No joint holds piece 3. The seams there are too short")


def test_held_groups_that_come_apart_are_reported():
    (warning,) = jointed(
        [*halves(60), box(100, 29, 150, 31) | box(150, 0, 200, 60), box(200, 0, 250, 60)]
    ).warnings
    assert "comes apart between pieces 2 and 3" in warning


def test_tabs_without_room_on_the_bed_give_way_to_keys():
    bed = AlignedBox(100, 80)
    assembly = jointed([box(x, y, x + 100, y + 60) for x in (0, 100) for y in (0, 60)], bound=bed)
    assert [key.pieces for key in assembly.keys] == [(1, 2), (3, 4)]
    assert [part.joined_to for part in assembly.parts] == [(2, 3), (1, 4), (1, 4), (2, 3)]
    assert assembly.warnings == (
        "There is no room for tabs between pieces 1 and 2, 3 and 4, so loose keys join them.",
    )
    assert max(checker.fill(part.outline, bed) for part in assembly.parts) <= 1


@each_kind
@pytest.mark.parametrize("clearance", [0.05, 0.2, 0.6])
@pytest.mark.parametrize("angle", [0, 31])
def test_the_gap_is_the_clearance_on_every_flank(kind, clearance, angle):
    pieces = [affinity.rotate(piece, angle, origin=(0, 0)) for piece in halves(130)]
    one, other = (part.outline for part in jointed(pieces, Joints(kind, 8, clearance)).parts)
    rim = shapely.union_all(pieces).boundary
    for piece, neighbour in ((one, other), (other, one)):
        corners = shapely.get_coordinates(piece.simplify(1e-9))
        middles = shapely.points((corners[1:] + corners[:-1]) / 2)
        gaps = shapely.distance(middles[shapely.distance(middles, rim) > 1e-6], neighbour)
        assert len(gaps) >= 9
        assert gaps == pytest.approx(clearance, rel=1e-6)


@each_kind
def test_the_assembled_outline_keeps_its_size(kind):
    parts = [part.outline for part in jointed(halves(130), Joints(kind, 8, 0.5)).parts]
    assert shapely.union_all(parts).convex_hull.equals(box(-100, 0, 100, 130))


@each_kind
def test_without_clearance_the_parts_tile_the_shape(kind):
    parts = [part.outline for part in jointed(halves(130), Joints(kind, 8, 0)).parts]
    assert checker.faults(box(-100, 0, 100, 130), parts) == []


@each_kind
@pytest.mark.parametrize("length", [8, 12, 40])
def test_a_joint_cannot_be_pulled_apart_in_the_plane(kind, length):
    one, other = (part.outline for part in jointed(halves(length), Joints(kind, 8, 0.2)).parts)
    for angle in np.radians(np.arange(0, 360, 15)):
        assert (affinity.translate(one, np.cos(angle), np.sin(angle)) & other).area > 0.01


@each_kind
def test_joints_keep_clear_of_holes(kind):
    holes = shapely.union_all([shapely.Point(x, y).buffer(3) for x in (-6, 6) for y in (30, 90)])
    pieces = [piece - holes for piece in halves(120)]
    assembly = jointed(pieces, Joints(kind, 8, 0.2))
    assert [len(part.outline.interiors) for part in assembly.parts] == [2, 2]
    assert [tab.distance(holes) > 1.6 for tab in tabs(assembly, pieces)] == [True, True]


def test_the_piece_with_slack_gives_the_tab():
    pieces = [box(0, 0, 100, 60), box(100, 0, 180, 60), box(180, 0, 280, 60)]
    assembly = jointed(pieces, bound=AlignedBox(100))
    widths = [part.outline.bounds[2] - part.outline.bounds[0] for part in assembly.parts]
    assert widths == pytest.approx([99.9, 95.8, 99.9])


def test_a_row_with_room_for_one_tab_a_piece_is_held_throughout():
    heights = [90, 60, 80, 70, 100, 50, 90]  # Seams of unlike lengths, so that none is taken in order.
    pieces = [box(100 * k, -height / 2, 100 * k + 100, height / 2) for k, height in enumerate(heights)]
    assert jointed(pieces, bound=AlignedBox(108, 100)).warnings == ()


@each_kind
def test_two_pieces_share_a_tab_that_neither_has_room_for(kind):
    bed = AlignedBox(102.1, 60)
    assembly = jointed(halves(60), Joints(kind, 8, 0.2), bed)
    one, other = (part.outline for part in assembly.parts)
    assert assembly.warnings == () and max(checker.fill(part, bed) for part in (one, other)) <= 1
    assert one.bounds[2] - other.bounds[0] == pytest.approx(3.8, abs=0.01)
    assert one.distance(other) == pytest.approx(0.2)
    assert (affinity.translate(one, -1) & other).area > 0.01


@pytest.mark.parametrize("kind", JOINT_KINDS)
def test_no_joint_enters_a_zone_or_a_thin_place(kind):
    zone, thin = box(2, 15, 30, 40), box(-20, 80, 20, 100)
    cut = Partition(tuple(halves(130)), 1, None, zones=zone | box(-30, 15, -2, 40))
    assembly = assemble(cut, Joints(kind, 8, 0.2), no_joints=thin)
    changed = shapely.union_all([a ^ b.outline for a, b in zip(halves(130), assembly.parts, strict=True)])
    cuts = shapely.get_parts((changed - box(-0.11, 0, 0.11, 130)).buffer(0.5).buffer(-0.5))
    assert len(cuts) == 2 and not shapely.intersects(cuts, cut.zones).any()
    assert shapely.distance(cuts, thin).min() > 1.5


def test_a_seam_that_zones_leave_no_place_on_is_reported():
    cut = Partition(tuple(halves(60)), 1, None, zones=box(-20, 0, 20, 60))
    (warning,) = assemble(cut, DOVETAIL).warnings
    assert "too near a zone" in warning


@pytest.mark.parametrize("kind", JOINT_KINDS)
@pytest.mark.parametrize("length", [18, 21, 24, 40])
def test_walls_keep_the_minimum_width(kind, length):
    cut = Partition(tuple(halves(length)), 1, None, min_width=5)
    assembly = assemble(cut, Joints(kind, 8, 0.2))
    taken = shapely.union_all([a - b.outline for a, b in zip(cut.pieces, assembly.parts, strict=True)])
    _, low, _, high = (taken - box(-0.11, 0, 0.11, length)).bounds
    assert assembly.warnings == () and min(low, length - high) >= 5 - 1e-9


@pytest.mark.parametrize("kind", JOINT_KINDS)
def test_joints_shrink_to_fit_the_bars_of_a_lattice(kind):
    cells = shapely.union_all([box(x, y, x + 40, y + 40) for x in (-65, -20, 25) for y in (5, 50)])
    pieces = [piece - cells for piece in halves(95)]
    assembly = jointed(pieces, Joints(kind, 8, 0.2))
    (warning,) = assembly.warnings
    assert "joints shrink to a size of" in warning
    one, other = (part.outline for part in assembly.parts)
    held = shapely.union_all([key.outline for key in assembly.keys] or [other])
    assert one.distance(held) == pytest.approx(0.2) and (affinity.translate(one, -0.8) & held).area > 1e-3


def test_a_piece_that_fills_a_hole_has_a_seam_and_joints():
    inlay = box(30, 30, 70, 70)
    parts = jointed([box(0, 0, 100, 100) - inlay - box(5, 5, 10, 10), inlay]).parts
    assert [(len(part.neighbours), part.held) for part in parts] == [(1, True), (1, True)]


def test_a_cut_by_count_grows_its_bound_to_hold_the_tabs():
    assembly = assemble(partition_into(box(0, 0, 200, 100), 2, AlignedBox(1)), DOVETAIL, grow=True)
    assert assembly.bound.width == pytest.approx(107.9) and assembly.warnings == ()


@pytest.mark.parametrize("seed", range(18))
def test_joints_on_random_shapes_break_nothing(seed):
    shape, bound = shapes.random_shape(seed), shapes.BOUNDS[(seed + seed // 6) % 6]
    joints = Joints(JOINT_KINDS[seed % 2], 2, 0.05)
    pieces = partition(shape, bound, effort="draft").pieces
    assembly = jointed(pieces, joints, bound)
    parts = [part.outline for part in assembly.parts]
    assert all(part.geom_type == "Polygon" and part.is_valid for part in parts)
    assert max(checker.fill(part, bound) for part in parts) <= 1 + 1e-9
    assert (shapely.union_all(parts) - shape).area < 1e-9
    assert all((one & other).area < 1e-9 for one, other in combinations(parts, 2))
    if not any("gap" in warning for warning in assembly.warnings):
        # At the outline, pieces are as close as the shape's own notches make them.
        inner = shapely.intersection(parts, shape.buffer(-0.1))
        for part in assembly.parts:
            gaps = shapely.distance(inner[part.number - 1], inner[[number - 1 for number in part.neighbours]])
            assert not (gaps < 0.0495).any()
    wall = (0.06 if any("shrink" in warning for warning in assembly.warnings) else 0.19) * joints.size
    found = tabs(assembly, pieces)
    assert all(tab.distance(shape.boundary) > wall for tab in found)
    # A tab that is set back has the other piece's shoulders beside it, across the gap.
    assert not any(0.1 < one.distance(other) <= wall for one, other in combinations(found, 2))
    near_tabs = shapely.union_all(found).buffer(wall)
    assert all((flaps(part, wall) & near_tabs).area < 1e-9 for part in parts)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("finger", 8, 0.2), "no 'finger' joint"),
        (("puzzle", 0, 0), "joint size"),
        (("puzzle", float("nan"), 0), "joint size"),
        (("puzzle", 8, -1), "clearance"),
        (("puzzle", 8, 2), "too wide"),
        (("puzzle", 8, 0.2, -1), "The bit is -1"),
        (("key", 8, 0.2, 6), "joint size of at least 12, or a bit of at most 4"),
    ],
)
def test_bad_joints_are_refused(arguments, cause):
    with pytest.raises(PartitionError, match=cause):
        Joints(*arguments)
