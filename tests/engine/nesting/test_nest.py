"""Pieces go onto few beds, and every layout holds."""

import json
from dataclasses import replace

import numpy as np
import pytest
import shapely
from layouts import assert_holds, blobs, on_beds
from shapely import MultiPolygon, Point, Polygon, affinity, box

from small_pieces.engine import AlignedBox, Disk, PartitionError, Perimeter, RotatedBox
from small_pieces.engine.machines import Machine
from small_pieces.engine.nesting import Layout, check_layout, layout_of, nest, nest_steps

BED, OUTLINE = RotatedBox(250, 210), box(0, 0, 250, 210)
CIRCLE = Point(0, 0).buffer(120.00001, quad_segs=4000)
TRIANGLE = Polygon([(40, -30), (400, 10), (150, 290)])
NOTCH, CLIP = box(0, 0, 40, 60), box(110, 190, 140, 210)
BEDS = {
    "box": (BED, OUTLINE, ()),
    "tall": (RotatedBox(180, 300), box(0, 0, 180, 300), ()),
    "margin": (Machine(BED, margin=12), box(12, 12, 238, 198), ()),
    "round": (Disk(120), CIRCLE, ()),
    "convex": (TRIANGLE, TRIANGLE, ()),
    "notched": (Machine(BED, excluded=(NOTCH, CLIP)), OUTLINE, (NOTCH, CLIP)),
}


def draft(pieces, bed=BED, spacing=3, **options):
    return nest(pieces, bed, spacing, effort="draft", **options)


@pytest.mark.parametrize("spacing", [0, 3, 20])
@pytest.mark.parametrize("name", BEDS)
def test_layouts_hold_and_beds_are_shared(name, spacing):
    bed, outline, excluded = BEDS[name]
    pieces = blobs(14, seed=spacing)
    layout = draft(pieces, bed, spacing)
    assert_holds(pieces, layout, outline, spacing, excluded)
    assert layout.lower_bound <= layout.beds <= (4 if spacing > 3 else 3)


@pytest.mark.parametrize("name", ["round", "convex", "notched"])
def test_the_beds_that_do_not_survive_centring_are_named(name):
    bed, outline, excluded = BEDS[name]
    pieces, middle = blobs(24, seed=5), np.reshape(outline.bounds, (2, 2)).mean(axis=0)
    layout, unfit = draft(pieces, bed), []
    for number, laid in enumerate(on_beds(pieces, layout), 1):
        shift = middle - shapely.total_bounds(laid).reshape(2, 2).mean(axis=0)
        hulls = [affinity.translate(piece.convex_hull, *shift) for piece in laid]
        clear = not any(area.buffer(-1e-6).intersects(hull) for area in excluded for hull in hulls)
        unfit += [number] * (not (clear and outline.buffer(1e-6).covers(shapely.union_all(hulls))))
    assert list(layout.off_centre) == unfit
    assert bool(layout.warnings) == bool(unfit)
    assert layout_of(pieces, layout.spots, bed, 3) == layout


@pytest.mark.parametrize(
    "bed", [AlignedBox(250, 210), Machine(BED, rotate=False), Machine(Disk(120), rotate=False)]
)
def test_pieces_keep_their_direction_with_rotation_off(bed):
    layout = draft(blobs(12, seed=1), bed)
    assert {spot.angle for spot in layout.spots} == {0}
    assert layout.beds <= 2


def test_small_pieces_go_inside_large_holes():
    pieces = [box(0, 0, 250, 210) - box(20, 20, 230, 190), *[Point(0, 0).buffer(38)] * 4]
    layout = draft(pieces)
    assert layout.beds == 1
    assert_holds(pieces, layout, OUTLINE, 3)


def test_true_outlines_interlock():
    corner = box(0, 0, 190, 150) - box(50, 50, 190, 150)
    assert draft([corner, affinity.rotate(corner, 37)]).beds == 1


