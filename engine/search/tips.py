"""Finds the sharp tips that pieces get where a seam meets the outline at a slant."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Point, Polygon

from ..geometry.parts import as_complex, as_pairs, edges, twin_edges

_SHARP = np.radians(50)
# In minimum widths.
_REACH = 2  # the outline counts with the direction that it takes over this length
_SHORTEST = 7  # a shorter seam needs all its length for a joint


def sharp_tips(pieces: Sequence[Polygon], width: float) -> list[Point]:
    """A point just inside each tip. `width` is the minimum width."""
    starts, ends, _ = edges(shapely.orient_polygons(pieces))
    twins = np.concatenate(twin_edges(starts, ends))
    first, second = as_complex(starts), as_complex(ends)
    steps, shore = second - first, np.delete(np.arange(len(first)), twins)
    seams = twins[np.abs(steps[twins]) > _SHORTEST * width]
    tips = []
    # Each piece lies to the left of its edges. Its ring leaves a seam forwards, or else came to it.
    for tails, heads, side in ((first, second, 1), (second, first, -1)):
        following = dict(zip(tails[shore].tolist(), heads[shore].tolist(), strict=True))
        for tail, tip in zip(tails[seams].tolist(), heads[seams].tolist(), strict=True):
            if tip in following:
                back, along = tail - tip, _walked(following, tip, _REACH * width) - tip
                if along and 0 < (angle := side * np.angle(back / along)) < _SHARP:
                    tips.append(tip + back / abs(back) * width / 2 * np.exp(-0.25j * side * angle))
    return list(shapely.points(as_pairs(np.array(tips))))


def _walked(following: dict[complex, complex], point: complex, length: float) -> complex:
    """The point `length` farther along the outline."""
    for _ in following:
        step = following.get(point, point) - point
        if abs(step) >= length:
            return point + step * length / abs(step)
        if not step:
            break
        point, length = following[point], length - abs(step)
    return point
