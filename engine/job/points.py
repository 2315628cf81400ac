"""Points and areas as slicers write them: "0x0,18x0,18x28,0x28", in millimetres."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence

import shapely
from shapely import Polygon

from ..basics.errors import PartitionError

Point = tuple[float, float]


def read_points(text: str) -> list[Point]:
    """The points of a text.

    >>> read_points("0x0, 18 x -2.5")
    [(0.0, 0.0), (18.0, -2.5)]
    """
    try:
        pairs = [re.split("[xX\N{MULTIPLICATION SIGN}]", word) for word in text.split(",")]
        points = [(float(x), float(y)) for x, y in pairs]
    except ValueError:
        points = []
    if not points or not all(math.isfinite(value) for point in points for value in point):
        raise PartitionError(f'"{text}" is not a list of points. Write millimetres, as in 0x0,18x28.')
    return points


def read_point(text: str) -> Point:
    """The one point of a text."""
    point, *more = read_points(text)
    if more:
        raise PartitionError(f'"{text}" is more than one point. Write one, as in 0x0.')
    return point


def read_areas(text: str) -> tuple[Polygon, ...]:
    """The areas of a text, which stand between semicolons. Two points are a rectangle's opposite corners.

    >>> [area.area for area in read_areas("0x0,18x28; 0x0,2x0,0x2")]
    [504.0, 2.0]
    """
    return tuple(_area(part.strip()) for part in text.split(";") if part.strip())


def points_text(points: Iterable[Sequence[float]]) -> str:
    """What `read_points` reads."""
    return ",".join(f"{x:.10g}x{y:.10g}" for x, y in points)


def areas_text(areas: Iterable[Polygon]) -> str:
    """What `read_areas` reads."""
    return "; ".join(
        points_text(
            [area.bounds[:2], area.bounds[2:]] if area.equals(area.envelope) else area.exterior.coords[:-1]
        )
        for area in areas
    )


def _area(text: str) -> Polygon:
    points = read_points(text)
    area = Polygon(points) if len(points) > 2 else shapely.box(*shapely.MultiPoint(points).bounds)
    if not (area.is_valid and area.area):
        raise PartitionError(
            f'"{text}" encloses no area, or crosses itself. Give opposite corners, or all in order.'
        )
    return area
