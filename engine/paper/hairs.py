"""Pieces that have an area only through rounding, such as between corners that are almost in line."""

from __future__ import annotations

from collections import defaultdict

import numpy as np
import shapely
from shapely import Polygon

from ..basics.tolerances import WORKING_FIT
from ..bounds import Bound
from ..geometry.parts import shared_lengths
from .tolerances import DROPPED, HAIR


def without_hairs(pieces: list[Polygon], bound: Bound, whole_area: float) -> list[Polygon]:
    """Drop the hairs as far as their area is nothing, and join the others to a neighbour with room."""
    areas = shapely.area(pieces)
    hairs = np.flatnonzero(2 * areas < HAIR * bound.span * shapely.length(pieces))
    if not len(hairs):
        return pieces
    hairs = hairs[areas[hairs].argsort(kind="stable")]
    negligible = np.cumsum(areas[hairs]) < DROPPED * whole_area
    kept = dict(enumerate(pieces))
    for hair in hairs[negligible].tolist():
        del kept[hair]
    neighbours = _neighbours(pieces)
    for hair in hairs[~negligible].tolist():
        for other in filter(kept.__contains__, neighbours[hair]):
            joined = shapely.union(kept[other], kept[hair])
            if isinstance(joined, Polygon) and not joined.interiors and bound.fits(joined, WORKING_FIT):
                kept[other] = joined
                del kept[hair]
                break
    return list(kept.values())


def _neighbours(pieces: list[Polygon]) -> dict[int, list[int]]:
    """For each piece, those that share an edge with it, the longest first."""
    neighbours = defaultdict(list)
    for (a, b), _ in sorted(shared_lengths(pieces).items(), key=lambda pair: -pair[1]):
        neighbours[a].append(b)
        neighbours[b].append(a)
    return neighbours
