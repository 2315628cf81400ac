"""Finds room for a label's frame, a rectangle about the origin."""

from __future__ import annotations

import math

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from ...basics.steps import Steps
from ...geometry.parts import Floats, as_complex, as_pairs, polygons

# A label shrinks and turns where it has to. Below 0.3 of 10 mm, a groove is under a nozzle's width.
_SCALES = (1.0, 0.8, 0.6, 0.45, 0.3)
_ANGLES = np.radians([0, 90, 45, -45, 15, -15, 30, -30, 60, -60, 75, -75])
_TURNS = np.exp(1j * _ANGLES)
_MOST_SPOTS = 60
_MOST_HOLES = 300  # Of a piece with more, only a square round its widest place is searched.

# Of a piece's size: how exactly its widest place is found.
_PRECISION = 0.01

# The centroid serves as the widest place if it lies this share of the greatest possible depth inside.
_CENTRAL = 0.7

# Spots are this many times as far from the edge as the frame's shorter side needs, as the edge is simplified.
_SPARE = 1.04

Centre = tuple[float, float]


def largest_fit(ground: Polygon | MultiPolygon, frame: Floats) -> Steps[tuple[Centre, float, float] | None]:
    """The centre, angle and scale at which the frame lies in the ground, as large as can be."""
    half_width, half_height = np.abs(frame[0]).tolist()
    corner, side = math.hypot(half_width, half_height), min(half_width, half_height)
    area = ground.area
    scales = [scale for scale in _SCALES if 4 * half_width * half_height * scale**2 <= area]
    if not scales:
        return None
    middle, radius, largest_radius = _widest_place(ground)
    if (holes := shapely.get_num_interior_rings(ground)) > _MOST_HOLES:
        yield 0.0
        reach = max(math.sqrt(area * _MOST_HOLES / holes) / 2, 2 * corner)
        ground = MultiPolygon(polygons(ground & shapely.box(*(middle[0] - reach), *(middle[0] + reach))))
    outer_radius = shapely.minimum_bounding_radius(ground)
    for scale in scales:
        if radius >= scale * corner:
            return tuple(middle[0].tolist()), 0.0, scale
        if largest_radius < scale * side or outer_radius < scale * corner:
            continue
        yield 0.0
        shapely.prepare(ground)
        scaled = scale * frame
        if found := _first_fit(ground, scaled, middle) or _first_fit(ground, scaled, _spots(ground, scaled)):
            return *found, scale
    return None


def _widest_place(ground: Polygon | MultiPolygon) -> tuple[Floats, float, float]:
    """A point (1, 2) far inside, its distance from the edge, and a distance that no point exceeds."""
    left, bottom, right, top = ground.bounds
    centroid, most = ground.centroid, min(right - left, top - bottom) / 2
    if (radius := centroid.distance(ground.boundary)) > _CENTRAL * most and ground.contains(centroid):
        return shapely.get_coordinates(centroid), radius, most
    precision = _PRECISION * math.sqrt(ground.area)
    circle = shapely.get_coordinates(shapely.maximum_inscribed_circle(ground, precision))
    radius = math.dist(*circle)
    return circle[:1], radius, radius + precision


def _spots(ground: Polygon | MultiPolygon, frame: Floats) -> Floats:
    """Points that are far enough from the edge for the frame's shorter side."""
    reach = float(np.abs(frame).min())
    core = ground.simplify((_SPARE - 1) * reach, preserve_topology=False).buffer(-_SPARE * reach, quad_segs=2)
    spots = shapely.get_coordinates(shapely.segmentize(core, max(reach, core.length / _MOST_SPOTS)))
    inner = shapely.get_coordinates(shapely.point_on_surface(shapely.get_parts(core)))
    return np.concatenate([some[:: 1 + len(some) // (2 * _MOST_SPOTS)] for some in (inner, spots)])


def _first_fit(ground: Polygon | MultiPolygon, frame: Floats, spots: Floats) -> tuple[Centre, float] | None:
    """The first angle, and at that the first spot, at which the frame is inside the ground."""
    corners = as_complex(spots)[:, None] + _TURNS[:, None, None] * as_complex(frame)  # by angle, spot, corner
    angle, spot = np.nonzero(shapely.contains_xy(ground, corners.real, corners.imag).all(axis=2))
    if not len(spot):
        return None
    inside = np.flatnonzero(shapely.contains(ground, shapely.polygons(as_pairs(corners[angle, spot]))))
    return (tuple(spots[spot[inside[0]]].tolist()), float(_ANGLES[angle[inside[0]]])) if len(inside) else None
