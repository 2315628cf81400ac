"""Cuts along a whole line. They suit plates, and pass any number of holes."""

from __future__ import annotations

import numpy as np
import shapely
from shapely import Polygon

from ..geometry.parts import Floats, edges, split, turned
from .cuts import Halves, Offers, sound_halves
from .tolerances import CUT_AREA, ON_THE_CUT

_DIRECTIONS = 12
_MOST_STEPS = 60  # of Newton's method, which halves the range where it cannot do better


def straight_cuts(polygon: Polygon, areas: Floats) -> Offers:
    """For each area and each of many directions, the line that has the area on its left.

    With each area comes what it leaves of the polygon, so half a turn of directions is enough.
    """
    starts, ends, _ = edges(shapely.orient_polygons(polygon))
    middle = starts.mean(axis=0)
    angles = _main_angle(ends - starts) + np.pi * np.arange(_DIRECTIONS) / _DIRECTIONS
    tails, heads = (
        np.stack([turned(points - middle, -angle).T for angle in angles], 1) for points in (starts, ends)
    )
    levels, seams, outlines, crossings = _lines(tails, heads, areas, polygon.area)
    # Each stretch of the line inside the polygon either opens a hole or makes one more part.
    directions, wanted = np.nonzero(crossings <= 2 + 2 * len(polygon.interiors))
    size = float(np.abs(tails).max())

    def make(index: int) -> Halves | None:
        direction, area = directions[index], wanted[index]
        angle, level, (x, y) = angles[direction], levels[direction, area], tails[:, direction]
        # The line runs through the corners that it almost meets, so that it leaves no splinter.
        met = np.flatnonzero(np.abs(x - level) <= ON_THE_CUT * size)
        low, high = middle + turned(np.array([(level, -2 * size), (level, 2 * size)]), angle)
        parts = split(polygon, [shapely.linestrings([low, *starts[met[y[met].argsort()]], high])])
        order = turned(shapely.get_coordinates(shapely.centroid(parts)), -angle)[:, 0].argsort()
        return sound_halves([parts[index] for index in order], polygon, areas[area])

    return Offers(wanted, seams[directions, wanted], outlines[directions, wanted], make)


def _main_angle(steps: Floats) -> float:
    """The direction, up to quarter turns, that the longest edges have."""
    angles = np.arctan2(steps[:, 1], steps[:, 0]) % (np.pi / 2)
    degrees, weights = np.round(np.degrees(angles)).astype(int) % 90, (steps**2).sum(axis=1)
    commonest = degrees == np.bincount(degrees, weights).argmax()
    return float(angles[(weights * commonest).argmax()])


def _lines(tails: Floats, heads: Floats, areas: Floats, whole: float) -> Floats:
    """Find the upright line for each direction and area.

    Gives its x, its length inside, the length of the outline on its left and the edges that it crosses.
    """
    (x, y), (dx, dy) = tails[:, :, None], (heads - tails)[:, :, None]
    rightward = dx > 0
    left_x, left_y = np.minimum(x, x + dx), np.where(rightward, y, y + dy)
    width, rise = np.maximum(np.abs(dx), np.spacing(whole**0.5)), np.where(rightward, dy, -dy)
    low, high = x.min(axis=2) + 0 * areas, x.max(axis=2) + 0 * areas
    level = low + (high - low) * areas / whole
    for _ in range(_MOST_STEPS):
        share = np.clip((level[..., None] - left_x) / width, 0, 1)
        excess = -(share * dx * (left_y + share * rise / 2)).sum(axis=2) - areas
        crossed = (x <= level[..., None]) != (heads[0, :, None] <= level[..., None])
        seam = -(np.sign(dx) * crossed * (left_y + share * rise)).sum(axis=2)
        unsettled = np.abs(excess) > CUT_AREA / 1000 * whole
        if not unsettled.any():
            break
        low, high = np.where(excess < 0, level, low), np.where(excess > 0, level, high)
        newton = level - excess / np.where(seam > 0, seam, np.nan)
        level = np.where(
            unsettled, np.where((low < newton) & (newton < high), newton, (low + high) / 2), level
        )
    return np.stack([level, np.maximum(seam, 0), (share * np.hypot(dx, dy)).sum(axis=2), crossed.sum(axis=2)])
