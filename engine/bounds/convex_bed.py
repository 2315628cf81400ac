"""Pieces that fit any convex container."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import shapely
from shapely import Polygon, affinity
from shapely.geometry.base import BaseGeometry

from ..basics.errors import PartitionError
from ..basics.tolerances import BED_DENT, FIT
from ..geometry.calipers import Hull
from ..geometry.containment import Container
from ..geometry.parts import Floats, rectangle, regular_polygon, turned
from .base import Bound, Containers, PaperRule, Placement


@dataclass(frozen=True)
class ConvexBed(Bound):
    """Each piece fits a convex polygon: a hexagon, a triangle, a bed with a corner clipped.

    With `rotate`, pieces may be turned, but never mirrored.

    >>> from shapely import Polygon, box
    >>> ConvexBed(Polygon([(0, 0), (2, 0), (0, 2)]), rotate=False).fits(box(5, 5, 6, 6))
    True
    """

    polygon: Polygon
    rotate: bool = True

    def __post_init__(self) -> None:
        bed = self.polygon
        if (
            not isinstance(bed, Polygon)
            or not np.isfinite(shapely.get_coordinates(bed)).all()
            or not bed.area > 0
        ):
            raise PartitionError("The bed's outline is not one polygon with an area. Use one closed outline.")
        if not bed.is_valid or bed.interiors or bed.convex_hull.area - bed.area > BED_DENT * bed.area:
            raise PartitionError("The bed's outline is not convex. Use an outline without dents or holes.")

    def fill(self, piece: BaseGeometry) -> float:
        return self._container.tightest(Hull(piece), self.rotate)[0]

    def fits(self, piece: BaseGeometry, tolerance: float = FIT) -> bool:
        return self._container.tightest(Hull(piece), self.rotate, 1 + tolerance)[0] <= 1 + tolerance

    @cached_property
    def span(self) -> float:
        return float(np.ptp(self._corners, axis=0).max())

    @cached_property
    def reach(self) -> float:
        return Hull(self._bed).diameter()

    @property
    def largest_area(self) -> float:
        return float(self._bed.area)

    @cached_property
    def cell(self) -> tuple[float, float]:
        sizes = np.ptp(self._corners, axis=0)
        shapes = [rectangle(sizes[0] * stretch, sizes[1]) for stretch in 2 ** np.linspace(-2, 2, 33)]
        width, height = np.ptp(self._largest(shapes), axis=0)
        return float(width), float(height)

    @cached_property
    def tiles(self) -> tuple[Floats, ...]:
        # Hexagons are tried in the frame in which the bed is as round as it can be.
        spread, axes = np.linalg.eigh(np.cov(self._corners.T))
        stretch = axes * np.sqrt(spread) @ axes.T
        turns = np.radians(np.arange(0, 60, 2.5))
        shapes = [turned(regular_polygon(6, 1), angle) @ stretch for angle in turns]
        corners = self._corners
        if len(corners) in (4, 6):
            halves = (corners - np.roll(corners, len(corners) // 2, axis=0)) / 2
            shapes.append(halves)
        tiles = self._largest(shapes), rectangle(*self.cell)
        return tuple(sorted(tiles, key=lambda tile: -Polygon(tile).area))

    @property
    def turns_freely(self) -> bool:
        return self.rotate

    @property
    def containers(self) -> Containers:
        return Containers((self._corners,), turn=2 * np.pi * self.rotate)

    @property
    def paper(self) -> PaperRule:
        lines = sum(int(self.reach / side) + 1 for side in self.cell)
        return PaperRule("hull", self.cell, factor=None, crossings=2 * lines)

    def scaled(self, factor: float) -> Self:
        return type(self)(affinity.scale(self._bed, factor, factor, origin=(0, 0)), self.rotate)

    def shrunk(self, margin: float) -> Self:
        self._room_for(margin, 2 * self._container.size)
        return type(self)(self._bed.buffer(-margin, join_style="mitre"), self.rotate)

    def bed(self) -> Polygon:
        return self._bed

    def place(self, piece: BaseGeometry) -> Placement:
        _, angle, (x, y) = self._container.tightest(Hull(piece), self.rotate)
        return Placement(-angle, (float(x), float(y)))

    @cached_property
    def _corners(self) -> Floats:
        hull = Hull(self.polygon)
        return np.asarray(hull.points - Polygon(hull.points).centroid.coords[0])

    @cached_property
    def _bed(self) -> Polygon:
        return Polygon(self._corners)

    @cached_property
    def _container(self) -> Container:
        return Container(self._bed)

    def _largest(self, shapes: list[Floats]) -> Floats:
        """Of some shapes, each scaled to fit unturned, the one with the most area."""
        fitted = [
            shape / self._container.tightest(Hull(Polygon(shape)), turning=False)[0] for shape in shapes
        ]
        return max(fitted, key=lambda shape: Polygon(shape).area)
