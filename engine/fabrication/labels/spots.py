"""Finds room for a label's frame, a rectangle about the origin."""

from __future__ import annotations

import math

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from ...geometry.parts import Floats, turned

# A label shrinks and turns where it has to. Below 0.3 of 10 mm, a groove is under a nozzle's width.
_SCALES = (1.0, 0.8, 0.6, 0.45, 0.3)
_ANGLES = np.radians([0, 90, 45, -45, 15, -15, 30, -30, 60, -60, 75, -75])
_MOST_SPOTS = 60

# Of the frame's height: how exactly the widest place is found, and the wiggles passed over in doing so.
_PRECISION = 0.02

# Spots are this many times as far from the edge as the frame's shorter side needs, for rounding.
_SPARE = 1.02

Centre = tuple[float, float]


def largest_fit(ground: Polygon | MultiPolygon, frame: Floats) -> tuple[Centre, float, float] | None:
    """The centre, angle and scale at which the frame lies in the ground, as large as can be."""
    half_width, half_height = np.abs(frame[0]).tolist()
    scales = [scale for scale in _SCALES if 4 * half_width * half_height * scale**2 <= ground.area]
    if not scales:
        return None
    precision = 2 * half_height * _PRECISION * scales[0]
    circle = shapely.get_coordinates(shapely.maximum_inscribed_circle(ground, precision))
    radius = math.dist(*circle)
    for scale in scales:
        if radius >= scale * math.hypot(half_width, half_height):
            return tuple(circle[0].tolist()), 0.0, scale
        if radius + precision < scale * min(half_width, half_height):
            continue
        shapely.prepare(ground)
        scaled = scale * frame
        if found := _first_fit(ground, scaled, circle[:1]) or _first_fit(
            ground, scaled, _spots(ground, scaled)
        ):
            return *found, scale
    return None


def _spots(ground: Polygon | MultiPolygon, frame: Floats) -> Floats:
    """Points that are far enough from the edge for the frame's shorter side."""
    reach = float(np.abs(frame).min())
    core = ground.buffer(-_SPARE * reach, quad_segs=2)
    spots = shapely.get_coordinates(shapely.segmentize(core, max(reach, core.length / _MOST_SPOTS)))
    inner = shapely.get_coordinates(shapely.point_on_surface(shapely.get_parts(core)))
    return np.concatenate([some[:: 1 + len(some) // (2 * _MOST_SPOTS)] for some in (inner, spots)])


def _first_fit(ground: Polygon | MultiPolygon, frame: Floats, spots: Floats) -> tuple[Centre, float] | None:
    """The first spot and angle at which the frame is inside the ground."""
    for angle in _ANGLES if len(spots) else ():
        inside = shapely.contains(ground, shapely.polygons(spots[:, None] + turned(frame, angle)))
        if inside.any():
            x, y = spots[inside.argmax()].tolist()
            return (x, y), float(angle)
    return None
