import numpy as np
import pytest
import shapely
from checker import fill
from shapely import Polygon, affinity, box
from shapes import BOUNDS, rule, star

from small_pieces.engine import (
    AlignedBox,
    ConvexBed,
    Disk,
    GeodesicDiameter,
    PartitionError,
    Perimeter,
    RotatedBox,
    StraightDiameter,
)

TRIANGLE = Polygon([(0, 0), (90, 0), (30, 70)])
CLIPPED = Polygon([(0, 0), (60, 0), (60, 30), (45, 50), (0, 50)])
BEDS = [ConvexBed(TRIANGLE), ConvexBed(CLIPPED), ConvexBed(CLIPPED, rotate=False)]


@pytest.mark.parametrize("bound", BOUNDS + BEDS, ids=rule)
def test_the_measure_is_the_checkers(bound):
    for seed in range(8):
        piece = star(np.random.default_rng(seed))
        assert bound.fill(piece) == pytest.approx(fill(piece, bound), rel=1e-9)


@pytest.mark.parametrize("bound", BOUNDS + BEDS, ids=rule)
def test_a_piece_fits_at_its_own_scale_and_not_below(bound):
    piece = star(np.random.default_rng(1))
    exact = bound.scaled(bound.fill(piece))
    assert exact.fits(piece)
    assert not exact.scaled(1 - 1e-7).fits(piece)


@pytest.mark.parametrize("bound", BOUNDS + BEDS, ids=rule)
def test_tiles_and_containers_keep_the_rule(bound):
    for outline in (*bound.tiles, *bound.containers.outlines):
        assert 0.99 < bound.fill(Polygon(outline)) <= 1 + 1e-12
        assert Polygon(outline).area <= bound.largest_area * (1 + 1e-12)


@pytest.mark.parametrize("bound", [*BOUNDS[:3], *BEDS], ids=rule)
def test_a_placed_piece_lies_on_the_bed(bound):
    for seed in range(5):
        piece = star(np.random.default_rng(seed))
        tight = bound.scaled(bound.fill(piece) * (1 + 1e-9))
        assert tight.bed().covers(tight.place(piece).apply(piece))


def test_the_best_angle_need_not_follow_an_edge():
    # Corner to corner, a 300 x 10 strip needs a square of side 310 / sqrt 2.
    assert RotatedBox(1).fill(box(0, 0, 300, 10)) == pytest.approx(310 / 2**0.5)


def test_a_bed_never_mirrors_a_piece():
    assert ConvexBed(TRIANGLE).fits(affinity.rotate(TRIANGLE, 77))
    assert not ConvexBed(TRIANGLE).fits(affinity.scale(TRIANGLE, -1, 1))


def test_corners_that_almost_coincide_do_not_enlarge_the_disk():
    corners = 5 * np.exp(1j * np.array([0, np.pi, np.pi + 8e-8, np.pi + 16e-8])) * np.exp(0.7854j) + 60 + 50j
    assert Disk(5).fill(shapely.multipoints(np.column_stack([corners.real, corners.imag]))) < 1 + 1e-12


@pytest.mark.parametrize("bound", [*BOUNDS[1:4], BEDS[0]], ids=rule)
def test_corners_one_float_apart_do_not_change_the_measure(bound):
    for seed in range(10):
        rng = np.random.default_rng(seed)
        corners = shapely.get_coordinates(star(rng).convex_hull.segmentize(8))
        corners -= corners[0] + 1e-3  # floats lie far closer together here than at the other corners
        doubled = np.vstack([corners, np.nextafter(corners, rng.normal(size=corners.shape) * 1e3)])
        assert bound.fill(shapely.multipoints(doubled)) == pytest.approx(
            bound.fill(Polygon(corners)), rel=1e-9
        )


def test_a_perimeter_includes_holes():
    assert Perimeter(48).fill(box(0, 0, 10, 10) - box(4, 4, 6, 6)) == 1


@pytest.mark.parametrize("seed", range(6))
def test_the_geodesic_diameter_with_holes_is_a_close_upper_bound(seed):
    holes = shapely.buffer(
        shapely.points(np.random.default_rng(seed).uniform(15, 85, (3, 2))), 12, quad_segs=1
    )
    piece, bound = box(0, 0, 100, 100) - shapely.union_all(holes), GeodesicDiameter(1)
    assert fill(piece, bound) * (1 - 1e-9) <= bound.fill(piece) <= 1.25 * fill(piece, bound)


@pytest.mark.parametrize(
    "kind", [AlignedBox, RotatedBox, Disk, StraightDiameter, GeodesicDiameter, Perimeter]
)
@pytest.mark.parametrize("size", [0, -1, float("nan"), float("inf"), "220"])
def test_a_size_must_be_a_positive_number(kind, size):
    with pytest.raises(PartitionError, match="greater than zero"):
        kind(size)


@pytest.mark.parametrize("outline", [box(0, 0, 4, 4) - box(2, 2, 5, 5), box(0, 0, 4, 4) - box(1, 1, 2, 2)])
def test_a_bed_must_be_convex(outline):
    with pytest.raises(PartitionError, match="not convex"):
        ConvexBed(outline)
