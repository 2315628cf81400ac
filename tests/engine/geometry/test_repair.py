import numpy as np
import pytest
import shapely
from shapely import GeometryCollection, LineString, MultiPolygon, Point, Polygon, box

from small_pieces.engine import AlignedBox, PartitionError, partition
from small_pieces.engine.basics import limits
from small_pieces.engine.geometry.repair import repair

SQUARE = [(0, 0), (4, 0), (4, 4), (0, 4)]


def ring(*bounds):
    return box(*bounds).exterior.coords


def winds_around(points, corners):
    """By summing angles, which shares nothing with the repair."""
    spokes = (corners @ (1, 1j))[None] - (points @ (1, 1j))[:, None]
    return np.abs(np.angle(np.roll(spokes, -1, axis=1) / spokes).sum(axis=1)) > np.pi


def test_a_valid_shape_keeps_its_corners():
    shape = Polygon([(0, 0), (2, 0), *SQUARE[1:]], [ring(1, 1, 2, 2)])
    repaired = repair(shape)
    assert repaired.shape.equals_exact(MultiPolygon([shape]), 0)
    assert not repaired.warnings


@pytest.mark.parametrize(
    "shape, area, reported",
    [
        (Polygon([(0, 0), (4, 4), (4, 0), (0, 4)]), 8, True),
        (Polygon(SQUARE * 2), 16, True),
        (Polygon([*SQUARE, (-3, 4), (0, 4)]), 16, False),
        (Polygon([*SQUARE, (0, 0), (1, 1), (1, 2), (2, 2), (2, 1), (1, 1)]), 15, False),
        (Polygon(SQUARE, [ring(1, 1, 2, 2), ring(2, 1, 3, 2)]), 14, False),
        (Polygon(SQUARE, [ring(1, 1, 3, 3), ring(1, 1, 2, 2)]), 12, True),
        (Polygon(SQUARE, [ring(3, 1, 5, 2)]), 15, True),
        (Polygon(SQUARE, [ring(5, 1, 6, 2)]), 17, True),
        (Polygon(SQUARE, [ring(0, 1, 4, 2)]), 12, False),
        (MultiPolygon([box(0, 0, 2, 2), box(1, 1, 3, 3)]), 7, True),
        (MultiPolygon([box(0, 0, 2, 2), box(2, 0, 4, 2)]), 8, False),
        (GeometryCollection([MultiPolygon([box(0, 0, 2, 2)]), Point(9, 9), Polygon()]), 4, False),
        (Polygon([(*corner, 7) for corner in SQUARE]), 16, False),
    ],
)
def test_repairs(shape, area, reported):
    result = partition(shape, AlignedBox(3), effort="draft")
    assert sum(piece.area for piece in result.pieces) == pytest.approx(area)
    assert any("Repairing it changed its area" in warning for warning in result.warnings) == reported


@pytest.mark.parametrize("on_grid", [False, True])
def test_random_tangles_hold_what_they_wind_around(on_grid):
    random = np.random.default_rng(0)
    for _ in range(25):
        corners = random.integers(0, 6, (14, 2)) if on_grid else random.uniform(0, 5, (14, 2))
        points, shape = random.uniform(0, 5, (200, 2)), repair(Polygon(corners)).shape
        assert shape.is_valid
        assert (shapely.contains_xy(shape, points) == winds_around(points, corners)).all()


@pytest.mark.filterwarnings("ignore:invalid value")
@pytest.mark.parametrize(
    "make, cause",
    [
        (lambda: SQUARE, "Pass a shapely Polygon"),
        (Polygon, "no area"),
        (lambda: LineString(SQUARE), "no area"),
        (lambda: Polygon([(0, 0), (1, 1), (2, 2)]), "no area"),
        (lambda: Polygon([(0.1, 0.3), (0.2, 0.6), (0.7, 2.1)]), "no area"),
        (lambda: Polygon(SQUARE, [SQUARE]), "no area"),
        (lambda: Polygon([*SQUARE, (np.nan, 1)]), "not a finite number"),
        (lambda: Polygon([*SQUARE, (np.inf, 1)]), "not a finite number"),
        (lambda: box(0, 0, 1e200, 1e200), "another unit"),
        (lambda: box(0, 0, 1e-200, 1e-200), "another unit"),
        (lambda: shapely.polygons(np.zeros((limits.MAX_CORNERS + 1, 2))), "corners"),
        (lambda: Polygon(np.random.default_rng(0).random((5000, 2))), "cross each other"),
    ],
)
def test_refusals(make, cause):
    with pytest.raises(PartitionError, match=cause):
        repair(make())
