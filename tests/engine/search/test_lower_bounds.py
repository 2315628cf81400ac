"""A lower bound is never above a known partition, and each step of its proof holds on its own."""

import numpy as np
import pytest
import shapely
from shapely import LineString, Point, Polygon, affinity, box
from shapes import BOUNDS, random_shape, rule

from small_pieces.engine import AlignedBox, ConvexBed, Disk, NotchedBed, RotatedBox, partition
from small_pieces.engine.basics.steps import finish
from small_pieces.engine.geometry.parts import as_complex, as_pairs, polygons, regular_polygon
from small_pieces.engine.search.lower_bounds import searched_lower_bound, size_lower_bound
from small_pieces.engine.search.lower_bounds.groups import largest, packed
from small_pieces.engine.search.lower_bounds.holders import holder_of
from small_pieces.engine.search.lower_bounds.paths import Paths
from small_pieces.engine.search.lower_bounds.samples import samples_of, without_small_holes
from small_pieces.engine.search.lower_bounds.weights import heaviest, pieces_needed

TURNS = np.linspace(0, 3.5 * np.pi, 50)
SPIRAL = LineString(((8 + 4 * TURNS) * np.array([np.cos(TURNS), np.sin(TURNS)])).T).buffer(5, quad_segs=2)
COMB = affinity.rotate(
    shapely.union_all([box(0, 0, 12, 8), *(box(x, 0, x + 1, 95) for x in np.arange(0, 12, 1.5))])
    - box(1, 2, 11, 6),
    20,
)
TRAPEZIUM = Polygon([(0, 0), (45, 9), (36, 33), (4, 27)])
BEDS = {
    "aligned": AlignedBox(40, 30),
    "rotated": RotatedBox(40, 30),
    "square": RotatedBox(35),
    "long": RotatedBox(70, 9),
    "margin": RotatedBox(50, 40).shrunk(6),
    "disk": Disk(22),
    "hexagon": ConvexBed(Polygon(regular_polygon(6, 22))),
    "trapezium": ConvexBed(TRAPEZIUM),
    "fixed trapezium": ConvexBed(TRAPEZIUM, rotate=False),
    "notched": NotchedBed(box(0, 0, 44, 38), (box(0, 0, 5, 8),)).shrunk(2),
    "fixed notched": NotchedBed(box(0, 0, 40, 34), (box(0, 0, 5, 8),), rotate=False),
}
TOLERATED = 1 + 0.9e-9


def full_piece(bound, rng):
    """A convex piece about the origin that passes the bed by nearly the tolerance, at any allowed angle."""
    if isinstance(bound, Disk):
        piece = Polygon(regular_polygon(14, bound.radius))
    else:
        piece = Polygon(bound.containers.outlines[0])
    piece = affinity.scale(piece, TOLERATED, TOLERATED, origin=(0, 0))
    return affinity.rotate(piece, rng.uniform(0, 360) * bound.turns_freely, origin=(0, 0))


def chain(bound, count, rng):
    """Full pieces in a winding row, each barely overlapping the last, so that few would be spare."""
    shape, last = Polygon(), None
    for _ in range(count):
        piece = full_piece(bound, rng)
        if last is not None:
            way = np.exp(1j * rng.uniform(-1.2, 1.2))
            moves = as_complex(np.array(last.centroid.coords[0])) + way * np.linspace(bound.reach, 0, 80)
            moved = (affinity.translate(piece, move.real, move.imag) for move in moves)
            piece = next(own for own in moved if own.overlaps(last))
        shape, last = shape | piece, piece
    return shape


def proved(shape, bound, steps=1200, reached=12, seed=0):
    return finish(searched_lower_bound(shape, bound, steps, np.random.default_rng(seed), 1, reached))


def is_listed(group, members):
    return members[:, group].all(axis=1).any()


@pytest.mark.parametrize("turns", [3, 64])
@pytest.mark.parametrize("name", BEDS)
def test_whatever_a_placed_bed_holds_is_in_a_listed_group(name, turns):
    bound, rng = BEDS[name], np.random.default_rng(turns)
    pieces = [affinity.translate(full_piece(bound, rng), *rng.uniform(0, 70, 2)) for _ in range(8)]
    corners = [as_complex(shapely.get_coordinates(piece))[:-1] for piece in pieces]
    points = np.concatenate([*corners, as_complex(rng.uniform(0, 70, (40, 2)))])
    held = finish(holder_of(bound).held(points, np.ones((len(points),) * 2, dtype=bool), turns))
    pieces += [affinity.translate(full_piece(bound, rng), *rng.uniform(0, 70, 2)) for _ in range(100)]
    for piece in pieces:
        assert is_listed(shapely.dwithin(piece, shapely.points(as_pairs(points)), 1e-12), held.members)
    assert not held.members.all(axis=1).any()


