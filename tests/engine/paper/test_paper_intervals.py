"""Section 3: each interval fits, no longer one does, and there are few."""

from itertools import pairwise

import checker
import numpy as np
import pytest
import shapely
from paper_shapes import AWKWARD
from shapes import BOUNDS, blocks, rule, star, stroke

from small_pieces.engine import AlignedBox, GeodesicDiameter, Perimeter
from small_pieces.engine.paper import boundary_lower_bound
from small_pieces.engine.paper.boundaries import boundaries
from small_pieces.engine.paper.intervals import count


def simple(shape):
    return shapely.Polygon(max(shapely.get_parts(shape), key=lambda part: part.area).exterior)


SHAPES = {
    **{name: AWKWARD[name] for name in ("turned comb", "collinear corners", "edges on grid lines")},
    **{
        f"{kind.__name__} {seed}": simple(kind(np.random.default_rng(seed)))
        for kind in (star, stroke, blocks)
        for seed in range(2)
    },
}


def inner_distances(polygon, points):
    """Between all the points, by a visibility graph."""
    nodes = np.vstack([points, shapely.get_coordinates(polygon)])
    room = polygon.buffer(1e-10, join_style="mitre")
    shapely.prepare(room)
    pairs = np.stack(np.broadcast_arrays(nodes[:, None], nodes[None]), axis=2)
    straight = np.linalg.norm(nodes[:, None] - nodes, axis=2)
    seen = shapely.covers(room, shapely.linestrings(pairs)) | (straight == 0)
    lengths = np.where(seen, straight, np.inf)
    for via in range(len(nodes)):
        lengths = np.minimum(lengths, lengths[:, [via]] + lengths[[via]])
    return lengths[: len(points), : len(points)]


def fill(polygon, points, bound):
    """The size of the least piece that covers an interval."""
    if isinstance(bound, GeodesicDiameter):
        return inner_distances(polygon, points).max() / bound.length
    if isinstance(bound, Perimeter):
        return (shapely.LineString(points).length + inner_distances(polygon, points)[0, -1]) / bound.length
    return checker.fill(shapely.LineString(points).buffer(1e-11, quad_segs=1), bound)


def intervals_of(polygon, bound):
    (boundary,) = boundaries(polygon, bound)
    return boundary.ring, [interval for group in boundary.groups() for interval in group]


@pytest.mark.parametrize("bound", BOUNDS, ids=rule)
@pytest.mark.parametrize("name", SHAPES)
def test_each_interval_fits_and_a_slightly_longer_one_does_not(name, bound):
    polygon = SHAPES[name]
    ring, intervals = intervals_of(polygon, bound)
    assert intervals[0].start == (0, 0) and intervals[-1].end == ring.end
    assert all(first.end == second.start for first, second in pairwise(intervals))
    for interval in intervals:
        points = ring.between(interval.start, interval.end)
        assert fill(polygon, points, bound) <= 1 + 1e-9
        if interval is not intervals[-1]:
            further = points[-1] + 1e-4 * bound.span * ring.directions[interval.end.edge]
            assert fill(polygon, np.vstack([points, further]), bound) > 1 + 1e-10


def test_an_interval_ends_at_the_exact_point_inside_an_edge():
    ring, intervals = intervals_of(shapely.box(0, 0, 3, 100), GeodesicDiameter(5))
    assert ring.point(intervals[0].end) == pytest.approx([3, 4], abs=1e-9)


def test_an_interval_goes_on_along_the_side_of_a_full_box():
    ring, intervals = intervals_of(shapely.box(0, 0, 0.1 + 0.2, 10), AlignedBox(0.3))
    assert ring.point(intervals[0].end) == pytest.approx([0.3, 0.3], abs=1e-9)


@pytest.mark.parametrize(("columns", "rows"), [(1, 2), (7, 1), (3, 2), (6, 6)])
def test_there_are_fewer_than_twice_the_optimum(columns, rows):
    plate = shapely.box(0, 0, columns, rows)
    assert len(intervals_of(plate, AlignedBox(1))[1]) <= 2 * columns * rows - 1


@pytest.mark.parametrize("bound", BOUNDS, ids=rule)
def test_a_thin_strip_comes_close_to_the_lemma(bound):
    longest = 1 / checker.fill(shapely.box(0, 0, 1, 1e-9), bound)
    strip = shapely.box(0, 0, 9.5 * longest, 1e-3)  # nine pieces cannot span it, and ten do
    assert 17 <= len(intervals_of(strip, bound)[1]) <= 2 * 10 - 1
    assert boundary_lower_bound(strip, bound) in (9, 10)


def test_trivial_intervals_are_jumped_over():
    (boundary,) = boundaries(shapely.box(0, 0, 1e9, 1e9), AlignedBox(1))
    groups = list(boundary.groups())
    assert len(groups) == 4
    assert count(groups) == 4 * 10**9 - 3


def test_many_corners_fall_back_on_a_bound_without_paths():
    strip = shapely.box(0, 0, 95, 0.01).segmentize(0.03)
    assert boundary_lower_bound(strip, GeodesicDiameter(10)) == 10
