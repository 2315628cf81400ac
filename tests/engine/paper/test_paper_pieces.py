"""Sections 3.2 and 4: the pieces tile the polygon, fit, and are as few as estimated."""

from dataclasses import replace
from itertools import chain

import checker
import numpy as np
import pytest
import shapely
from paper_shapes import AWKWARD, comb, square_spiral
from shapes import BOUNDS, random_shape, rule

from small_pieces.engine import (
    AlignedBox,
    ConvexBed,
    GeodesicDiameter,
    PartitionError,
    Perimeter,
    RotatedBox,
    StraightDiameter,
    estimate,
    partition,
    partition_steps,
)
from small_pieces.engine.basics.steps import finish
from small_pieces.engine.paper.construction import construct
from small_pieces.engine.paper.estimation import estimate_from, survey_steps
from small_pieces.engine.paper.fragments import Stretch, fragments, free_intervals
from small_pieces.engine.paper.subfields import interior_pieces

TOLERANCE = 1e-10
QUICK = [bound for bound in BOUNDS if not isinstance(bound, Perimeter)]  # its grid makes thousands of pieces


def faults(shape, pieces, bound):
    """The checker's measures are slow, and a piece with a short outline fits every rule."""
    doubtful = [piece for piece in pieces if piece.length > 2 * min(bound.cell)]
    too_large = [piece.wkt for piece in doubtful if checker.fill(piece, bound) > 1 + 1e-9]
    return checker.faults(shape, pieces) + too_large


def weakly_simple(shape, bound):
    surveys = finish(survey_steps(shape, bound))
    return finish(construct(surveys, bound, TOLERANCE)), estimate_from(surveys, bound)


@pytest.mark.parametrize("bound", QUICK, ids=rule)
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_shapes_are_partitioned(name, bound):
    pieces = partition(AWKWARD[name], bound, method="paper").pieces
    assert not faults(AWKWARD[name], pieces, bound)
    assert min(piece.area / piece.length for piece in pieces) > 1e-7 * bound.span


@pytest.mark.parametrize("bound", QUICK, ids=rule)
@pytest.mark.parametrize("seed", range(6))
def test_random_shapes_are_partitioned_within_the_estimate(seed, bound):
    shape = random_shape(seed)
    made, found = weakly_simple(shape, bound)
    assert not faults(shape, [*chain(*made.boundary, *made.interior), *made.complete], bound)
    assert found.lower <= len(made.boundary) + len(made.interior) + len(made.complete) <= found.upper


@pytest.mark.parametrize("name", ["turned comb", "spiral", "hole that touches"])
def test_perimeter_partitions_are_within_the_estimate(name):
    shape, bound = AWKWARD[name], Perimeter(200)
    made, found = weakly_simple(shape, bound)
    assert not faults(shape, [*chain(*made.boundary, *made.interior), *made.complete], bound)
    assert len(made.boundary) + len(made.interior) + len(made.complete) <= found.upper
    assert shapely.area(made.complete) == pytest.approx(bound.paper.cell[0] ** 2)


def test_a_geodesic_grid_may_lie_on_the_edges():
    shape, bound = AWKWARD["edges on grid lines"], GeodesicDiameter(10 / 0.127)
    assert not faults(shape, partition(shape, bound, method="paper").pieces, bound)


def test_the_paper_s_spiral_is_partitioned():
    spiral, bound = square_spiral(5, side=1), StraightDiameter(1)
    assert not faults(spiral, partition(spiral, bound, method="paper").pieces, bound)


def test_an_interval_is_blown_up_to_its_hull():
    made, _ = weakly_simple(shapely.box(0, 0, 2.5, 10), AlignedBox(1))
    first = next(lobes for lobes in made.boundary if lobes)
    assert first[0].hausdorff_distance(shapely.Polygon([(2, 0), (2.5, 0), (2.5, 1)])) < 1e-9


def test_a_shortest_path_closes_an_interval_into_lobes():
    made, _ = weakly_simple(comb(8), Perimeter(200))
    teeth = max(made.boundary, key=len)
    assert len(teeth) >= 2
    assert all(lobe.area == pytest.approx(5 * 22) for lobe in teeth[1:-1])
    assert sum(lobe.length for lobe in teeth) <= 200


