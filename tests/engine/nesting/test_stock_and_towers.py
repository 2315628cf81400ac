"""Materials, offcuts, prime towers, the grain, repeated parts and kept beds."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from layouts import assert_holds, blobs, on_beds
from shapely import MultiPolygon, Point, Polygon, affinity, box

from small_pieces.engine import Disk, RotatedBox
from small_pieces.engine.job import Design, Job, Settings
from small_pieces.engine.machines import Machine, find_machine
from small_pieces.engine.meshes.projects import LayerChange, Project
from small_pieces.engine.nesting import check_layout, leftover, nest

BED, OUTLINE = RotatedBox(250, 210), box(0, 0, 250, 210)
LASER = Machine(RotatedBox(600, 300), kind="laser")
TOWERS = {
    "box": Machine(BED, tower=60),
    "notched": find_machine("P1S"),
    "round": Machine(Disk(120), centred=True, tower=35),
}


def draft(pieces, bed=BED, spacing=3, **options):
    return nest(pieces, bed, spacing, effort="draft", **options)


def is_quarter(angle):
    return abs(math.sin(2 * angle)) < 1e-6


@pytest.mark.parametrize(
    ("part", "count", "size"),
    [
        (Point(0, 0).buffer(24, 32), 23, (253, 225.5)),  # rows of 5 and 4, 51 x sin 60 apart
        (Polygon([(0, 0), (50, 0), (35, 140), (15, 140)]), 12, (244, 284)),  # head to tail
    ],
)
def test_repeated_parts_lie_in_a_lattice(part, count, size):
    layout = draft([part] * count, RotatedBox(*size))
    assert layout.beds == 1
    assert_holds([part] * count, layout, box(0, 0, *size), 3)


def test_pieces_come_closer_than_a_grid_would_let_them():
    pieces = [Polygon([(0, 0), (245, 0), (0, 205)]), Polygon([(0, 0), (244.9, 0), (0, 205)])]
    layout = nest(pieces, RotatedBox(248.2, 208.2))
    assert layout.beds == 1
    assert_holds(pieces, layout, box(0, 0, 248.2, 208.2), 3)


def test_no_bed_holds_two_materials():
    pieces, materials = blobs(6, seed=1, largest=40), ["oak", "brass"] * 3
    layout = draft(pieces, materials=materials)
    assert [{materials[index] for index in layout.on(bed)} for bed in (1, 2)] == [{"oak"}, {"brass"}]


def test_offcuts_are_used_first_and_pieces_keep_off_their_holes_and_slits():
    slits = shapely.union_all([box(x, 30, x + 0.3, 200) for x in (40, 80, 120)])
    offcut = box(0, 0, 420, 200) - box(300, 90, 420, 200) - Point(220, 100).buffer(30) - slits
    pieces = [*blobs(5, seed=2, smallest=25, largest=35), box(0, 0, 400, 250)]
    layout = draft(pieces, LASER, stock=[affinity.translate(offcut, 77, -500)])
    assert [spot.bed for spot in layout.spots] == [1] * 5 + [2]
    assert layout.stock_on(2) is None
    assert all(offcut.buffer(1e-6).covers(piece) for piece in on_beds(pieces, layout)[0])
    assert check_layout(pieces, layout.spots, LASER, 3, stock=layout.stock) is None
    assert check_layout(pieces, layout.spots, LASER, 3, stock=[box(0, 0, 30, 30)]) is not None


@pytest.mark.parametrize("offcut", [box(0, 0, 900, 90), box(0, 0, 90, 900)])
def test_an_offcut_is_used_as_far_as_the_machine_reaches(offcut):
    pieces = [box(0, 0, 90, 80)] * 9
    layout = draft(pieces, replace(LASER, name="Mine"), stock=[offcut])
    assert len(layout.on(1)) == 7
    assert_holds(pieces, layout, LASER.outline, 3)


def test_what_is_left_of_a_sheet_serves_the_next_job():
    first, second = blobs(6, seed=3), blobs(6, seed=4)
    layout = draft(first, LASER)
    left, [taken] = leftover(first, layout, LASER, 1), on_beds(first, layout)
    assert left.area > 0.7 * LASER.outline.area
    assert min(left.distance(piece) for piece in taken) >= 3 - 1e-6
    assert draft(second, LASER, stock=[left]).stock_on(1).area == pytest.approx(left.area)
    assert leftover([LASER.outline], draft([LASER.outline], LASER), LASER, 1) is None


@pytest.mark.parametrize("name", TOWERS)
def test_a_bed_of_two_filaments_has_room_for_the_tower_once_it_is_centred(name):
    machine, pieces = TOWERS[name], blobs(12, seed=5, smallest=40, largest=80)
    layout = draft(pieces, machine, filaments=[{"red", "white"}] * 12)
    assert not layout.warnings
    for number, laid in enumerate(on_beds(pieces, layout), 1):
        tower = layout.tower_on(number)
        assert shapely.total_bounds(laid).reshape(2, 2).mean(axis=0) == pytest.approx(
            machine.middle, abs=1e-6
        )
        assert tower.area == pytest.approx((machine.tower + 6) ** 2)
        assert machine.outline.buffer(1e-4).covers(tower)
        assert not shapely.intersects(tower.buffer(-1e-4), [*laid, *machine.excluded]).any()


def test_only_beds_that_change_filament_pay_for_the_tower():
    pieces, machine = [box(0, 0, 120, 100)] * 4, TOWERS["box"]
    assert draft(pieces, machine, filaments=[{"red"}] * 4).beds == 1
    assert draft(pieces, machine, filaments=[{"red"}, {"white"}] * 2).beds == 2
    assert draft([box(0, 0, 240, 200)], machine, filaments=[{"red", "white"}]).crowded == (1,)


@pytest.mark.parametrize(("kind", "has_tower"), [("filament", True), ("colour", False)])
def test_a_switch_of_filament_at_a_height_needs_the_tower(kind, has_tower):
    project = Project("prusa", changes=(LayerChange(2, kind, 2),))
    design = replace(Design("Tag", MultiPolygon([box(0, 0, 80, 50)])), project=project)
    layout = Job(design, TOWERS["box"], Settings(thickness=4, nest=True)).run().layout
    assert (layout.tower_on(1) is not None) == has_tower


def test_pieces_leave_the_grain_only_to_save_a_bed():
    assert all(is_quarter(spot.angle) for spot in draft(blobs(14, seed=5)).spots)
    corner = box(0, 0, 190, 150) - box(50, 50, 190, 150)
    tilted = draft([affinity.rotate(corner, 20), affinity.rotate(corner, 50)])
    assert tilted.beds == 1 and not any(is_quarter(spot.angle) for spot in tilted.spots)


def test_the_grain_follows_a_tilted_design():
    plates = MultiPolygon([box(x, 0, x + 60, 40) for x in (0, 70, 140)])
    layout = Job(Design("Row", affinity.rotate(plates, 20)), LASER, Settings(nest=True)).run().layout
    assert all(is_quarter(spot.angle + math.radians(20)) for spot in layout.spots)


def test_beds_are_numbered_by_their_first_piece():
    layout = draft(blobs(12, seed=7, smallest=60, largest=110), find_machine("MK3"))
    firsts = [layout.on(bed)[0] for bed in range(1, layout.beds + 1)]
    assert len(firsts) > 2 and firsts == sorted(firsts)


def test_beds_of_unchanged_pieces_stay_as_they_were():
    pieces = blobs(12, seed=7, smallest=60, largest=110)
    earlier = draft(pieces)
    changed = earlier.on(2)[0]
    pieces[changed] = affinity.translate(box(0, 0, 40, 30), 2000)
    layout = draft(pieces, seed=5, earlier=earlier)
    same = [index for index in range(12) if index not in earlier.on(2)]
    assert [layout.spots[index] for index in same] == [earlier.spots[index] for index in same]
    assert_holds(pieces, layout, OUTLINE, 3)


@pytest.mark.parametrize("goal", ["pieces", "beds"])
def test_copies_share_beds_and_the_gap_has_room_for_the_kerf(goal):
    settings = Settings(nest=True, goal=goal, copies=3, spacing=2, kerf=1.5, effort="draft")
    tiles = MultiPolygon([box(0, 0, 60, 40), box(70, 0, 110, 40)])
    outcome = Job(Design("Tiles", tiles), Machine(BED), settings).run()
    pieces = [piece.outline for piece in outcome.piece_set().to_nest]
    assert (len(pieces), outcome.layout.beds) == (6, 1)
    assert_holds(pieces, outcome.layout, OUTLINE.buffer(-0.75), 3.5)
    [laid] = on_beds(pieces, outcome.layout)
    assert np.min([laid[0].distance(other) for other in laid[1:]]) < 5


def test_a_kept_bed_is_centred_once_it_needs_the_tower():
    pieces, machine = [box(0, 0, 100, 60)] * 2, TOWERS["box"]
    layout = draft(pieces, machine, filaments=[{"red"}, {"white"}], earlier=draft(pieces, machine))
    [laid] = on_beds(pieces, layout)
    assert shapely.total_bounds(laid).reshape(2, 2).mean(axis=0) == pytest.approx(machine.middle)
    assert not shapely.intersects(layout.tower_on(1).buffer(-1e-4), laid).any()


def test_an_offcut_that_holds_no_piece_is_passed_over():
    layout = draft([box(0, 0, 60, 60)] * 3, LASER, stock=[box(0, 0, 200, 200) - box(20, 20, 180, 180)])
    assert (layout.beds, layout.stock) == (1, ())
