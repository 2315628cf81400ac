"""More pieces are traded for fewer beds, and all that held for the fewest pieces still holds."""

from itertools import pairwise

import pytest
import shapely
from layouts import assert_holds
from shapely import LineString, MultiPolygon, Point, box

from small_pieces.engine import AlignedBox, Disk, PartitionError, Perimeter, RotatedBox
from small_pieces.engine.fabrication import Joints, assemble, assemble_steps, partition_for_joints_steps
from small_pieces.engine.nesting import Maker, Nested, fewest_beds_steps, nest
from small_pieces.engine.result import Partition, Progress

BED, OUTLINE = RotatedBox(250, 210), box(0, 0, 250, 210)
CORNERS = box(0, 0, 480, 400) - box(60, 60, 420, 340)  # its fewest pieces take a bed each
DOVETAILS = Joints("dovetail", 8, 0.2)


def outlines(assembly):
    return [part.outline for part in assembly.parts] + [key.outline for key in assembly.keys]


def results(shape, bed=BED, joints=None, **guides):
    """The fewest pieces nested, and the last result."""
    search = list(partition_for_joints_steps(shape, bed, joints, effort="draft", **guides))
    maker = Maker(
        iter(search), lambda cut: assemble_steps(cut, joints), outlines, joints, guides.get("seams", ())
    )
    steps = list(fewest_beds_steps(shape, bed, maker, effort="draft"))
    assert all(one.fraction <= other.fraction + 1e-12 for one, other in pairwise(steps))
    assert steps[-1].fraction == 1
    fewest, last = search[-1].best, steps[-1].best
    assembly = assemble(fewest, joints)
    return Nested(fewest, assembly, nest(outlines(assembly), bed, effort="draft")), last


def assert_tiles(pieces, shape):
    assert sum(piece.area for piece in pieces) == pytest.approx(shape.area)
    assert shapely.union_all(pieces).symmetric_difference(shape).area < 1e-6 * shape.area


def test_a_ring_takes_fewer_beds_and_its_joints_hold():
    ring = Point(0, 0).buffer(230) - Point(0, 0).buffer(160)
    first, last = results(ring, joints=DOVETAILS)
    assert last.layout.beds < first.layout.beds
    assert_tiles(last.partition.pieces, ring)
    assert_holds(outlines(last.assembly), last.layout, OUTLINE, 3)
    assert all(part.held for part in last.assembly.parts)
    assert not last.assembly.warnings and not last.partition.fragile
    assert (last.partition.bound, last.partition.lower_bound) == (BED, first.partition.lower_bound)
    assert "optimal" not in last.partition.summary


@pytest.mark.parametrize(
    ("bed", "outline"), [(AlignedBox(250, 210), OUTLINE), (Disk(125), Point(0, 0).buffer(125.001, 2000))]
)
def test_other_beds(bed, outline):
    first, last = results(CORNERS, bed)
    assert last.layout.beds < first.layout.beds
    assert_tiles(last.partition.pieces, CORNERS)
    assert_holds(outlines(last.assembly), last.layout, outline, 3)
    assert bed.turns_freely or {spot.angle for spot in last.layout.spots} == {0}


def test_zones_holes_and_drawn_seams_hold():
    zones = [box(x, 5, x + 90, 55) for x in (70, 320)]
    holes = [Point(x, 370).buffer(12) for x in (60, 130, 350, 420)]
    drawn = [LineString([(-5, 200), (65, 200)]), LineString([(415, 203), (485, 203)])]
    shape = CORNERS - shapely.union_all(holes)
    first, last = results(shape, avoid=zones, seams=drawn)
    pieces = last.partition.pieces
    assert last.layout.beds < first.layout.beds
    assert_tiles(pieces, shape)
    assert all(any(piece.buffer(1e-3).covers(zone) for piece in pieces) for zone in zones)
    assert sum(len(piece.interiors) for piece in pieces) == len(holes)
    assert not any(piece.buffer(-1e-3).intersects(line) for piece in pieces for line in drawn)
    assert (last.partition.zones, last.partition.warnings) == (first.partition.zones, ())


def test_no_piece_is_added_that_saves_no_bed():
    first, last = results(box(0, 0, 480, 400))
    assert last.partition == first.partition
    assert len(last.partition.pieces) == last.layout.beds == 4


def test_islands_that_fit_stay_whole():
    plates = [box(500 + 220 * step, 100, 700 + 220 * step, 230) for step in range(2)]
    _, last = results(MultiPolygon([CORNERS, *plates]))
    assert all(any(piece.equals(plate) for piece in last.partition.pieces) for plate in plates)


def bar_cut_at(*places, lower_bound=1):
    return Partition(tuple(box(a, 0, b, 60) for a, b in pairwise(places)), lower_bound, BED, min_width=4)


def test_the_searchs_first_cut_is_taken_if_it_nests_better():
    even, uneven = bar_cut_at(0, 233, 466, 700), bar_cut_at(0, 262, 524, 700, lower_bound=3)
    maker = Maker(iter([Progress(0.1, even), Progress(1, uneven)]), assemble_steps, outlines)
    steps = fewest_beds_steps(box(0, 0, 700, 60), BED, maker, effort="draft")
    found = [step.best for step in steps if step.best]
    assert nest(uneven.pieces, BED, effort="draft").beds > 1
    assert found[-1].layout.beds == 1
    assert found[-1].partition.summary == "3 pieces (optimal)"


def test_two_breaks_do_not_pass_for_one():
    def with_necks(*places):
        """Six pieces in a row. A seam through a neck has no room for a joint."""
        necks = shapely.union_all([box(x - 20, 2, x + 20, 60) for x in places])
        pieces = (piece - necks for piece in bar_cut_at(*range(0, 700, 100)).pieces)
        return assemble(Partition(tuple(pieces), 1, BED), DOVETAILS)

    one, two = with_necks(200), with_necks(200, 400)
    maker = Maker(iter(()), assemble_steps, outlines, DOVETAILS)
    assert len(one.warnings) == len(two.warnings) == 1
    assert maker.holds_as_well(one, two) and not maker.holds_as_well(two, one)


def test_a_rule_without_a_bed_is_refused_at_once():
    with pytest.raises(PartitionError, match="needs a bed"):
        fewest_beds_steps(CORNERS, Perimeter(900), Maker(iter(()), assemble_steps, outlines))