def test_paths_are_free_only_where_no_other_touches_them():
    corners = [[(0, 0), (4, 0)], [(4, 0), (2, 0), (2, 2)], [(2, 2), (0, 0)]]
    free = free_intervals([shapely.LineString(path) for path in corners], [False] * 3, TOLERANCE)
    assert [interval.points.tolist() for interval in free] == [
        [[0, 0], [2, 0]],
        [[2, 0], [2, 2]],
        [[2, 2], [0, 0]],
    ]


def test_fragments_have_length_delta():
    parts = fragments(Stretch(np.array([(0, 0), (3, 0), (3, 2.0)]), trivial=False), 2, TOLERANCE)
    assert [part.points.tolist() for part in parts] == [
        [[0, 0], [2, 0]],
        [[2, 0], [3, 0], [3, 1]],
        [[3, 1], [3, 2]],
    ]


def test_edge_subfields_go_to_the_next_fragment_unless_the_field_is_trivial():
    field = shapely.Polygon([(0, 0), (1, 0), (2, 0), (2, 2), (0, 2)])
    parts = [Stretch(np.array([(x, 0.0), (x + 1, 0)]), trivial=False) for x in (0, 1)]
    (second,), (first,) = sorted(
        finish(interior_pieces([field], parts, TOLERANCE)), key=lambda lobes: lobes[0].area
    )
    assert second.equals(shapely.Polygon([(1, 0), (2, 0), (1, 1)]))
    assert first.equals(field - second)
    trivial = [replace(part, trivial=True) for part in parts]
    assert finish(interior_pieces([field], trivial, TOLERANCE)) == [[field]]


def test_a_winding_field_is_cut_along_shortest_paths():
    field = shapely.box(0, 0, 9, 9) - shapely.box(1, 1, 8, 9)
    ring = shapely.get_coordinates(shapely.orient_polygons(field))
    parts = [Stretch(ring[index : index + 2], trivial=False) for index in range(len(ring) - 1)]
    pieces = finish(interior_pieces([field], parts, TOLERANCE))
    assert not checker.faults(field, list(chain(*pieces)))
    for (subfield,) in pieces:  # three concave chains, so three convex corners
        assert len(subfield.convex_hull.exterior.coords) - 1 == 3


@pytest.mark.parametrize(
    ("shape", "bound", "reason"),
    [
        (AWKWARD["hole on grid lines"], AlignedBox(40), "holes"),
        (AWKWARD["hole on grid lines"], GeodesicDiameter(90), "holes"),
        (AWKWARD["comb"], RotatedBox(40, 30), "bed"),
        (AWKWARD["tripod"], ConvexBed(shapely.Polygon([(0, 0), (50, 0), (0, 40)]), rotate=False), "bed"),
    ],
)
def test_a_result_says_where_the_factor_is_not_proved(shape, bound, reason):
    result = partition(shape, bound, method="paper")
    assert not checker.faults(shape, result.pieces) and all(map(bound.fits, result.pieces))
    assert result.factor is None and estimate(shape, bound).factor is None
    assert "not proved" in result.warnings[0] and reason in result.warnings[0]


def test_a_result_has_its_factor_where_it_is_proved():
    result = partition(AWKWARD["comb"], AlignedBox(40, 30), method="paper")
    assert (result.factor, result.warnings) == (13, ())


@pytest.mark.parametrize("bound", BOUNDS, ids=rule)
def test_a_shape_that_fits_is_one_piece(bound):
    washer = shapely.box(0, 0, 9, 9) - shapely.box(3, 3, 6, 6)
    (piece,) = partition(washer, bound, method="paper").pieces
    assert piece.equals(washer)


def test_too_large_a_job_is_refused_with_the_estimate():
    square = shapely.box(0, 0, 1e6, 1e6)
    with pytest.raises(PartitionError, match=f"{estimate(square, AlignedBox(1)).upper:,}"):
        partition(square, AlignedBox(1), method="paper")


def test_progress_rises_to_one():
    shares = [
        step.fraction for step in partition_steps(AWKWARD["comb"], GeodesicDiameter(50), method="paper")
    ]
    assert len(shares) > 10 and shares == sorted(shares) and shares[-1] == 1
