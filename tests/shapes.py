"""Seeded shapes about 100 across, and a bound of each rule that cuts them into a handful of pieces."""

import numpy as np
import shapely

from small_pieces.engine import AlignedBox, Disk, GeodesicDiameter, Perimeter, RotatedBox, StraightDiameter

BOUNDS = [
    AlignedBox(40, 30),
    RotatedBox(40, 30),
    Disk(22),
    StraightDiameter(45),
    GeodesicDiameter(50),
    Perimeter(140),
]


def rule(bound):
    """A test's name for a bound."""
    return type(bound).__name__


def star(rng):
    corners = rng.integers(5, 30)
    angles = (np.arange(corners) + rng.uniform(0, 0.9, corners)) * 2 * np.pi / corners
    return shapely.Polygon(
        rng.uniform(12, 50, (corners, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])
    )


def perforated(rng):
    holes = shapely.buffer(shapely.points(rng.uniform(0, 100, (8, 2))), rng.uniform(2, 12, 8), quad_segs=3)
    return shapely.box(0, 0, 100, rng.uniform(50, 100)) - shapely.union_all(holes)


def stroke(rng):
    return shapely.LineString(rng.uniform(0, 100, (6, 2))).buffer(rng.uniform(1, 7), quad_segs=2)


def blocks(rng):
    """Squares of a grid. Edges lie on grid lines, and holes and islands touch at corners."""
    x, y = 10.0 * np.argwhere(rng.random((8, 8)) < rng.uniform(0.5, 0.9)).T
    return shapely.union_all(shapely.box(x, y, x + 10, y + 10))


def triangles(rng):
    """Triangles with whole-numbered corners, which cross and touch."""
    made = shapely.polygons(10.0 * rng.integers(0, 11, (6, 3, 2)))
    return shapely.union_all([*made[shapely.area(made) > 0], shapely.box(40, 40, 60, 60)])


def islands(rng):
    return shapely.union_all(
        [shapely.transform(star(rng), lambda p, k=k: p * 0.6 + 45 * k) for k in range(3)]
    )


KINDS = [star, perforated, stroke, blocks, triangles, islands]


def random_shape(seed):
    """The kinds take turns."""
    return KINDS[seed % len(KINDS)](np.random.default_rng(seed))
