"""Leads drawn lines on to what they nearly reach."""

from __future__ import annotations

import numpy as np
import shapely
from shapely import LineString, MultiPolygon, Point

from ..geometry.parts import Floats, Geometries
from .clusters import as_array

# Of the distance that a line may miss by.
_SAME_CORNER = 0.01  # an end this near to a corner of the outline is meant to be on it
_LOOP = 4  # a longer line that nearly ends where it starts is meant to be closed
_OVERSHOOT = 1e-4  # an end passes what it meets by this, so that rounding leaves no bridge


def extended(lines: Geometries, shape: MultiPolygon, miss: float) -> Geometries:
    """The lines, with each end that stops within `miss` of the outline or another line taken across it."""
    rings = shapely.get_rings(shapely.get_parts(shape))
    targets = shapely.STRtree(np.concatenate([lines, rings]))
    shapely.prepare(shape)
    result = []
    for index, line in enumerate(lines):
        points = shapely.get_coordinates(shapely.remove_repeated_points(line))
        if np.hypot(*(points[0] - points[-1])) <= miss < line.length / _LOOP:
            result.append(LineString([*points, points[0]]))
            continue
        for _ in range(0 if line.is_closed else 2):
            near = targets.query(Point(points[-1]), "dwithin", miss)
            others, outline = near[(near < len(lines)) & (near != index)], near[near >= len(lines)]
            points = _led_on(points, targets.geometries[others], targets.geometries[outline], miss)[::-1]
        result.append(LineString(points))
    return as_array(result)


def _led_on(points: Floats, lines: Geometries, rings: Geometries, miss: float) -> Floats:
    """The points of a line, with the last one moved on or one added. The targets are those near it."""
    near, end = np.concatenate([lines, rings]), points[-1]
    if not len(near):
        return points
    corners = shapely.get_coordinates(rings)
    if len(corners) and (apart := np.hypot(*(corners - end).T)).min() < _SAME_CORNER * miss:
        return np.vstack([points[:-1], corners[apart.argmin()]])
    if (shapely.get_coordinates(lines) == end).all(axis=1).any():
        return points
    step = (end - points[-2]) / np.hypot(*(end - points[-2]))
    target = shapely.geometrycollections(near)
    if target.distance(Point(end)) < _OVERSHOOT * miss / 2:
        return np.vstack([points[:-1], end + step * _OVERSHOOT * miss])
    last_stretch = LineString(points) & Point(end).buffer(2 * miss)
    if not len(near := near[~shapely.intersects(near, last_stretch)]):  # it has crossed them already
        return points
    ahead = shapely.get_coordinates(shapely.intersection(near, LineString([end, end + 3 * miss * step])))
    if len(ahead):
        return np.vstack([points[:-1], end + step * (np.hypot(*(ahead - end).T).min() + _OVERSHOOT * miss)])
    foot = shapely.get_coordinates(shapely.shortest_line(shapely.geometrycollections(near), Point(end)))[0]
    return np.vstack([points, foot + (foot - end) / np.hypot(*(foot - end)) * _OVERSHOOT * miss])
