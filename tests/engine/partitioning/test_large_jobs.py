"""The shortcuts for many holes, parts and corners give what the plain ways give."""

import checker
import numpy as np
import pytest
import shapely
from shapely import MultiPolygon, Polygon, box

from small_pieces.engine import AlignedBox, Disk, GeodesicDiameter, Perimeter, RotatedBox, partition
from small_pieces.engine.basics.steps import finish
from small_pieces.engine.geometry.filling import fill
from small_pieces.engine.geometry.geodesic import geodesic_diameter
from small_pieces.engine.geometry.parts import split
from small_pieces.engine.geometry.sieves import Sieve
from small_pieces.engine.geometry.welding import counterclockwise_edges
from small_pieces.engine.partitioning.check import find_fault
from small_pieces.engine.partitioning.tiling import misfit_steps
from small_pieces.engine.search.lattices import plain_grid


def perforated(outline, pitch, radius):
    places = shapely.points(np.mgrid[pitch / 2 : 300 : pitch, pitch / 2 : 300 : pitch].reshape(2, -1).T)
    return outline - shapely.union_all(shapely.buffer(places, radius, quad_segs=3))


def coast(seed, corners):
    rng, angles = np.random.default_rng(seed), np.linspace(0, 2 * np.pi, corners, endpoint=False)
    radii = 80 + 45 * np.sin(3 * angles + seed) + 2 * rng.random(corners)
    return Polygon(radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)]))


def assert_same(faces, expected):
    assert len(faces) == len(expected)
    assert shapely.is_valid(faces).all()
    for face in faces:
        assert min((face ^ other).area for other in expected if other.intersects(face)) < 1e-9


@pytest.mark.parametrize("seed", range(3))
def test_a_sieve_cuts_like_the_plain_overlay(seed):
    touching = [box(10, 10, 14, 14), box(14, 14, 18, 18), Polygon([(0, 50), (3, 49), (3, 51)])]
    shape = perforated(box(0, 0, 200, 200), 12, 3) - shapely.union_all(touching)
    ends = np.random.default_rng(seed).uniform(0, 200, (3, 2))
    lines = shapely.linestrings([[(-1, a), (201, b)] for a, b in ends] + [[(14, -1), (14, 201)]])
    sieve, expected = Sieve(shape, 10), split(shape, lines)
    assert len(sieve.filled.interiors) < 5
    assert_same(sieve.split(lines), expected)
    assert_same(sieve.punched(split(sieve.filled, lines)), expected)


def test_a_perforated_disk_is_searched_and_keeps_its_holes():
    shape, bed = perforated(shapely.Point(150, 150).buffer(140), 11, 2.5), RotatedBox(130)
    result = partition(shape, bed)
    assert not checker.faults(shape, result.pieces, bed)
    assert len(result.pieces) <= 6 < len(plain_grid(shape, bed).cut(shape))
    assert not result.fragile


def test_one_fault_among_thousands_of_islands_is_found():
    x, y = np.mgrid[0:120:3, 0:40:2].reshape(2, -1).astype(float)
    shape = MultiPolygon(list(shapely.box(x, y, x + 2, y + 1)))
    pieces = [*shapely.box(x, y, x + 1, y + 1), *shapely.box(x + 1, y, x + 2, y + 1)]
    assert find_fault(shape, pieces, AlignedBox(1)) is None
    assert find_fault(shape, pieces[1:], None) == "the pieces do not make up the shape"
    assert find_fault(shape, [*pieces[1:], pieces[7]], None) == "pieces overlap"
    assert (
        find_fault(shape, [*pieces[1:], box(-9, -9, -8, -8)], None) == "the pieces do not make up the shape"
    )


@pytest.mark.parametrize("seed", range(5))
def test_the_misfit_is_that_of_an_overlay(seed):
    shape, rng = perforated(box(0, 0, 100, 100), 25, 6), np.random.default_rng(seed)
    pieces = [
        shapely.Point(place).buffer(30) - shapely.Point(place).buffer(9)
        for place in rng.uniform(0, 100, (5, 2))
    ]
    whole = shapely.union_all(pieces)
    inside = shapely.area(shapely.intersection(pieces, shape)).sum()
    outside = shapely.area(pieces).sum() - inside
    expected = inside - (whole & shape).area, outside + (shape - whole).area
    assert finish(misfit_steps(shape, pieces, 0.0)) == pytest.approx(expected)


@pytest.mark.parametrize("bound", [RotatedBox(30, 20), Disk(15), GeodesicDiameter(40), Perimeter(100)])
def test_what_is_plainly_held_fits(bound):
    sizes = np.random.default_rng(0).uniform(2, 35, (60, 2))
    pieces = [
        box(0, 0, *size) - box(0.2, 0.2, *(size - (0.2, 0.2 * (i % 2)))) for i, size in enumerate(sizes)
    ]
    held = bound.plainly_holds(pieces)
    assert 0 < held.sum() < len(pieces)
    assert all(bound.fits(piece) for piece, plain in zip(pieces, held, strict=True) if plain)


@pytest.mark.parametrize("seed", range(2))
def test_a_ragged_piece_fits_just_its_geodesic_diameter(seed):
    piece = coast(seed, 1100)
    diameter = geodesic_diameter(piece)
    answers = [GeodesicDiameter(share * diameter).fits(piece) for share in (0.9, 0.99, 0.9999, 1, 1.01, 1.1)]
    assert answers == [False] * 3 + [True] * 3


def test_a_ragged_piece_with_a_small_hole_is_never_measured_too_short():
    piece = coast(0, 3100)
    plain, holed = geodesic_diameter(piece), piece - box(-1, -1, 1, 1)
    measured = geodesic_diameter(holed)
    assert plain <= measured <= 1.03 * plain
    assert GeodesicDiameter(measured).fits(holed)
    assert not GeodesicDiameter(0.999 * plain).fits(holed)


def test_many_edges_in_any_order_are_filled():
    touching = [box(x, x, x + 1, x + 1) for x in range(200, 220)]
    shape = MultiPolygon([coast(0, 1200) - box(-5, -5, 5, 5), *touching])
    segments = np.random.default_rng(0).permutation(counterclockwise_edges(list(shape.geoms)))
    assert fill(segments).equals(shape)


def test_a_very_ragged_shape_with_a_tiny_hole_is_cut():
    angles = np.linspace(0, 2 * np.pi, 60_000, endpoint=False)
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    shape = Polygon(100 * ring, [0.5 * ring[::2]])
    assert len(partition(shape, AlignedBox(210, 120), effort="draft", whole_holes=0).pieces) == 2
