import numpy as np
import pytest
import shapely
from checker import faults
from guide_checks import crossed, seams_of
from shapely import LineString, Point, Polygon, box
from shapes import BOUNDS, random_shape, rule

from small_pieces.engine import (
    AlignedBox,
    Disk,
    PartitionError,
    RotatedBox,
    partition,
    partition_by_area,
    partition_into,
    partition_steps,
)
from small_pieces.engine.basics.steps import finish
from small_pieces.engine.geometry.noding import noded
from small_pieces.engine.geometry.parts import polygons, shared_lengths, split
from small_pieces.engine.guides.claims import claimed
from small_pieces.engine.guides.zoning import zones_of

PLATE, BED = box(0, 0, 600, 400), RotatedBox(250, 210)


def spots(seed, count, size, radius):
    places = np.random.default_rng(seed).uniform(0, size, (count, 2))
    return list(shapely.buffer(shapely.points(places), radius, quad_segs=3))


@pytest.mark.parametrize("effort", ["draft", "normal"])
@pytest.mark.parametrize("bound", BOUNDS, ids=rule)
def test_no_seam_enters_a_zone_under_any_rule(bound, effort):
    shape, zones = box(0, 0, 75, 55), spots(BOUNDS.index(bound), 25, 70, 2.5)
    result, free = (
        partition(shape, bound, avoid=zones, effort=effort),
        partition(shape, bound, effort="draft"),
    )
    assert faults(shape, result.pieces, bound) == []
    assert (crossed(zones, result.pieces), result.warnings) == ([], ())
    assert crossed(zones, free.pieces) != []
    assert result.lower_bound <= len(free.pieces)
    assert len(result.pieces) <= len(free.pieces) + (4 if effort == "draft" else 2)


def test_seams_go_round_a_logo_with_few_corners_and_room_for_the_clearance():
    logo = Point(230, 190).buffer(70)
    pieces = partition(PLATE, BED, avoid=logo).pieces
    assert seams_of(PLATE, pieces).distance(logo) >= 1
    assert max(shapely.get_num_coordinates(pieces)) <= 12
    assert len(pieces) <= 7


def test_a_seam_passes_between_close_letters():
    sign = box(0, 0, 600, 100)
    letters = [box(x, 2, x + 28.5, 98) - box(x + 8, 20, x + 28.5, 80) for x in range(2, 570, 30)]
    result = partition(sign, BED, avoid=shapely.multipolygons(letters))
    assert (len(result.pieces), crossed(letters, result.pieces), result.warnings) == (3, [], ())


def test_a_seam_passes_between_zones_that_touch():
    tiles = [box(x, 100, x + 70, 170) for x in range(0, 600, 70)]
    result = partition(PLATE, BED, avoid=tiles, effort="draft")
    assert (crossed(tiles, result.pieces), result.warnings) == ([], ())


def test_a_zone_that_nearly_fills_the_bed_stays_whole():
    zone = box(180, 100, 429, 309)
    result = partition(PLATE, BED, avoid=zone, effort="draft")
    assert faults(PLATE, result.pieces, BED) == []
    assert crossed([zone], result.pieces) == []


@pytest.fixture(scope="module")
def dumbbell_cut():
    ends = [Point(150, 200).buffer(80), Point(420, 200).buffer(80)]
    dumbbell = shapely.union_all([*ends, box(150, 190, 420, 210)])
    return ends, dumbbell, partition(PLATE, BED, avoid=[dumbbell, box(10, 10, 20, 20)])


def test_a_zone_larger_than_the_bed_is_crossed_at_its_neck_and_reported(dumbbell_cut):
    ends, _, result = dumbbell_cut
    assert crossed(ends, result.pieces) == []
    assert "1 of 2 zones" in result.warnings[0]


def test_the_seams_in_the_neck_of_a_large_zone_are_short(dumbbell_cut):
    _, dumbbell, result = dumbbell_cut
    assert (seams_of(PLATE, result.pieces) & dumbbell).length < 2.1 * 20


@pytest.mark.parametrize("bound", BOUNDS, ids=rule)
def test_seams_cross_a_long_zone_squarely_and_never_run_along_it(bound):
    shape, bar = box(0, 0, 96, 58), box(8, 24, 88, 34)
    result = partition(shape, bound, avoid=bar, effort="draft")
    crossings = shapely.get_parts(shapely.line_merge(seams_of(shape, result.pieces) & bar))
    assert faults(shape, result.pieces, bound) == []
    assert 1 <= len(crossings) <= 4
    assert shapely.length(crossings).max() < 10.2


def test_a_border_to_avoid_costs_no_piece_where_the_grid_crosses_it_squarely():
    border = box(30, 30, 570, 370) - box(70, 70, 530, 330)
    pieces = partition(PLATE, BED, avoid=border).pieces
    assert len(pieces) == 6
    assert (seams_of(PLATE, pieces) & border).length < 6 * 41


def test_a_zone_over_the_whole_shape_costs_no_piece():
    assert len(partition(box(0, 0, 1000, 100), BED, avoid=box(0, 0, 1000, 100), effort="draft").pieces) == 4
    result = partition(PLATE, BED, avoid=PLATE.buffer(5), effort="draft")
    assert len(result.pieces) == 6
    assert "1 of 1 zone" in result.warnings[0]