@pytest.mark.parametrize(("side", "spacing"), [(110, 0), (108.5, 3)])
def test_tiles_that_fill_the_bed_exactly_share_it(side, spacing):
    pieces = [affinity.rotate(box(0, 0, side, side), 10 * turn) for turn in range(8)]
    layout = draft(pieces, RotatedBox(220), spacing)
    assert layout.beds == 2
    assert_holds(pieces, layout, box(0, 0, 220, 220), spacing)


@pytest.mark.parametrize("name", BEDS)
def test_a_piece_that_only_just_fits_is_placed_and_shares_its_bed(name):
    bed, outline, excluded = BEDS[name]
    stick = affinity.rotate(box(0, 0, 300, 9), 17)
    bound = Machine.of(bed).bound if name != "convex" else None
    factor = 1 / bound.fill(stick) if bound else 1.1
    pieces = [affinity.scale(stick, factor, factor), box(0, 0, 20, 20)]
    layout = draft(pieces, bed)
    assert layout.beds == 1
    assert_holds(pieces, layout, outline, 3, excluded)


def test_slack_admits_outlines_that_rounding_has_enlarged():
    pieces = [box(0, 0, 250.0001, 100), box(0, 0, 250, 210.0001), box(0, 0, 250.0001, 100)]
    assert list(nest_steps(pieces, BED, effort="draft", slack=2e-4))[-1].best.beds == 2
    with pytest.raises(PartitionError, match="fit"):
        draft(pieces)


def test_an_outline_that_crosses_itself_is_nested_whole():
    layout = draft([Polygon([(0, 0), (200, 200), (200, 0), (0, 200)])] * 2)
    assert layout.used * layout.beds == pytest.approx(2 * 20_000 / OUTLINE.area)


def test_the_parts_of_one_piece_move_together():
    pieces = [MultiPolygon([box(0, 0, 30, 200), box(210, 0, 240, 200)]), box(0, 0, 150, 150)]
    layout = draft(pieces)
    assert layout.beds == 1
    assert_holds(pieces, layout, OUTLINE, 3)


def test_the_last_bed_is_free_in_one_block():
    pieces = blobs(7, seed=2, smallest=25, largest=40)
    [laid] = on_beds(pieces, draft(pieces, RotatedBox(600, 300)))
    assert shapely.total_bounds(laid)[2] < 100


def test_thousands_of_keys_fill_the_gaps():
    key = Polygon([(0, 0), (6, 2), (12, 0), (12, 7), (6, 5), (0, 7)])
    pieces = [Point(0, 0).buffer(100)] * 10 + [key] * 1200
    layout = nest(pieces, BED)
    assert layout.beds <= 11
    assert check_layout(pieces, layout.spots, BED, 3) is None


@pytest.mark.parametrize("unit", [1e-3, 1e4])
def test_the_unit_does_not_matter(unit):
    pieces = [affinity.scale(piece, unit, unit, origin=(0, 0)) for piece in blobs(14, seed=3)]
    layout = draft(pieces, BED.scaled(unit), 3 * unit)
    assert_holds(pieces, layout, box(0, 0, 250 * unit, 210 * unit), 3 * unit)
    assert layout.beds == draft(blobs(14, seed=3)).beds


def test_the_same_seed_gives_the_same_layout():
    pieces = blobs(16, seed=4, largest=100)
    assert draft(pieces, seed=7) == draft(pieces, seed=7)


def test_steps_offer_ever_better_layouts_that_hold():
    pieces = blobs(20, seed=6, largest=100)
    steps = list(nest_steps(pieces, BED, effort="draft"))
    fractions = [step.fraction for step in steps]
    assert fractions == sorted(fractions) and fractions[-1] == 1
    layouts = list(dict.fromkeys(step.best for step in steps if step.best))
    assert layouts[0].beds > layouts[-1].beds == min(layout.beds for layout in layouts)
    for layout in layouts:
        assert_holds(pieces, layout, OUTLINE, 3)
    assert draft(pieces, progress=lambda step: True) == layouts[0]


def test_the_figures():
    layout = draft([box(0, 0, 200, 150)] * 3)
    assert (layout.beds, layout.lower_bound, layout.on(2)) == (3, 2, [1])
    assert layout.summary == "3 beds, 57 % used (at least 2 are needed by area)"
    assert nest([], BED).beds == 0


