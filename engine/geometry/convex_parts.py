"""The largest convex parts of a convex polygon that keep out of some areas.

A convex hull misses a convex area exactly if a line passes between the two. So each part is the
polygon, cut off along one line that touches each area.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon

from .calipers import Hull
from .parts import Floats

# Lines all round, for one area, for two and for more. The parts multiply with each further area.
_LINES = (96, 24, 8)
_MOST_PARTS = 64
_SAME = 1e-11  # of the polygon's size: corners and sides this near to each other are one


def convex_parts(polygon: Polygon, areas: Sequence[Polygon], most_lines: int = _LINES[0]) -> list[Polygon]:
    """The parts that no other part covers, the largest first."""
    count = min(_LINES[min(len(areas), len(_LINES)) - 1], most_lines)
    gap = _SAME * Hull(polygon).diameter()
    parts = [polygon]
    for area in areas:
        angles = np.concatenate([np.arange(count) * (2 * np.pi / count), Hull(area).normals])
        normals = np.column_stack([np.cos(angles), np.sin(angles)]).round(15)
        limits = (normals @ shapely.get_coordinates(area).T).max(axis=1)
        lines = list(zip(normals, limits, strict=True))
        parts = _uncovered([_beyond(part, *line, gap) for part in parts for line in lines], gap)
    return parts


def _beyond(part: Polygon, normal: Floats, limit: float, gap: float) -> Polygon:
    """What lies at least `limit` along the normal. It may be empty."""
    ring = shapely.get_coordinates(part)
    heights = ring @ normal - limit
    heights[np.abs(heights) < gap] = 0
    crossed = np.flatnonzero(heights[:-1] * heights[1:] < 0)
    shares = heights[crossed] / (heights[crossed] - heights[crossed + 1])
    crossings = ring[crossed] + shares[:, None] * (ring[crossed + 1] - ring[crossed])
    kept = shapely.convex_hull(shapely.multipoints(np.vstack([ring[heights >= 0], crossings])))
    return kept if isinstance(kept, Polygon) else Polygon()


def _uncovered(parts: list[Polygon], gap: float) -> list[Polygon]:
    kept: list[Polygon] = []
    roomy: list[Polygon] = []
    for part in sorted(parts, key=lambda part: -part.area):
        if part.area > gap * part.length and not shapely.covers(roomy, part).any():
            kept.append(part)
            roomy.append(part.buffer(gap, join_style="mitre"))
    return kept[:_MOST_PARTS]
