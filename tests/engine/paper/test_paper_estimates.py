"""Theorem 1: the estimate lies between the optimum and Table 1's multiple of it."""

import numpy as np
import pytest
import shapely
from paper_shapes import concentric_arcs, round_spiral, square_spiral
from shapes import BOUNDS, random_shape, rule

from small_pieces.engine import (
    AlignedBox,
    Disk,
    GeodesicDiameter,
    Perimeter,
    RotatedBox,
    StraightDiameter,
    estimate,
    partition,
)

# Each rule with its factor in Table 1, and the longest thin strip that is one piece.
TABLE = [
    (AlignedBox(1), 13, 1),
    (RotatedBox(1), 21, 2**0.5),
    (Disk(1), 20 + np.pi / 2, 2),
    (StraightDiameter(1), 20 + np.pi / 2, 1),
    (GeodesicDiameter(1), 72, 1),
    (Perimeter(1), 3728, 0.5),
]


@pytest.mark.parametrize("optimum", [2, 5, 1000])
@pytest.mark.parametrize(("bound", "factor", "longest"), TABLE)
def test_a_strip_is_estimated_within_the_factor(bound, factor, longest, optimum):
    found = estimate(shapely.box(0, 0, (optimum - 0.5) * longest, 1e-5), bound)
    assert found.factor == factor
    assert optimum - 1 <= found.lower <= optimum <= found.upper <= factor * optimum


@pytest.mark.parametrize(("bound", "factor", "_"), TABLE)
def test_the_constants_give_the_factor(bound, factor, _):
    """The worst case of the proofs: 2 OPT intervals, and as much area as OPT pieces can have."""
    paper = bound.paper
    incomplete = paper.crossings + 1 if paper.closing == "hull" else 3 + paper.longest_path / paper.delta
    assert 2 * (1 + incomplete) + bound.largest_area / np.prod(paper.cell) <= factor + 1e-9


def test_the_constants_keep_interior_pieces_small():
    geodesic, perimeter = GeodesicDiameter(1).paper, Perimeter(1).paper
    assert 2 * (2 + 2**0.5) * geodesic.cell[0] + geodesic.delta <= 1 + 1e-12
    assert 24 * perimeter.delta + 192 * perimeter.cell[0] <= 1 + 1e-12
    assert perimeter.delta <= perimeter.cell[0]


@pytest.mark.parametrize("bound", [AlignedBox(1), RotatedBox(1)], ids=rule)
@pytest.mark.parametrize("side", [2, 3, 40])
def test_a_square_of_whole_beds_is_estimated_within_the_factor(bound, side):
    found = estimate(shapely.box(0, 0, side, side), bound)
    assert found.lower == side**2 <= found.upper <= found.factor * side**2


@pytest.mark.parametrize("side", [1e9, 1e15])
@pytest.mark.parametrize(("bound", "factor", "_"), TABLE)
def test_a_huge_square_is_estimated_without_making_pieces(bound, factor, _, side):
    found = estimate(shapely.box(0, 0, side, side), bound)
    assert found.lower == pytest.approx(side**2 / bound.largest_area)
    assert found.lower <= found.upper <= factor * found.lower


def test_a_spiral_in_a_square_needs_many_pieces_of_small_diameter():
    spiral = square_spiral(12, side=1)
    assert estimate(spiral, AlignedBox(1)).upper == 1
    assert estimate(spiral, StraightDiameter(1)).lower >= 12


def test_a_spiral_of_small_diameter_needs_many_squares():
    spiral = round_spiral(12, diameter=1)
    assert estimate(spiral, StraightDiameter(1)).upper == 1
    assert estimate(spiral, AlignedBox(2**-0.5)).lower >= 12


@pytest.mark.parametrize("corners", [10, 300])
def test_concentric_arcs_need_few_disks_however_many_corners(corners):
    arcs = concentric_arcs(corners)
    found = estimate(arcs, Disk(1))
    assert found.lower == 2
    assert len(partition(arcs, Disk(1), method="paper").pieces) <= 5


@pytest.mark.parametrize("bound", BOUNDS, ids=rule)
@pytest.mark.parametrize("seed", range(6))
def test_no_partition_is_below_the_lower_bound(seed, bound):
    shape = random_shape(seed)
    assert estimate(shape, bound).lower <= len(partition(shape, bound, effort="draft").pieces)


def test_islands_are_estimated_one_by_one():
    found = estimate(shapely.box(0, 0, 1, 1) | shapely.box(2, 0, 3, 1), AlignedBox(5))
    assert (found.lower, found.upper) == (2, 2)