def test_a_layout_survives_json():
    layout = replace(draft(blobs(5, seed=1)), off_centre=(1,))
    assert Layout.from_data(json.loads(json.dumps(layout.to_data()))) == layout
    with pytest.raises(PartitionError, match="damaged"):
        Layout.from_data({"spots": [[1, "x"]]})


def test_a_spots_matrix_is_its_motion():
    [spot] = draft([affinity.rotate(box(0, 0, 280, 10), 5)]).spots
    assert (spot.matrix @ [3, 4, 5, 1])[:3] == pytest.approx([*spot.apply(Point(3, 4)).coords[0], 5])


@pytest.mark.parametrize(
    ("pieces", "bed", "spacing", "cause"),
    [
        ([box(0, 0, 1, 1)], Perimeter(900), 3, "needs a bed"),
        ([box(0, 0, 1, 1)], Machine(), 3, "needs a bed"),
        ([box(0, 0, 1, 1)], (250, 210), 3, "Pass a machine"),
        ([box(0, 0, 1, 1)], OUTLINE - NOTCH, 3, "not convex"),
        ([box(0, 0, 1, 1)], BED, -1, "spacing"),
        ([box(0, 0, 1, 1), box(0, 0, 240, 240)], BED, 3, "Piece 2 does not fit"),
        ([box(0, 0, 10, 240)] * 2, AlignedBox(250, 210), 3, "Pieces 1, 2 do not fit the bed unturned"),
        ([Point(0, 0)], BED, 3, "not a polygon"),
        ([box(0, 0, 1, 1), box(0, 0, np.inf, 1)], BED, 3, "Piece 2 is not a polygon with a finite area"),
        ([Polygon()], BED, 3, "not a polygon"),
        (box(0, 0, 1, 1), BED, 3, "not a list"),
    ],
)
def test_bad_input_is_refused_with_its_cause(pieces, bed, spacing, cause):
    with pytest.raises(PartitionError, match=cause):
        nest(pieces, bed, spacing)


def test_an_earlier_layout_is_kept_only_while_it_holds():
    pieces = blobs(6, seed=8)
    earlier = draft(pieces, seed=1)
    spread = replace(earlier, spots=tuple(spot._replace(bed=n) for n, spot in enumerate(earlier.spots, 1)))

    def beds(pieces, spacing=3):
        return list(nest_steps(pieces, BED, spacing, effort="draft", earlier=spread))[-1].best.beds

    assert beds(pieces) == 6
    assert beds(pieces[1:]) == 5
    assert beds(pieces, 4) == beds([affinity.translate(p, 300) for p in pieces]) == 1


def test_keys_go_into_the_gaps_and_leave_the_pieces_as_they_were():
    pieces, key = blobs(12, seed=9, smallest=60, largest=110), box(0, 0, 14, 8)
    alone, both = draft(pieces), draft([*pieces, *[key] * 30])
    assert both.beds == alone.beds > 1
    assert [spot.bed for spot in both.spots[:12]] == [spot.bed for spot in alone.spots]
    assert_holds([*pieces, *[key] * 30], both, OUTLINE, 3)


def test_the_last_bed_of_a_thousand_pieces_is_free_in_one_block():
    pieces = [Point(0, 0).buffer(5, 3)] * 1100
    *_, laid = on_beds(pieces, draft(pieces))
    assert shapely.total_bounds(laid)[2] < 30 + len(laid) * 15**2 / 210


@pytest.mark.parametrize("name", ["round", "convex", "notched"])
def test_many_small_pieces_fill_any_bed(name):
    bed, outline, excluded = BEDS[name]
    pieces = blobs(4, seed=10, smallest=9, largest=14) * 260
    layout = draft(pieces, bed)
    assert layout.used > 0.36
    laid = on_beds(pieces, layout)[0]
    assert outline.covers(shapely.multipolygons(laid).buffer(-1e-6))
    assert not any(area.buffer(-1e-6).intersects(piece.convex_hull) for area in excluded for piece in laid)
