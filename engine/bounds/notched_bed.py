"""Pieces that fit a bed with areas that must stay free."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import shapely
from shapely import Polygon, affinity

from ..basics.errors import PartitionError
from ..basics.tolerances import FIT
from ..geometry.calipers import Hull
from ..geometry.convex_parts import convex_parts
from ..geometry.parts import Floats, polygons, rectangle
from .base import Bound, Containers
from .convex_bed import ConvexBed
from .polygon_bed import PolygonBed, is_area

MAX_EXCLUDED = 16  # real beds have one or two, and each multiplies the ways to fit
_MANY_CORNERS, _FEW_LINES = 12, 8  # each part of a rounder bed is slow to measure, so it gets fewer
_MOST_RECTANGLES = 2


@dataclass(frozen=True)
class NotchedBed(PolygonBed):
    """Each piece fits a convex polygon, and its convex hull keeps out of the excluded areas.

    Slicers judge an object by its hull, so a piece may not reach round such an area.

    >>> from shapely import box
    >>> bed = NotchedBed(box(0, 0, 256, 256), (box(0, 0, 18, 28),), rotate=False)
    >>> [bed.fits(box(0, 0, *size)) for size in ((238, 256), (256, 228), (240, 240))]
    [True, True, False]
    """

    polygon: Polygon
    excluded: tuple[Polygon, ...]
    """In the polygon's coordinates. Each counts as its convex hull."""
    rotate: bool = True

    def __post_init__(self) -> None:
        self._require_convex()
        object.__setattr__(self, "excluded", checked_areas(self.excluded))
        if not self.bed().area > FIT * self.polygon.area:
            raise PartitionError(
                "The excluded areas leave no room on the bed. Make them or the margin smaller."
            )

    @cached_property
    def relaxed(self) -> Bound:
        """The bed without its excluded areas, since only some of the lines past them are tried."""
        return ConvexBed(self.polygon, self.rotate).relaxed

    @cached_property
    def cell(self) -> tuple[float, float]:
        width, height = np.ptp(self._rectangles[0], axis=0).tolist()
        return width, height

    @cached_property
    def tiles(self) -> tuple[Floats, ...]:
        # With the corner across from a clipped one clipped too, a box is a hexagon that fills the plane.
        part = self.parts[0]
        mirrored = affinity.scale(part, -1, -1, origin="center")
        corners = _corners(shapely.intersection(part, mirrored).simplify(FIT * self.span))
        hexagons = [self._largest([(corners - np.roll(corners, 3, axis=0)) / 2])] if len(corners) == 6 else []
        return tuple(sorted([*self._rectangles, *hexagons], key=lambda tile: -Polygon(tile).area))

    @cached_property
    def containers(self) -> Containers:
        corners = _corners(self.parts[0]) - self.parts[0].centroid.coords[0]
        return Containers((corners, *self._rectangles), turn=2 * np.pi * self.rotate)

    def scaled(self, factor: float) -> Self:
        polygon, *excluded = shapely.transform([self.polygon, *self.excluded], lambda points: points * factor)
        return type(self)(polygon, tuple(excluded), self.rotate)

    def shrunk(self, margin: float) -> Self:
        grown = tuple(area.convex_hull.buffer(margin, join_style="mitre") for area in self.excluded)
        return type(self)(self._inset(margin), grown, self.rotate)

    def bed(self) -> Polygon:
        """What is left of the polygon, about the middle of its bounding box: the largest part."""
        return self._bed

    @cached_property
    def middle(self) -> Floats:
        """The point of `polygon` that is the origin of `bed()`."""
        return np.asarray(np.reshape(self.polygon.bounds, (2, 2)).mean(axis=0))

    @cached_property
    def _centred(self) -> list[Polygon]:
        """The polygon and then the excluded areas, about the origin."""
        hulls = shapely.convex_hull([self.polygon, *self.excluded])
        return list(shapely.transform(hulls, lambda points: points - self.middle))

    @cached_property
    def _bed(self) -> Polygon:
        whole, *areas = self._centred
        return max(polygons(whole - shapely.union_all(areas)), key=lambda part: part.area, default=Polygon())

    @cached_property
    def parts(self) -> list[Polygon]:
        whole, *areas = self._centred
        inside = polygons(shapely.intersection(whole, areas)) if areas else []
        few = {"most_lines": _FEW_LINES} if len(whole.exterior.coords) > _MANY_CORNERS else {}
        parts = convex_parts(whole, inside, **few)
        return [part for part in parts if self._bed.intersects(part.centroid)]

    @cached_property
    def _rectangles(self) -> list[Floats]:
        """The largest upright rectangles that fit, about the origin."""
        boxes = [part for part in self.parts if part.area > (1 - FIT) * part.envelope.area]
        sizes = [np.ptp(_corners(part), axis=0) for part in boxes[:_MOST_RECTANGLES]]
        shapes = [rectangle(*size) for size in sizes or [ConvexBed(self.parts[0]).cell]]
        return [self._largest([shape]) for shape in shapes]


def checked_areas(areas: object) -> tuple[Polygon, ...]:
    """Excluded areas as a tuple. Raises unless they are a few valid polygons."""
    if not isinstance(areas, tuple | list) or not all(is_area(area) and area.is_valid for area in areas):
        raise PartitionError(
            "The excluded areas are not a list of polygons. Give one closed outline for each."
        )
    if len(areas) > MAX_EXCLUDED:
        raise PartitionError(
            f"The bed has {len(areas)} excluded areas. Join them into {MAX_EXCLUDED} or fewer."
        )
    return tuple(areas)


def _corners(outline: Polygon) -> Floats:
    """Counterclockwise."""
    hull = Hull(outline)
    return np.asarray(hull.points + hull.origin)
