"""A draft for zones that fit the bed only when they are turned, so that no row can hold them."""

from __future__ import annotations

from functools import partial

import numpy as np
import shapely

from ..geometry.parts import as_complex, as_pairs
from ..guides.clusters import fits
from .ground import Draft, Ground, ready
from .symmetry import unit

_MARGINS = (0.04, 0.02, 0.01)  # of the span: the widest that fits is left round a zone
_CORNERS = 0.5  # of the margin: so far the cut-out's sides are straightened
_CUT_OUT = 0.5  # in pieces, for each


def cutout_drafts(ground: Ground) -> list[Draft]:
    """Each such zone gets a piece of its own, in the shape of its hull. The rest is left to other drafts."""
    hindrances, bound, frame, cutouts = ground.hindrances, ground.bound, unit(ground.heading), []
    for zone in np.flatnonzero(hindrances.are_zones):
        hull, least = hindrances.areas[zone].convex_hull, 2 * hindrances.walls[zone]
        level = shapely.transform(hull, lambda points: as_pairs(as_complex(points) / frame))
        box = level.envelope.buffer(least + _MARGINS[-1] * ground.span, join_style="mitre")
        if not fits(shapely.transform(box, lambda points: as_pairs(as_complex(points) * frame)), bound):
            margins = (margin * ground.span for margin in _MARGINS)
            grown = (hull.buffer(by, quad_segs=2).simplify(_CORNERS * by) for by in margins)
            cutouts.append(next((one for one in grown if fits(one, bound)), hull.buffer(least, quad_segs=2)))
    if not cutouts:
        return []
    # Where two overlap, the earlier one keeps its outline.
    lines = [one.boundary - shapely.union_all(cutouts[:place]) for place, one in enumerate(cutouts)]
    count, oddness = len(cutouts) + ground.pieces_for(ground.outline.area), _CUT_OUT * len(cutouts)
    return [Draft(count, count + oddness, partial(ready, shapely.get_parts(lines)), (), True, oddness)]
