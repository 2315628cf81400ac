"""The geodesic diameter with holes is never too small, and at most 1 % too large."""

import checker
import numpy as np
import pytest
import shapely
from shapely import Point, affinity, box
from shapes import blocks, perforated, star, stroke, triangles

from small_pieces.engine import GeodesicDiameter, partition
from small_pieces.engine.geometry import routes
from small_pieces.engine.geometry.far_cells import detour
from small_pieces.engine.geometry.geodesic import geodesic_diameter


def ring(inner, quad_segs=32):
    """A ring of radius 100, and its diameter: two tangents to the hole and the arc between them."""
    shape = Point(0, 0).buffer(100, quad_segs) - Point(0, 0).buffer(inner, quad_segs)
    return shape, 2 * np.sqrt(100**2 - inner**2) + 2 * inner * np.arcsin(inner / 100)


def holed(seed):
    rng = np.random.default_rng(seed)
    shape = [perforated, stroke, triangles, star][seed % 4](rng)
    shape = max(shapely.get_parts(shape), key=lambda part: part.area)
    inner = shape.buffer(-0.3 * shape.area / shape.length, join_style="mitre")
    return shape if shape.interiors else shape - inner


@pytest.mark.parametrize("inner", [5, 50, 95])
def test_a_ring_is_measured_to_one_percent(inner):
    shape, diameter = ring(inner)
    assert 0.999 * diameter <= geodesic_diameter(shape) <= 1.01 * diameter


def test_a_ring_that_fits_is_one_piece():
    assert partition(ring(50)[0], GeodesicDiameter(240)).summary == "1 piece (optimal)"


def test_only_a_path_that_was_found_rules_a_piece_out():
    shape, diameter = ring(50)
    assert not GeodesicDiameter(diameter).rules_out(shape)
    assert GeodesicDiameter(0.985 * diameter).rules_out(shape)


@pytest.mark.parametrize("seed", range(8))
def test_random_pieces_are_measured_to_one_percent(seed):
    piece = holed(seed)
    sampled, measured = checker.longest_path(piece.segmentize(piece.length / 120)), geodesic_diameter(piece)
    assert sampled * (1 - 1e-9) <= measured <= 1.01 * sampled + piece.length / 240
    assert GeodesicDiameter(measured).fits(piece)
    assert not GeodesicDiameter(0.999 * sampled).fits(piece)
    assert not GeodesicDiameter(sampled + piece.length / 120).rules_out(piece)


@pytest.mark.parametrize("seed", range(6))
def test_no_path_is_longer_than_the_detour_allows(seed):
    piece = holed(seed).intersection(box(-20, -20, 45, 45))
    for part in shapely.get_parts(piece):
        straight = 2 * shapely.minimum_bounding_radius(part)
        assert checker.longest_path(part) <= (straight + detour(part)) * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_the_measure_keeps_where_rings_touch_and_far_from_the_origin(seed):
    piece = max(shapely.get_parts(blocks(np.random.default_rng(seed))), key=lambda part: part.area)
    moved = affinity.translate(affinity.rotate(piece, 90), 1e7, -1e7)
    assert geodesic_diameter(moved) == pytest.approx(geodesic_diameter(piece), rel=0.01)


def test_with_too_many_corners_the_measure_is_still_an_upper_bound(monkeypatch):
    monkeypatch.setattr(routes, "_MOST_BENDS", 10)
    shape, diameter = ring(50)
    assert diameter <= geodesic_diameter(shape) <= 1.1 * diameter
    assert not GeodesicDiameter(1.001 * diameter).rules_out(shape)
