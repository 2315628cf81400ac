"""Joints are even, equal along a seam and symmetric, and parts that come out alike are listed so."""

import numpy as np
import pytest
import shapely
from shapely import Point, Polygon, affinity, box

from small_pieces.engine import AlignedBox, Partition, RotatedBox
from small_pieces.engine.artwork import Mark
from small_pieces.engine.basics.steps import finish
from small_pieces.engine.fabrication import JOINT_KINDS, Joints, Labels, assemble, assemble_steps, told_apart
from small_pieces.engine.geometry.motions import Motion

DOVETAIL = Joints("dovetail", 8, 0.2)
HOOK = (box(0, 50, 50, 150), box(100, 50, 150, 150), box(0, 0, 150, 50))
HALVES = (box(-100, 0, 0, 256), box(0, 0, 100, 256))


def tabs(assembly):
    """What reaches across the seam at x = 0, from the bottom up."""
    left, right = (part.outline for part in assembly.parts)
    found = shapely.get_parts([left & HALVES[1], right & HALVES[0]])
    return sorted(found[shapely.area(found) > 0], key=lambda tab: tab.centroid.y)


def ring(count):
    band = Point(0, 0).buffer(300, quad_segs=100) - Point(0, 0).buffer(200, quad_segs=100)
    turns = 2 * np.pi * np.arange(count) / count
    wedge = Polygon([(0, 0), (900, 0), (900 * np.cos(turns[1]), 900 * np.sin(turns[1]))])
    pieces = tuple(band & affinity.rotate(wedge, turn, (0, 0), use_radians=True) for turn in turns)
    motions = [
        Motion((0, 0), turn, mirrored) for mirrored in (True, False) for turn in turns if turn or mirrored
    ]
    return Partition(pieces, count, RotatedBox(300), symmetry=tuple(motions))


@pytest.mark.parametrize("blocked", [(20, 45), (85, 110), (150, 256)])
def test_joints_stay_even_and_equal_beside_a_zone(blocked):
    zone = box(-20, blocked[0], 20, blocked[1])
    found = tabs(assemble(Partition(HALVES, 2, None, zones=zone), DOVETAIL))
    assert len(found) >= 3 and np.ptp(np.diff([tab.centroid.y for tab in found])) < 1e-6
    assert np.ptp(shapely.area(found)) < 1e-6 and np.ptp([tab.centroid.x for tab in found]) < 1e-6


def test_joints_keep_a_mirror():
    pieces = tuple(box(x, 0, x + 100, 130) for x in (-150, -50, 50))
    cut = Partition(pieces, 3, AlignedBox(140), symmetry=(Motion((0, 0), np.pi, mirrored=True),))
    left, _, right = (part.outline for part in assemble(cut, DOVETAIL).parts)
    assert (affinity.scale(left, -1, 1, origin=(0, 0)) ^ right).area < 1e-6 < abs(left.area - 13000)


def test_the_mirror_is_given_up_where_it_would_leave_a_seam_without_a_tab():
    pieces = tuple(box(x, 0, x + 100, 60) for x in (-150, -50, 50))
    zones = box(-80, 0, -50.5, 60) | box(20, 0, 49.5, 60)
    cut = Partition(
        pieces, 3, None, zones=zones.buffer(-0.5), symmetry=(Motion((0, 0), np.pi, mirrored=True),)
    )
    assembly = assemble(cut, DOVETAIL)
    assert assembly.warnings == () and assembly.parts[1].joined_to == (1, 3)


@pytest.mark.parametrize("kind", JOINT_KINDS)
@pytest.mark.parametrize("count", [7, 8])
def test_the_parts_of_a_ring_are_alike(kind, count):
    assembly = assemble(ring(count), Joints(kind, 8, 0.2), Labels(10, 0.6))
    assert [part.alike for part in assembly.parts] == [0] + [1] * (count - 1)
    assert all(len(part.joined_to) == 2 for part in assembly.parts)


def test_mirror_images_and_other_holes_are_not_alike():
    ell = box(0, 0, 60, 20) | box(0, 0, 20, 40)
    others = affinity.rotate(ell, 33), affinity.scale(ell, -1, 1), ell - Point(10, 10).buffer(1)
    pieces = tuple(affinity.translate(piece, 100 * place) for place, piece in enumerate((ell, *others)))
    parts = sorted(assemble(Partition(pieces, 4, None)).parts, key=lambda part: part.outline.centroid.x)
    groups = [part.alike or part.number for part in parts]
    assert groups[0] == groups[1] and len(set(groups)) == 3


def test_marks_and_meshes_tell_parts_apart():
    parts = assemble(ring(8), DOVETAIL).parts
    ticks = [[Mark("", "#000000", part.outline.centroid.buffer(4 + (part.number > 6), 64))] for part in parts]
    assert [part.alike for part in told_apart(parts, marks=ticks)] == [0, 1, 1, 1, 1, 1, 0, 7]
    meshes = [part.mesh(3 + (part.number == 1)) for part in parts]
    assert [part.alike for part in told_apart(parts, meshes)] == [0, 0, 2, 2, 2, 2, 2, 2]


def test_each_part_in_the_order_is_joined_to_an_earlier_one():
    assembly = assemble(Partition(HOOK, 3, None), DOVETAIL)
    assert assembly.order == (1, 3, 2)
    for place, number in enumerate(assembly.order[1:], 1):
        assert set(assembly.parts[number - 1].joined_to) & set(assembly.order[:place])


def test_a_seam_along_a_lattice_wall_has_a_joint_at_each_crossing():
    cells = [
        box(x + 2.75, y + 2.75, x + 39.25, y + 39.25) for x in range(-84, 84, 42) for y in range(0, 168, 42)
    ]
    pieces = tuple(box(x, 0, x + 84, 168) - shapely.union_all(cells) for x in (-84, 0))
    rims = shapely.union_all(shapely.buffer(cells, 2.3, join_style="mitre"))
    found = tabs(assemble(Partition(pieces, 2, None, zones=rims), DOVETAIL))
    assert [tab.centroid.y for tab in found] == pytest.approx([42, 84, 126])


def test_a_section_is_numbered_on_with_its_own_bounds_and_cover():
    cover, cut = box(-90, 10, -60, 40), Partition(HALVES, 2, AlignedBox(300))
    options = {"first_number": 5, "cover": cover, "bound_of": {0: AlignedBox(100, 256)}}
    left, right = finish(assemble_steps(cut, DOVETAIL, Labels(10, 0.6), **options)).parts
    assert (left.number, left.joined_to, right.label.number) == (5, (6,), 6)
    assert cover.contains(left.label.grooves) and left.outline.bounds[2] < 0
