"""The boundary of a polygon, and the points on it (section 2)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from ..geometry.parts import Floats


class Position(NamedTuple):
    """A point of a ring. Positions compare in the order of the ring."""

    edge: int
    offset: float = 0.0
    """The distance from the edge's first corner; less than the edge's length."""


class Ring:
    """Corners in order, with the polygon on their left."""

    def __init__(self, corners: Floats) -> None:
        self.corners: Floats = np.concatenate([corners, corners[:1]])
        """Closed: edge i runs from corner i to corner i + 1."""
        steps = np.diff(self.corners, axis=0)
        lengths = np.hypot(steps[:, 0], steps[:, 1])
        self.lengths: list[float] = lengths.tolist()
        self.directions: Floats = steps / lengths[:, None]
        self.end = Position(len(corners))

    def point(self, position: Position) -> Floats:
        """The coordinates of a position."""
        edge, offset = position
        return self.corners[edge] + offset * self.directions[edge] if offset else self.corners[edge]

    def between(self, start: Position, end: Position) -> Floats:
        """The corners of the interval from `start` to `end`, with both ends."""
        inner = self.corners[start.edge + 1 : end.edge + (end.offset > 0)]
        return np.vstack([self.point(start), inner, self.point(end)])


def rings_of(polygon: Polygon) -> list[Ring]:
    """The outer ring, then the holes. Each starts at its leftmost corner, however it was given."""
    rings = []
    for ring in shapely.get_rings(shapely.orient_polygons(polygon)):
        points = shapely.get_coordinates(ring)
        corners = points[:-1][np.diff(points, axis=0).any(axis=1)]
        rings.append(Ring(np.roll(corners, -np.lexsort(corners.T[::-1])[0], axis=0)))
    return rings
