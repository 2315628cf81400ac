"""Whether one piece is in the way of another that slides along a straight line."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon

from ..geometry.parts import Flags, Floats
from ..meshes.triangles import TriMesh
from .faces import frame_of

# Pieces that overlap by less, seen along the line, only brush past each other.
_BRUSH_MM = 0.02

_PAIRS_AT_ONCE = 500


class Slide:
    """The pieces as seen along one direction, which is called up here."""

    def __init__(self, surfaces: Sequence[TriMesh], direction: Floats) -> None:
        self._surfaces, self._axes = surfaces, frame_of(np.append(direction, 0))[:3, :3]
        corners = (surface.vertices @ self._axes for surface in surfaces)
        boxes = np.array([(some.min(axis=0), some.max(axis=0)) for some in corners])
        self._low, self._high = boxes[:, 0], boxes[:, 1]
        self._hulls: dict[int, Polygon] = {}
        self._hits: dict[tuple[int, int], bool] = {}

    def ahead_of(self, piece: int) -> list[int]:
        """The pieces whose bounding boxes it would pass through."""
        reached = (self._high > self._low[piece] + _BRUSH_MM).all(axis=1)
        beside = (self._low[:, :2] > self._high[piece, :2] - _BRUSH_MM).any(axis=1)
        return [other for other in np.flatnonzero(reached & ~beside).tolist() if other != piece]

    def hits(self, piece: int, other: int) -> bool:
        """Whether the piece runs into the other on its way up."""
        if (piece, other) not in self._hits:
            self._hits[piece, other] = self._lies_under(piece, other)
        return self._hits[piece, other]

    def _lies_under(self, piece: int, other: int) -> bool:
        """Whether a triangle of the piece that faces up lies under one of the other that faces down."""
        shared = self._hull(piece) & self._hull(other)
        if not shared.area > _BRUSH_MM * shared.length / 2:
            return False
        window = np.reshape(shared.bounds, (2, 2))
        tops, undersides = self._facing(piece, 1, window), self._facing(other, -1, window)
        tops = tops[tops[:, :, 2].min(axis=1) < self._high[other, 2]]
        undersides = undersides[undersides[:, :, 2].max(axis=1) > self._low[piece, 2]]
        lower, upper = shapely.polygons(tops[..., :2]), shapely.polygons(undersides[..., :2])
        above, below = shapely.STRtree(lower).query(upper)
        rising = undersides[above, :, 2].max(axis=1) > tops[below, :, 2].min(axis=1) - _BRUSH_MM
        above, below = above[rising], below[rising]
        for start in range(0, len(above), _PAIRS_AT_ONCE):
            over, under = above[start : start + _PAIRS_AT_ONCE], below[start : start + _PAIRS_AT_ONCE]
            overlaps = shapely.intersection(upper[over], lower[under])
            wide = shapely.area(overlaps) > _BRUSH_MM * shapely.length(overlaps) / 2
            # The pieces do not cross, so one point of an overlap tells which triangle is the higher.
            points = shapely.get_coordinates(shapely.centroid(overlaps[wide]))
            gaps = _heights(undersides[over[wide]], points) - _heights(tops[under[wide]], points)
            if (gaps > -_BRUSH_MM).any():
                return True
        return False

    def _hull(self, piece: int) -> Polygon:
        if piece not in self._hulls:
            corners = self._surfaces[piece].vertices @ self._axes[:, :2]
            self._hulls[piece] = shapely.linestrings(corners).convex_hull
        return self._hulls[piece]

    def _facing(self, piece: int, side: int, window: Floats) -> Floats:
        """The corners (n, 3, 3) of the triangles that face up or down, within a rectangle."""
        surface = self._surfaces[piece]
        facing: Flags = side * surface.normals @ self._axes[:, 2] > 1e-3 * surface.areas
        corners = (surface.vertices @ self._axes)[surface.triangles[facing]]
        flat = corners[..., :2]
        return np.asarray(
            corners[((flat.max(axis=1) > window[0]) & (flat.min(axis=1) < window[1])).all(axis=1)]
        )


def _heights(triangles: Floats, points: Floats) -> Floats:
    """The height of each triangle's plane over a point."""
    first = triangles[:, 0]
    normals = np.cross(triangles[:, 1] - first, triangles[:, 2] - first)
    return np.asarray(first[:, 2] - ((points - first[:, :2]) * normals[:, :2]).sum(axis=1) / normals[:, 2])