def test_zones_may_be_invalid_empty_or_off_the_shape():
    bow_tie = Polygon([(170, 170), (230, 230), (230, 170), (170, 230)])
    flat, beside = Polygon([(0, 0), (1, 1), (2, 2)]), box(380, -500, 420, 30)
    result = partition(
        PLATE, BED, avoid=[bow_tie, flat, Polygon(), beside, box(900, 0, 950, 9)], effort="draft"
    )
    assert crossed([shapely.make_valid(bow_tie), beside], result.pieces) == []
    assert (result.warnings, result.zones.is_valid) == ((), True)


def test_a_large_job_avoids_zones():
    shape, bound, zones = box(0, 0, 100, 90), AlignedBox(10.5), spots(1, 60, 90, 0.7)
    result = partition(shape, bound, avoid=zones, effort="draft")
    assert faults(shape, result.pieces, bound) == []
    assert crossed(zones, result.pieces) == []
    assert len(result.pieces) <= 1.2 * 90


@pytest.mark.parametrize("seed", [3, 4, 9, 10, 15, 16, 63])
def test_zones_on_the_corners_and_edges_of_shapes_that_touch_themselves(seed):
    shape, bound = random_shape(seed), BOUNDS[seed % 4]
    corners = 10.0 * np.random.default_rng(seed).integers(0, 9, (8, 2))
    zones = list(shapely.box(*corners.T, *(corners + 10).T))
    result = partition(shape, bound, avoid=zones, whole_holes=15, effort="draft")
    assert faults(shape, result.pieces, bound) == []
    assert bool(crossed(zones, result.pieces)) == any("zones to avoid" in text for text in result.warnings)


def test_every_result_has_the_zones_and_the_width_in_the_callers_coordinates():
    shape, zone = box(5000, 0, 5600, 400), box(5180, 180, 5220, 220)
    results = {id(step.best): step.best for step in partition_steps(shape, BED, avoid=zone) if step.best}
    for result in results.values():
        assert (result.zones.equals(zone), result.min_width) == (True, 5)
        assert crossed([zone], result.pieces) == []
    assert partition(shape, BED, effort="draft").zones is None


def test_a_given_count_grows_its_pieces_to_hold_a_zone():
    logo = Point(300, 200).buffer(130)
    result = partition_into(PLATE, 6, AlignedBox(1), avoid=logo, effort="draft")
    assert faults(PLATE, result.pieces, result.bound) == []
    assert (crossed([logo], result.pieces), result.warnings) == ([], ())
    assert 260 <= result.bound.width <= 310


@pytest.mark.parametrize(
    "guide", [{"avoid": box(1, 1, 2, 2)}, {"seams": LineString([(0, 0), (9, 9)])}, {"whole_holes": 3}]
)
def test_methods_that_cannot_follow_guides_refuse_them(guide):
    with pytest.raises(PartitionError, match="paper's method cannot"):
        partition(PLATE, BED, method="paper", **guide)
    with pytest.raises(PartitionError, match="given areas cannot"):
        partition_by_area(PLATE, [1, 2], **guide)


def test_empty_guides_are_no_guides():
    assert len(partition_by_area(PLATE, [1, 2], avoid=[], seams=LineString(), whole_holes=0).pieces) == 2


@pytest.mark.parametrize(
    ("guide", "message"),
    [
        ({"avoid": "logo"}, "not geometry"),
        ({"avoid": [(0, 0), (1, 1)]}, "not geometry"),
        ({"seams": 7}, "not geometry"),
        ({"avoid": LineString([(0, 0), (1, 1)])}, "Close it"),
        ({"seams": Point(1, 1)}, "Draw a line"),
        ({"seams": LineString([(0, 0), (np.inf, 1)])}, "finite"),
        ({"whole_holes": -1}, "whole holes"),
        ({"whole_holes": "all"}, "whole holes"),
    ],
)
def test_bad_guides_name_the_remedy_before_any_step(guide, message):
    with pytest.raises(PartitionError, match=message):
        partition_steps(PLATE, Disk(100), **guide)


def test_a_corner_that_a_given_up_cut_left_on_an_edge_is_added_to_the_neighbour():
    above, below = Polygon([(0, 0), (1, 0.1), (3, 0.3), (0, 2)]), Polygon([(0, 0), (3, -2), (3, 0.3)])
    assert shared_lengths(noded([above, below])) == {(0, 1): pytest.approx(np.hypot(3, 0.3))}


def test_a_seam_that_goes_round_close_zones_enters_no_third_one():
    board, bed = box(0, 0, 300, 200), AlignedBox(250)
    sites = shapely.multipoints(np.random.default_rng(0).uniform((0, 0), (300, 200), (60, 2)))
    cells = polygons(shapely.buffer(shapely.intersection(shapely.voronoi_polygons(sites).geoms, board), -1.5))
    zones = finish(zones_of(board, cells, bed, 0, 5))
    pieces = finish(claimed(split(board, [shapely.LineString([(150, -1), (150, 201)])]), zones))
    assert (len(pieces), crossed(cells, pieces)) == (2, [])
