import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely
from shapely import Polygon, affinity, box
from shapes import star

from small_pieces.engine import AlignedBox, ConvexBed, Disk, PartitionError, Perimeter, RotatedBox
from small_pieces.engine.machines import (
    LASERS,
    MACHINES,
    MAKERS,
    Machine,
    find_machine,
    machine_from_data,
    machine_to_data,
)

P1, V400 = find_machine("Bambu Lab P1S"), find_machine("FLSUN V400")
TRIANGLE = Machine(ConvexBed(Polygon([(50, 50), (350, 50), (150, 300)])), name="triangle")
CLIPS = Machine(Disk(100), excluded=(box(80, -10, 110, 10), box(-110, -10, -80, 10)), name="clips")
SOME = [P1, V400, TRIANGLE, CLIPS, *map(find_machine, ["Plus 4", "H2D", "Adventurer 5M", "MK3"])]
each_machine = pytest.mark.parametrize("machine", SOME, ids=lambda machine: machine.name)


def laid(machine, piece):
    return machine.place(piece).apply(piece)


def filling(machine, seed, share=1.0):
    piece = star(np.random.default_rng(seed))
    return affinity.scale(piece, *[share / machine.bound.fill(piece)] * 2)


@each_machine
@pytest.mark.parametrize("rotate", [True, False])
def test_a_piece_that_just_fits_keeps_the_margin_on_all_sides(machine, rotate):
    machine = replace(machine, margin=5, rotate=rotate)
    for seed in range(3):
        piece = filling(machine, seed)
        hull = laid(machine, piece).convex_hull
        assert machine.outline.contains(hull) and machine.holds(hull)
        room = min(hull.distance(edge) for edge in (machine.outline.exterior, *machine.excluded))
        assert room > 5 + machine.skirt - 0.02  # A round bed's outline is a polygon just inside it.
        assert rotate or machine.place(piece).angle == 0
        assert not machine.holds(laid(machine, filling(machine, seed, 1.02)))


@pytest.mark.parametrize(
    ("machine", "bounds"),
    [
        (Machine(RotatedBox(250, 210)), (75, 80, 175, 130)),
        (Machine(AlignedBox(250, 210), margin=5), (75, 80, 175, 130)),
        (Machine(Disk(130)), (-50, -25, 50, 25)),
        (find_machine("Adventurer 5M"), (-50, -25, 50, 25)),
        (find_machine("H2D"), (125, 135, 225, 185)),
        (Machine(Perimeter(900)), (0, 0, 100, 50)),
        (Machine(), (0, 0, 100, 50)),
    ],
)
def test_a_piece_lies_in_the_machines_own_coordinates(machine, bounds):
    assert laid(machine, box(1000, 1000, 1100, 1050)).bounds == pytest.approx(bounds)


@pytest.mark.parametrize("size", [(238, 256), (256, 228)])
@pytest.mark.parametrize("angle", [None, 0, 33])
def test_both_largest_rectangles_fit_beside_the_corner(size, angle):
    machine = replace(P1, rotate=angle is not None, centred=False)
    piece = affinity.rotate(box(0, 0, *size), angle or 0)
    assert machine.bound.fits(piece) and not machine.bound.fits(affinity.scale(piece, 1.001, 1.001))
    assert laid(machine, piece).intersection(box(0, 0, 18, 28)).area < 1e-6
    assert not machine.holds_centred(laid(machine, piece))


def test_a_piece_may_not_reach_round_an_excluded_corner():
    ell = box(0, 0, 256, 256) - box(0, 0, 18, 28)
    assert not P1.bound.fits(ell) and not P1.holds(ell)
    assert P1.bound.fits(Polygon([(37, 0), (256, 0), (256, 256), (0, 256), (0, 57)]))


@pytest.mark.parametrize(
    "machine",
    [*(replace(one, centred=False) for one in (V400, P1)), TRIANGLE],
    ids=lambda machine: machine.name,
)
def test_a_turn_that_fits_once_centred_is_chosen_where_there_is_one(machine):
    chosen = []
    for seed in range(10):
        piece = filling(machine, seed, 0.65 if machine is TRIANGLE else 0.97)
        turns = (affinity.rotate(piece.convex_hull, angle) for angle in range(0, 360, 4))
        chosen.append(machine.holds_centred(laid(machine, piece)))
        assert chosen[-1] or not any(map(machine.holds_centred, turns))
    assert any(chosen)


@pytest.mark.parametrize("name", ["P1S", "Centauri Carbon", "Plus 4", "X2D", "V400", "MK3"])
@pytest.mark.parametrize("tower", [False, True])
def test_a_piece_that_fits_a_printer_clears_everything_once_it_is_centred(name, tower):
    printer = find_machine(name)
    machine = printer.with_tower() if tower else printer
    for seed in range(4):
        hull = laid(machine, filling(machine, seed, 0.9999)).convex_hull
        assert hull.envelope.centroid.distance(printer.outline.envelope.centroid) < 1e-6
        assert printer.outline.covers(hull) and not any(map(hull.intersects, printer.excluded))
        free = printer.outline - shapely.union_all([hull, *printer.excluded])
        assert not tower or (
            free.buffer(1e-6).covers(room := machine.excluded[-1]) and room.area > printer.tower**2
        )


def test_the_menu_has_each_model_once():
    names = [name for own in MAKERS.values() for name in own]
    assert [name for name in names if "MK4" in name] == ["Prusa MK4"] and "Prusa MK3" in MAKERS["Prusa"]
    assert set(MACHINES) - set(names) == {"Prusa MK3, MK4"}


