"""Seeded pieces to nest, and a judge of layouts that shares no code with the engine."""

from itertools import combinations

import numpy as np
import shapely
from shapely import affinity


def blobs(count, seed, smallest=15, largest=70):
    """Star-shaped pieces of uneven sizes, scattered over the plane."""
    rng, pieces = np.random.default_rng(seed), []
    for _ in range(count):
        corners = rng.integers(5, 12)
        angles = (np.arange(corners) + rng.uniform(0, 0.8, corners)) * 2 * np.pi / corners
        points = rng.uniform(smallest, largest) * rng.uniform(0.4, 1, corners) * np.exp(1j * angles)
        pieces.append(
            shapely.Polygon(np.column_stack([points.real, points.imag]) + rng.uniform(-900, 900, 2))
        )
    return pieces


def on_beds(pieces, layout):
    """The pieces of each bed, in the machine's coordinates."""
    beds = [[] for _ in range(layout.beds)]
    for piece, (bed, angle, shift) in zip(pieces, layout.spots, strict=True):
        beds[bed - 1].append(affinity.translate(affinity.rotate(piece, angle, (0, 0), True), *shift))
    return beds


def assert_holds(pieces, layout, outline, spacing, excluded=()):
    """Every bed has pieces, each within the outline, off the excluded areas and apart from the others."""
    hair = 1e-8 * outline.length
    for laid in on_beds(pieces, layout):
        assert laid
        assert outline.buffer(hair).covers(shapely.geometrycollections(laid))
        assert not any(
            area.buffer(-hair).intersects(piece.convex_hull) for area in excluded for piece in laid
        )
        for one, other in combinations(laid, 2):
            assert one.distance(other) >= spacing - hair
            assert spacing or one.intersection(other).area < hair * one.length