@pytest.mark.parametrize("shape", [SPIRAL, COMB], ids=["spiral", "comb"])
@pytest.mark.parametrize("bound", BOUNDS, ids=rule)
def test_points_of_one_piece_may_share_it_and_are_in_a_listed_group(bound, shape):
    samples = finish(
        samples_of(*without_small_holes(shape, bound.reach), bound.reach, np.random.default_rng(0))
    )
    samples = samples[samples.spread(150)]
    places = as_pairs(samples.points)
    pieces = np.array(partition(shape, bound, effort="draft", min_width=0).pieces)
    holds = shapely.dwithin(pieces[:, None], shapely.points(places), 1e-12)
    together = finish(Paths(shape, bound).may_share(samples))
    assert all(together[np.ix_(own, own)].all() for own in holds)
    assert together.sum() < (bound.together(places[:, None], places) <= 1).sum()
    if holder := holder_of(bound):
        members = finish(holder.held(samples.points, together, 16)).members
        assert all(is_listed(own, members) for own in holds)


@pytest.mark.parametrize("bound", [AlignedBox(40), RotatedBox(40, 30), Disk(22)], ids=rule)
def test_teeth_that_lie_close_together_need_a_piece_each(bound):
    comb = shapely.union_all([box(0, 0, 20, 3), *(box(x, 0, x + 0.5, 70) for x in range(20))])
    assert 20 <= proved(comb, bound, reached=45) <= 40


@pytest.mark.parametrize("name", BEDS)
def test_a_shape_made_of_full_beds_is_proved_to_need_just_those(name):
    bound, counts = BEDS[name], (1, 2, 4, 7)
    found = [proved(chain(bound, count, np.random.default_rng(count)), bound) for count in counts]
    assert tuple(found) == counts


@pytest.mark.parametrize(("columns", "rows"), [(1, 1), (5, 1), (1, 4), (3, 3)])
@pytest.mark.parametrize("bound", [AlignedBox(40, 30), RotatedBox(40, 30)], ids=rule)
def test_exact_multiples_of_the_bed_need_no_more_than_their_count(bound, columns, rows):
    plate = box(0, 0, 40 * columns * TOLERATED, 30 * rows * TOLERATED)
    plate = affinity.rotate(affinity.translate(plate, 1e3, -77.7), 31.3 * bound.turns_freely)
    assert 0.75 * columns * rows <= proved(plate, bound) <= columns * rows


def test_a_little_more_than_a_multiple_needs_another_column():
    assert proved(box(0, 0, 124, 60), AlignedBox(40, 30)) >= 8


@pytest.mark.parametrize("seed", range(12))
def test_no_cut_of_a_random_shape_is_below_the_bound(seed):
    shape = max(polygons(random_shape(seed)), key=lambda island: island.area)
    bound = BOUNDS[(seed + seed // 6) % 3]
    count = len(partition(shape, bound, effort="draft", min_width=0).pieces)
    assert 0.6 * count <= proved(shape, bound, steps=2400, reached=count + 1, seed=seed) <= count


def test_weights_prove_what_area_and_points_apart_cannot():
    ring, bound = Point(0, 0).buffer(70) - Point(0, 0).buffer(40), RotatedBox(40, 30)
    apart = proved(ring, bound, reached=100)  # a job of that many pieces is not weighed
    assert max(size_lower_bound(ring, bound), apart) < proved(ring, bound, reached=15)


@pytest.mark.parametrize("count", [3, 64, 70])
def test_each_group_that_is_left_out_lies_in_one_that_is_kept(count):
    rng = np.random.default_rng(count)
    flags = np.zeros((400, count), dtype=bool)
    flags[:, -9:] = rng.random((400, min(count, 9))) < 0.4
    kept = flags[largest(packed(flags), count)]
    assert all(is_listed(group, kept) for group in flags)
    assert len(kept) < len(np.unique(flags, axis=0)) / 2


def test_the_weights_of_a_ring_of_five_pairs_prove_two_and_a_half():
    members = np.eye(5, dtype=bool) | np.roll(np.eye(5, dtype=bool), 1, axis=1)
    weights, shares = finish(heaviest(members))
    assert 2.49 < pieces_needed(members, weights) <= 2.5
    assert shares @ members == pytest.approx(1, abs=0.02)
    assert pieces_needed(members, np.array([9.0, 0, 9, 0, 0])) == 2


def test_samples_lie_in_the_shape_even_where_its_holes_are_filled():
    for seed in range(24):
        shape = max(polygons(random_shape(seed)), key=lambda island: island.area)
        reach = 200 if seed % 12 < 6 else 0.5
        samples = finish(samples_of(*without_small_holes(shape, reach), reach, np.random.default_rng(seed)))
        assert shapely.distance(shape, shapely.points(as_pairs(samples.points))).max() < 1e-12