def test_height_is_refused_with_both_figures_or_warned_of():
    with pytest.raises(PartitionError, match=r"2000 mm tall.*250 mm"):
        P1.check_height(2000)
    assert P1.check_height(250.00001) == () == Machine(RotatedBox(250)).check_height(250)
    (warning,) = Machine(RotatedBox(250, 210)).check_height(2000)
    assert "2000 mm" in warning and "250 mm" in warning and Machine().check_height(2000) == ()


@each_machine
def test_scaling_and_storing_keep_the_machine(machine):
    machine = replace(machine, margin=2)
    assert machine_from_data(json.loads(json.dumps(machine_to_data(machine)))) == machine
    piece, small = filling(machine, 1, 0.5), machine.scaled(0.001)
    tiny = shapely.transform(piece, lambda points: points / 1000)
    assert small.bound.fill(tiny) == pytest.approx(0.5) and small.max_height == machine.max_height * 0.001
    assert np.multiply(small.usable.bounds, 1000) == pytest.approx(machine.usable.bounds)


def test_a_bare_notched_bed_keeps_its_corner():
    machine = Machine.of(P1.bound.scaled(2))
    assert machine.keep_out[0].bounds == pytest.approx((0, 0, 36, 56)) and Machine.of(P1) is P1


@pytest.mark.parametrize(
    "data",
    [
        [],
        {"bed": 1},
        {"margin": float("nan")},
        {"margin": -1},
        {"max_height": float("inf")},
        {"max_height": 10**400},
        {"skirt": True},
        {"name": 3},
        {"kind": "lathe"},
        {"centre": [1]},
        {"rule": "Disk"},
        {"rule": {"type": "Bound"}},
        {"rule": {"type": "Disk"}},
        {"rule": {"type": "Disk", "radius": "9"}},
        {"rule": {"type": "ConvexBed", "polygon": [[0, 0], [1, 1], [2, 2]]}},
        {"rule": {"type": "Disk", "radius": 9}, "excluded": [[[0, 0], [1, 1]]]},
        {"rule": {"type": "Disk", "radius": 9}, "excluded": 3},
        {"rule": {"type": "Perimeter", "length": 9}, "excluded": [[[0, 0], [1, 1], [0, 1]]]},
    ],
)
def test_damaged_data_is_refused(data):
    with pytest.raises(PartitionError):
        machine_from_data(data)


@pytest.mark.parametrize("changes", [{"margin": 128}, {"excluded": (box(-1, -1, 300, 300),)}])
def test_a_bed_without_room_is_refused(changes):
    with pytest.raises(PartitionError, match="no room"):
        _ = replace(P1, **changes).bound


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("bambu lab p1,x1", "Bambu Lab P1, X1"),
        ("Bambu X1C", "Bambu Lab X1C"),
        (" ENDER 3 v3se", "Creality Ender-3 V3 SE"),
        ("mk4s", "Prusa MK4S"),
        ("MK3S+", "Prusa MK3S+"),
        ("Mini+", "Prusa MINI+"),
        ("my  BED", "My bed"),
    ],
)
def test_names_are_found_however_they_are_typed(typed, name):
    assert find_machine(typed, {"My bed": Machine(name="My bed")}).name == name


@pytest.mark.parametrize(
    ("typed", "hint"),
    [("Prusa MK5", "Did you mean.*Prusa MK4"), ("kobra", "Kobra 3.*Kobra S1"), ("zzz", "Voron"), ("", "K40")],
)
def test_a_near_miss_gets_suggestions(typed, hint):
    with pytest.raises(PartitionError, match=hint):
        find_machine(typed)


@pytest.mark.parametrize(
    ("name", "models"),
    [
        ("Prusa MK3, MK4", ["MK3", "MK4", "MK4S"]),
        ("Creality Ender-3, K1", ["Ender-3", "Ender-3 S1", "Ender-3 V3 KE", "K1", "K1C"]),
        ("xTool D1 Pro", ["D1 Pro 5W", "D1 Pro 20W", "D1 Pro 40W"]),
    ],
)
def test_a_shared_name_is_safe_for_each_model(name, models):
    for model in map(find_machine, models):
        assert model.usable.covers(MACHINES[name].usable) and model.max_height >= MACHINES[name].max_height


def test_unconfirmed_sizes_are_flagged():
    assert all("unconfirmed" in laser.warnings[0] for laser in LASERS.values()) and P1.warnings == ()


def test_the_manual_lists_every_machine_and_its_example_runs():
    page = (Path(__file__).parents[3] / "docs" / "reference" / "machines.md").read_text(encoding="utf-8")
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], {})
    for maker, names in MAKERS.items():
        assert all(maker in page and name.removeprefix(f"{maker} ") in page for name in names)


@pytest.mark.parametrize(("margin", "skirt"), [(0, 5), (5, 0), (2, 3)])
def test_the_skirt_and_the_margin_go_round_an_excluded_area_too(margin, skirt):
    machine = Machine(RotatedBox(200, 200), margin, excluded=(box(0, 0, 20, 20),), skirt=skirt)
    assert [machine.holds(box(left, 10, 100, 100)) for left in (24.9, 25)] == [False, True]
    assert [machine.bound.fits(box(0, 0, width, 190)) for width in (170.1, 170)] == [False, True]
