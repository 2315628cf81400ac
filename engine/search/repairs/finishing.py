"""The last step of the search: the flaws that a cut is searched for, and the repairs that each gets."""

from __future__ import annotations

from itertools import chain

import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ...basics.steps import Pauses
from ...guides.faces import seam_segments
from ..context import Context
from ..seams.levels import nearly_level
from .accepting import repaired
from .blunting import BLUNT
from .polishing import FORCE, POLISH
from .recutting import STRAIGHTEN, winding_seams

_FEW = 14  # up to this many pieces among zones, each seam is seen, and all are polished again
_FEATHER_REPAIRS = POLISH, BLUNT, POLISH, BLUNT, FORCE  # the gentlest first


def finished(pieces: list[Polygon], context: Context) -> Pauses[list[Polygon]]:
    """The pieces with straighter seams and fewer feathers. A draft only has its feathers blunted."""
    zones = context.zones
    if context.effort.finishes:
        if is_small := len(zones) > 0 and not zones.optional and len(pieces) <= _FEW:
            pieces = yield from repaired(pieces, winding_seams(pieces), STRAIGHTEN, context)
        lines = seam_segments(pieces)[0]
        if not is_small and zones.hidden is None:
            lines = lines[zones.follow(lines) | (zones.crossing_lengths(lines) > 0) | nearly_level(lines)]
        pieces = yield from repaired(pieces, list(shapely.centroid(lines)), POLISH, context)
    for repair in _FEATHER_REPAIRS if context.effort.finishes else [BLUNT]:
        if feathers := list[BaseGeometry](chain(*(yield from context.feathers.examine(pieces)))):
            pieces = yield from repaired(pieces, feathers, repair, context)
    return pieces
