"""Section 3.2 for geodesic diameter and perimeter: a shortest path closes each interval."""

from __future__ import annotations

from shapely import LineString, Polygon

from .overlay import faces


def enclose(interval: LineString, closing_path: LineString, tolerance: float) -> list[Polygon]:
    """The lobes of the boundary piece. It has none where the path runs along the interval."""
    return list(faces([interval, closing_path], tolerance))
