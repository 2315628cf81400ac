"""Joins to their neighbours the pieces that the paper does not count: lobes and hairs.

A lobe is one solid part of a weakly simple piece. A hair has an area only through rounding, such as
between corners that are almost in line.
"""

from __future__ import annotations

from collections import defaultdict

import numpy as np
import shapely
from shapely import Polygon

from ..basics.steps import Steps
from ..basics.tolerances import WORKING_FIT
from ..bounds import Bound
from ..geometry.parts import Flags, shared_lengths
from .tolerances import DROPPED, HAIR


def join_steps(
    pieces: list[Polygon], is_lobe: Flags, bound: Bound, whole_area: float
) -> Steps[list[Polygon]]:
    """The pieces, less the hairs whose area is nothing. Other hairs and lobes join a neighbour with room."""
    areas = shapely.area(pieces)
    is_hair = 2 * areas < HAIR * bound.span * shapely.length(pieces)
    order = areas.argsort(kind="stable")
    dropped = is_hair[order] & (np.cumsum((areas * is_hair)[order]) < DROPPED * whole_area)
    kept = {index: pieces[index] for index in np.sort(order[~dropped]).tolist()}
    spare = order[(is_hair | is_lobe)[order] & ~dropped].tolist()
    seams: dict[int, dict[int, float]] = defaultdict(dict)
    for (a, b), length in (shared_lengths(pieces) if spare else {}).items():
        if a in kept and b in kept:
            seams[a][b] = seams[b][a] = length
    for done, index in enumerate(spare):
        for other in sorted(seams[index], key=seams[index].__getitem__, reverse=True):
            joined = shapely.union(kept[other], kept[index])
            if isinstance(joined, Polygon) and not joined.interiors and bound.fits(joined, WORKING_FIT):
                kept[other] = joined
                del kept[index]
                _hand_over(seams, index, other)
                break
        yield done / len(spare)
    return list(kept.values())


def _hand_over(seams: dict[int, dict[int, float]], gone: int, heir: int) -> None:
    """Give the seams of a piece to the one that it has joined."""
    for third, length in seams.pop(gone).items():
        del seams[third][gone]
        if third != heir:
            seams[third][heir] = seams[heir][third] = seams[heir].get(third, 0.0) + length
