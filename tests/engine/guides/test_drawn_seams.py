import numpy as np
import pytest
import shapely
from checker import faults
from guide_checks import is_cut
from shapely import LineString, Point, box
from shapes import BOUNDS, rule

from small_pieces.engine import AlignedBox, Disk, PartitionError, RotatedBox, partition, partition_into
from small_pieces.engine.fabrication import Joints, assemble, partition_for_joints

PLATE, LARGE = box(0, 0, 200, 100), AlignedBox(300)
RING = Point(0, 0).buffer(100) - Point(0, 0).buffer(70)


@pytest.mark.parametrize("bound", BOUNDS, ids=rule)
def test_a_drawn_seam_is_cut_and_the_search_does_the_rest(bound):
    shape, line = box(0, 0, 80, 50), LineString([(-5, 10), (40, 30), (85, 20)])
    result = partition(shape, bound, seams=line, effort="draft")
    assert faults(shape, result.pieces, bound) == []
    assert (is_cut(line, shape, result.pieces), result.warnings) == (True, ())
    assert result.lower_bound <= len(result.pieces)


def test_a_drawn_seam_gets_joints_and_counts_in_the_lower_bound():
    result = partition(PLATE, LARGE, seams=LineString([(80, 0), (90, 100)]))
    assert result.summary == "2 pieces (optimal)"
    assert all(part.held for part in assemble(result, Joints("dovetail", 8, 0.2)).parts)


@pytest.mark.parametrize(
    ("lines", "count"),
    [
        ([[(80, 0.5), (90, 99.3)]], 2),
        ([[(80, 0), (85, 50)], [(85, 50), (70, 100)]], 2),
        ([[(0, 30), (200, 71)], [(100, 51), (110, 100)]], 3),
        ([[(0, 30), (200, 71)], [(100, 50), (110, 100)]], 3),
        ([[(0, 30), (200, 71)], [(0, 30), (200, 71)]], 2),
        ([[(50, 20), (90, 20), (90, 60), (50, 20)]], 2),
        ([[(50, 20), (90, 20), (90, 60), (50.3, 20.5)]], 2),
        ([[(0, 1e-5), (120, 1e-5), (120, 100)]], 2),
    ],
    ids=[
        "short",
        "in two parts",
        "short of a seam",
        "past a seam",
        "twice",
        "loop",
        "open loop",
        "along an edge",
    ],
)
def test_lines_as_people_draw_them(lines, count):
    result = partition(PLATE, LARGE, seams=[LineString(line) for line in lines])
    assert faults(PLATE, result.pieces, LARGE) == []
    assert (len(result.pieces), result.warnings) == (count, ())


@pytest.mark.parametrize(
    "line",
    [[(50, 50), (90, 50)], [(50, -5), (50, 50)], [(300, 0), (300, 9)], [(0, 0), (200, 0)], [(5, 5), (5, 5)]],
)
def test_a_line_that_parts_nothing_gets_a_warning(line):
    result = partition(PLATE, LARGE, seams=[LineString(line), LineString([(150, 0), (150, 100)])])
    assert len(result.pieces) == 2
    assert [text.split(".")[0] for text in result.warnings] == ["1 drawn seam parts nothing"]


def test_a_long_loose_end_gets_a_warning():
    result = partition(
        PLATE, LARGE, seams=[LineString([(150, 0), (150, 100)]), LineString([(200, 50), (60, 50)])]
    )
    assert len(result.pieces) == 3
    assert "ends inside a piece" in result.warnings[0]


@pytest.mark.parametrize("angle", [0, 0.3, 2.0])
def test_a_line_across_one_side_of_a_ring_is_cut(angle):
    line = LineString(np.outer([50, 120], [np.cos(angle), np.sin(angle)]))
    result = partition(RING, Disk(60), seams=line, effort="draft")
    assert faults(RING, result.pieces, Disk(60)) == []
    assert (is_cut(line, RING, result.pieces), result.warnings) == (True, ())
    assert shapely.coverage_is_valid(result.pieces)


def test_one_line_cannot_part_a_ring_that_fits():
    result = partition(RING, LARGE, seams=LineString([(50, 7), (120, 9)]))
    assert faults(RING, result.pieces, LARGE) == []
    assert "parts nothing" in result.warnings[0]


def test_a_drawn_seam_wins_over_a_zone_with_a_warning():
    result = partition(PLATE, LARGE, seams=LineString([(80, 0), (80, 100)]), avoid=box(70, 40, 90, 60))
    assert len(result.pieces) == 2
    assert "1 of 1 zone" in result.warnings[0]


def test_a_given_count_follows_drawn_seams():
    lines = [LineString([(x, 0), (x, 100)]) for x in (30, 60)]
    result = partition_into(PLATE, 5, AlignedBox(1), seams=lines, effort="draft")
    assert len(result.pieces) <= 5
    assert all(is_cut(line, PLATE, result.pieces) for line in lines)
    with pytest.raises(PartitionError, match="at least 3 pieces"):
        partition_into(PLATE, 2, AlignedBox(1), seams=lines)


@pytest.mark.parametrize("kind", ["dovetail", "key"])
@pytest.mark.parametrize("radius", [40, 60, 100])
def test_a_curved_drawn_seam_gets_joints_with_their_clearance(radius, kind):
    joints, shape = Joints(kind, 8, 0.2), box(0, 0, 240, 205)
    result = partition_for_joints(shape, RotatedBox(250, 210), joints, seams=Point(120, 102).buffer(radius))
    assembly = assemble(result, joints)
    outer, inner = (part.outline for part in assembly.parts)
    assert (assembly.warnings, [part.held for part in assembly.parts]) == ((), [True, True])
    assert (outer.geom_type, inner.geom_type, outer.is_valid, inner.is_valid) == (
        "Polygon",
        "Polygon",
        True,
        True,
    )
    assert outer.distance(inner) > 0.19
