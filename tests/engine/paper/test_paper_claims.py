"""The factor and the estimate hold for the solid pieces that a caller gets."""

import checker
import numpy as np
import pytest
import shapely
from paper_shapes import long_comb, serpentine
from shapely import affinity
from shapes import BOUNDS, random_shape, rule

from small_pieces.engine import (
    AlignedBox,
    ConvexBed,
    Disk,
    GeodesicDiameter,
    Perimeter,
    RotatedBox,
    estimate,
    partition,
)
from small_pieces.engine.geometry.parts import polygons
from small_pieces.engine.paper.solid_count import solid_count


def toothed(seed):
    """A turned comb with teeth of any lengths, which makes many lobes."""
    rng = np.random.default_rng(seed)
    x = np.arange(rng.integers(10, 40)) * 1.0
    teeth = shapely.box(x, 0, x + 0.5, rng.uniform(rng.uniform(3, 45), 50, len(x)))
    return affinity.rotate(shapely.union_all([shapely.box(0, 0, x[-1] + 0.5, 2), *teeth]), 15 * (seed % 3))


def test_the_lobes_of_a_serpentine_are_joined():
    shape, bound = serpentine(50), AlignedBox(220)
    result = partition(shape, bound, method="paper")
    assert not checker.faults(shape, result.pieces, bound)
    assert len(result.pieces) <= 4 and result.factor == 13


def test_lobes_that_cannot_be_joined_cost_the_factor_and_the_warning_says_so():
    result = partition(long_comb(200), AlignedBox(220), method="paper")
    assert len(result.pieces) >= 201 and result.factor is None
    assert "not proved" in result.warnings[0] and f"they are {len(result.pieces)}" in result.warnings[0]


def test_the_estimate_of_a_comb_allows_a_piece_for_each_tooth():
    found = estimate(long_comb(200), AlignedBox(220))
    assert found.lower <= 201 <= found.upper <= 410 and found.factor is None


@pytest.mark.parametrize("bound", [AlignedBox(40), RotatedBox(30), Disk(22), GeodesicDiameter(90)], ids=rule)
@pytest.mark.parametrize("seed", range(4))
def test_a_factor_holds_against_the_proved_lower_bound(seed, bound):
    shape = toothed(seed)
    result, found = partition(shape, bound, method="paper"), estimate(shape, bound)
    assert not checker.faults(shape, result.pieces) and all(map(bound.fits, result.pieces))
    assert len(result.pieces) <= found.upper
    assert len(result.pieces) <= result.factor * result.lower_bound if result.factor else result.warnings
    assert found.factor is None or found.upper <= found.factor * found.lower


@pytest.mark.parametrize("bound", BOUNDS[:4], ids=rule)
@pytest.mark.parametrize("seed", range(6))
def test_the_faces_of_a_plain_grid_are_within_the_estimate(seed, bound):
    for island in polygons([toothed(seed), random_shape(seed)]):
        x, y = (np.mgrid[:6, :6].reshape(2, -1).T * bound.cell + island.bounds[:2]).T
        squares = shapely.box(x, y, x + bound.cell[0], y + bound.cell[1])
        faces = [island] if bound.fits(island) else polygons(shapely.intersection(island, squares))
        assert len(faces) <= estimate(island, bound).upper


@pytest.mark.parametrize("bound", [GeodesicDiameter(30), Perimeter(60)], ids=rule)
@pytest.mark.parametrize("seed", range(2))
def test_a_search_under_a_rule_for_paths_is_within_the_solid_count(seed, bound):
    shape = toothed(seed)
    assert len(partition(shape, bound, effort="draft").pieces) <= solid_count(shape, bound.paper)


def test_teeth_as_long_as_the_longest_path_are_counted_one_by_one():
    assert estimate(long_comb(200), GeodesicDiameter(220)).upper >= 200


@pytest.mark.parametrize("seed", range(4))
def test_a_turned_copy_of_a_convex_bed_is_never_said_to_need_two_pieces(seed):
    rng = np.random.default_rng(seed)
    angles = np.linspace(0, 2 * np.pi, 40, endpoint=False) + rng.uniform(0, 0.01, 40)
    bed = shapely.Polygon(100 * np.column_stack([np.cos(angles), np.sin(angles)]))
    assert estimate(affinity.rotate(bed, rng.uniform(0, 360)), ConvexBed(bed)).lower == 1
