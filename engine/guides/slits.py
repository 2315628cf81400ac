"""Drawn seams that open a ring without parting it. The search sees a hair's width of air there."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..geometry.parts import Floats, polygons

_HALF_WIDTH = 2e-6  # of the part's size: wider than a seam passes the outline by
_CORNER = 30  # in half widths: how far from a line's end its slit can meet a slanting outline


class Slit:
    """A part with a gap along some lines."""

    def __init__(self, part: Polygon, lines: BaseGeometry) -> None:
        self.lines = lines
        self.half_width = _HALF_WIDTH * float(np.ptp(np.reshape(part.bounds, (2, 2)), axis=0).max())
        self.growth = _CORNER * self.half_width
        """No corner of a piece moves farther when the gap is closed."""
        gap = lines.buffer(self.half_width, quad_segs=1)
        self.opened: Polygon = max(polygons(part - gap), key=lambda polygon: polygon.area)

    def closed(self, pieces: Sequence[Polygon]) -> tuple[list[Polygon], bool]:
        """Pieces of `opened` as pieces of the part, and whether one of them lies on both sides of a line."""
        moved = shapely.remove_repeated_points(shapely.transform(pieces, self._onto_lines))
        valid = shapely.is_valid(moved)
        healed = [
            piece if ok else polygons(shapely.make_valid(piece))[0]
            for piece, ok in zip(moved, valid, strict=True)
        ]
        return healed, not valid.all()

    def _onto_lines(self, points: Floats) -> Floats:
        near = np.flatnonzero(shapely.dwithin(self.lines, shapely.points(points), 1.5 * self.half_width))
        feet = shapely.get_coordinates(shapely.shortest_line(self.lines, shapely.points(points[near])))[::2]
        corners = shapely.get_coordinates(self.lines)
        foot, corner = shapely.STRtree(shapely.points(corners)).query_nearest(
            shapely.points(feet), self.growth
        )
        feet[foot] = corners[corner]
        points = points.copy()
        points[near] = feet
        return points
