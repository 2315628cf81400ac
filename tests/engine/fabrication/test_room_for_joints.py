import re

import checker
import numpy as np
import pytest
import shapely
import shapes
from shapely import LineString, box

from small_pieces.engine import AlignedBox, Partition, PartitionError, Perimeter, RotatedBox, partition
from small_pieces.engine.fabrication import (
    Joints,
    assemble,
    partition_for_joints,
    partition_for_joints_steps,
    without_advice,
)
from small_pieces.engine.fabrication.joints import searching
from small_pieces.engine.machines import find_machine

DOVETAIL, KEY = Joints("dovetail", 8, 0.2), Joints("key", 8, 0.2)


@pytest.mark.parametrize("bed", [AlignedBox(256), RotatedBox(256)], ids=shapes.rule)
def test_a_plate_of_exactly_two_beds_gets_no_piece_too_large(bed):
    plate = box(0, 0, 512, 324)
    for cut in (
        partition(plate, bed, effort="draft"),
        partition_for_joints(plate, bed, DOVETAIL, effort="draft"),
    ):
        assembly = assemble(cut, DOVETAIL)
        assert max(checker.fill(part.outline, bed) for part in assembly.parts) <= 1 + 1e-9
    assert len(assembly.parts) <= 6 and assembly.warnings == () and assembly.bound == bed


@pytest.mark.parametrize(
    ("size", "count"), [((492, 375), 4), ((255, 255), 1), ((512, 254), 3), ((700, 254), 3)], ids=str
)
def test_joints_cost_no_more_pieces_than_they_must(size, count):
    cut = partition_for_joints(box(0, 0, *size), AlignedBox(256), DOVETAIL, effort="draft")
    assert len(cut.pieces) == count and assemble(cut, DOVETAIL).warnings == ()


def test_an_island_that_fits_stays_whole():
    shape = box(0, 0, 255, 255) | box(300, 0, 812, 100)
    cut = partition_for_joints(shape, AlignedBox(256), DOVETAIL, effort="draft")
    assert len(cut.pieces) == 4 and checker.faults(shape, cut.pieces, AlignedBox(256)) == []


def test_every_step_speaks_of_the_real_bed():
    bed = AlignedBox(256)
    steps = list(partition_for_joints_steps(box(0, 0, 512, 512), bed, DOVETAIL, effort="draft"))
    fractions = [step.fraction for step in steps]
    assert np.diff(fractions).min() > -1e-12 and fractions[-1] == 1
    assert all(step.best.bound == bed and step.best.lower_bound <= 4 for step in steps if step.best)


def test_joints_as_large_as_the_bed_are_refused():
    with pytest.raises(PartitionError, match="too large for the bed"):
        partition_for_joints(box(0, 0, 1, 1), AlignedBox(0.25), DOVETAIL)


@pytest.mark.parametrize("bed", [AlignedBox(250), RotatedBox(250)], ids=shapes.rule)
def test_tabs_shrink_before_pieces_are_added(bed):
    cut = partition_for_joints(box(0, 0, 1110, 740), bed, DOVETAIL, effort="draft")
    assembly = assemble(cut, DOVETAIL)
    assert len(cut.pieces) == 15 and cut.warnings == () and assembly.warnings == ()
    assert max(checker.fill(part.outline, bed) for part in assembly.parts) <= 1 + 1e-9


def test_keys_cost_no_piece_and_tabs_say_so():
    plate, bed = box(0, 0, 660, 440), RotatedBox(220)
    keyed = partition_for_joints(plate, bed, KEY, effort="draft")
    assert keyed.summary == "6 pieces (optimal)" and assemble(keyed, KEY).warnings == ()
    cut = partition_for_joints(plate, bed, DOVETAIL, effort="draft")
    assert cut.warnings == (
        f"Room for these joints makes it {len(cut.pieces)} pieces. With keys, 6 would do.",
    )
    assert without_advice(cut).warnings == ()


def test_the_smaller_size_that_is_advised_saves_the_pieces():
    plate, bed = box(0, 0, 480, 497), AlignedBox(250)
    (advice,) = partition_for_joints(plate, bed, DOVETAIL, effort="draft").warnings
    size, count = re.search(r"a joint size of ([\d.]+), (\d+) would do", advice).groups()
    joints = Joints("dovetail", float(size), 0.2)
    cut = partition_for_joints(plate, bed, joints, effort="draft")
    assert len(cut.pieces) == int(count) == 4 and assemble(cut, joints).warnings == ()


def test_a_perimeter_leaves_room_for_joints_and_keeps_small_islands_whole():
    island, bound = box(600, 0, 824, 224), Perimeter(900)
    shape = box(0, 0, 450, 220) | island
    cut = partition_for_joints(shape, bound, DOVETAIL, effort="draft")
    assembly = assemble(cut, DOVETAIL)
    assert checker.faults(shape, cut.pieces, bound) == [] and any(shapely.equals(cut.pieces, island))
    assert assembly.warnings == () and max(part.outline.length for part in assembly.parts) <= 900


def test_one_search_finds_the_room(monkeypatch):
    searched, search = [], searching.partition_steps

    def counted(shape, bound, **options):
        searched.append(bound)
        return search(shape, bound, **options)

    monkeypatch.setattr(searching, "partition_steps", counted)
    shape, bed = box(0, 0, 740, 410) - box(245, 200, 740, 410), AlignedBox(250, 210)
    cut = partition_for_joints(shape, bed, DOVETAIL)
    assert searched == [bed] and len(cut.pieces) == 4 and assemble(cut, DOVETAIL).warnings == ()


def test_the_first_result_already_has_room():
    cut = partition_for_joints(box(0, 0, 660, 440), RotatedBox(220), DOVETAIL, progress=lambda step: True)
    assert assemble(cut, DOVETAIL).warnings == ()


def test_drawn_seams_get_joints_and_zones_get_none():
    zone, line = box(190, 20, 198, 80), LineString([(200, -10), (200, 210)])
    cut = partition_for_joints(box(0, 0, 400, 200), AlignedBox(250), DOVETAIL, avoid=zone, seams=line)
    assembly = assemble(cut, DOVETAIL)
    assert [piece.area for piece in cut.pieces] == [40000, 40000] and assembly.warnings == ()
    assert assembly.parts[0].outline.covers(zone)


def test_drawn_seams_that_leave_no_room_cost_a_piece():
    line = LineString([(250, -10), (250, 110)])
    cut = partition_for_joints(box(0, 0, 500, 100), AlignedBox(250), DOVETAIL, seams=line, effort="draft")
    assert assemble(cut, DOVETAIL).warnings == () and "With keys, 2 would do" in cut.warnings[0]
    assert not any(line.crosses(piece) and line.intersects(piece.buffer(-1e-6)) for piece in cut.pieces)


@pytest.mark.parametrize("size", [(219.9, 250), (217, 240), (254, 199), (255.9, 200)], ids=str)
def test_parts_with_their_tabs_still_fit_once_a_slicer_centres_them(size):
    machine, (width, depth) = find_machine("P1S"), size
    pieces = tuple(box(x * width, 0, (x + 1) * width, depth) for x in range(3))
    for part in assemble(Partition(pieces, 3, machine.bound), DOVETAIL).parts:
        assert part.held and machine.holds_centred(machine.place(part.outline).apply(part.outline))
