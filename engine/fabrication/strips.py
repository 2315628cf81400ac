"""Divides an outline of very many corners into upright strips, which are each quick to triangulate."""

from __future__ import annotations

import numpy as np
import shapely
from shapely import Polygon

from ..basics.steps import Steps
from ..geometry.parts import Floats, polygons, ranges
from ..meshes.storing import is_sound, rounded
from ..meshes.tolerances import CORNER_GAP

_STRIP = 2_500  # corners. The time to triangulate grows faster than their number.


def strip_steps(outline: Polygon, whole: Floats | None = None) -> Steps[tuple[Polygon, list[Polygon]]]:
    """A storable outline with a corner wherever a strip ends, and the polygons that it falls into.

    No strip ends among the points `whole`. An outline of few corners stays as it is.
    """
    if shapely.get_num_coordinates(outline) < 2 * _STRIP:
        return outline, [outline]
    points, ring = shapely.get_coordinates(shapely.get_rings(outline), return_index=True)
    gap, lines = CORNER_GAP * float(np.abs(points).max()), _lines(points[:, 0])
    if whole is not None:
        lines = lines[(lines < whole[:, 0].min() - gap) | (lines > whole[:, 0].max() + gap)]
    # The edge from each point to the next crosses `counts` lines, of which the leftmost is `first`.
    side = lines.searchsorted(points[:, 0])
    first, counts = np.minimum(side[:-1], side[1:]), np.abs(np.diff(side)) * (np.diff(ring) == 0)
    edge, x = np.repeat(np.arange(len(counts)), counts), lines[ranges(first, counts)]
    start, step = points[edge], points[edge + 1] - points[edge]
    share = (x - start[:, 0]) / step[:, 0]
    crossings = rounded(np.column_stack([x, start[:, 1] + share * step[:, 1]]))[np.lexsort((share, edge))]
    shell, *holes = shapely.linearrings(
        np.insert(points, edge + 1, crossings, axis=0), indices=np.insert(ring, edge + 1, ring[edge])
    )
    yield 0.0
    divided = Polygon(shell, holes)
    if not is_sound(divided, gap):
        return outline, [outline]
    left, bottom, right, top = np.add(outline.bounds, gap * np.array([-1, -1, 1, 1]))
    strips: list[Polygon] = []
    for box in shapely.box([left, *lines], bottom, [*lines, right], top):
        yield 0.0
        strips += polygons(divided & box)
    return divided, strips


def _lines(xs: Floats) -> Floats:
    """Where strips end, from the corners' x: near equal counts, in the widest gap between two corners."""
    xs = np.sort(xs)
    gaps, reach = np.diff(xs), _STRIP // 4
    starts = np.arange(_STRIP, len(xs) - _STRIP // 2, _STRIP) - reach
    widest = starts + gaps[starts[:, None] + np.arange(2 * reach)].argmax(axis=1)
    widest = widest[gaps[widest] > 4 * CORNER_GAP * np.abs(xs).max()]
    return rounded(xs[widest] + gaps[widest] / 2)
