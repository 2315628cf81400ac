"""The thick parts of a zone that is too large for one piece. Seams cross it between them."""

from __future__ import annotations

import shapely
from shapely import Polygon

from ..basics.steps import Pauses
from ..bounds import Bound
from ..geometry.parts import polygons
from .clusters import fits

_THINNEST = 0.004  # of the bound's span: half the width of the first necks that are looked for
_GROWTH = 1.5  # from one such width to the next
_LARGEST = 0.85  # of the bound: a lobe leaves its piece some room to be placed


def lobes_of(zone: Polygon, bound: Bound, gap: float) -> Pauses[list[Polygon]]:
    """Parts of the zone, at least `gap` apart, that each fit. A zone of even width has none.

    The zone is worn down from all sides. A part is taken as soon as it has come loose and fits, so
    the narrowest necks are the ones that are given up.
    """
    radius, small = _THINNEST * bound.span, bound.scaled(_LARGEST)
    waiting = [zone.simplify(radius / 4)]
    lobes: list[Polygon] = []
    while waiting and 2 * radius < bound.span:
        parts: list[Polygon] = []
        for core in polygons(shapely.buffer(waiting, -radius, quad_segs=3)):
            for part in polygons(core.buffer(radius, quad_segs=3).simplify(radius / 16)):
                (lobes if fits(part, small) else parts).append(part)
            yield
        waiting, radius = parts, radius * _GROWTH
    tree, apart = shapely.STRtree(lobes), []
    for index, lobe in enumerate(lobes):
        others = [lobes[other] for other in tree.query(lobe, "dwithin", gap) if other != index]
        apart += polygons(lobe - shapely.union_all(others).buffer(gap) if others else lobe)
        yield
    return apart
