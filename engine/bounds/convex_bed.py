"""Pieces that fit any convex container."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from shapely import Point, Polygon, affinity

from ..geometry.angles import FIRST_ANGLES
from ..geometry.calipers import Hull
from ..geometry.parts import Floats, rectangle, regular_polygon, turned
from .base import Bound, Containers
from .polygon_bed import PolygonBed

_STRETCHES = 2 ** np.linspace(-2, 2, 33)  # of the bed's own proportions, tried for the largest rectangle
_HEXAGON_TURNS = np.radians(np.arange(0, 60, 2.5))


@dataclass(frozen=True)
class ConvexBed(PolygonBed):
    """Each piece fits a convex polygon: a hexagon, a triangle, a bed with a corner clipped.

    With `rotate`, pieces may be turned, but never mirrored.

    >>> from shapely import Polygon, box
    >>> ConvexBed(Polygon([(0, 0), (2, 0), (0, 2)]), rotate=False).fits(box(5, 5, 6, 6))
    True
    """

    polygon: Polygon
    rotate: bool = True

    def __post_init__(self) -> None:
        self._require_convex()

    @cached_property
    def relaxed(self) -> Bound:
        """Larger by as much as a turn to the nearest sampled angle can move a corner of the bed."""
        nearest = self.bed().exterior.distance(Point(0, 0))
        moved = np.hypot(*self._corners.T).max() * np.pi / FIRST_ANGLES
        return self.scaled(1 + moved / nearest) if self.rotate else self

    @cached_property
    def cell(self) -> tuple[float, float]:
        sizes = np.ptp(self._corners, axis=0)
        shapes = [rectangle(sizes[0] * stretch, sizes[1]) for stretch in _STRETCHES]
        width, height = np.ptp(self._largest(shapes), axis=0)
        return float(width), float(height)

    @cached_property
    def tiles(self) -> tuple[Floats, ...]:
        # Hexagons are tried in the frame in which the bed is as round as it can be.
        spread, axes = np.linalg.eigh(np.cov(self._corners.T))
        stretch = axes * np.sqrt(spread) @ axes.T
        shapes = [turned(regular_polygon(6, 1), angle) @ stretch for angle in _HEXAGON_TURNS]
        corners = self._corners
        if len(corners) in (4, 6):
            halves = (corners - np.roll(corners, len(corners) // 2, axis=0)) / 2
            shapes.append(halves)
        tiles = self._largest(shapes), rectangle(*self.cell)
        return tuple(sorted(tiles, key=lambda tile: -Polygon(tile).area))

    @property
    def containers(self) -> Containers:
        return Containers((self._corners,), turn=2 * np.pi * self.rotate)

    def scaled(self, factor: float) -> Self:
        return type(self)(affinity.scale(self.bed(), factor, factor, origin=(0, 0)), self.rotate)

    def shrunk(self, margin: float) -> Self:
        return type(self)(self._inset(margin), self.rotate)

    def bed(self) -> Polygon:
        return self.parts[0]

    @cached_property
    def parts(self) -> list[Polygon]:
        return [Polygon(self._corners)]

    @cached_property
    def _corners(self) -> Floats:
        hull = Hull(self.polygon)
        return np.asarray(hull.points - Polygon(hull.points).centroid.coords[0])
