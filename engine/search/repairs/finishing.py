"""The last step of the search: the flaws that a cut is searched for, and the repairs that each gets."""

from __future__ import annotations

from itertools import chain

import shapely
from shapely import Polygon

from ...basics.steps import Pauses
from ...guides.faces import seam_segments
from ..context import Context
from .accepting import repaired
from .blunting import BLUNT
from .polishing import FORCE, POLISH


def finished(pieces: list[Polygon], context: Context) -> Pauses[list[Polygon]]:
    """The pieces with straighter seams at zones and fewer feathers. A draft leaves seams at holes alone."""
    zones = context.zones
    if context.effort.finishes or (len(zones) and not zones.optional):
        lines = seam_segments(pieces)[0]
        if zones.hidden is None:
            lines = lines[zones.follow(lines) | (zones.crossing_lengths(lines) > 0)]
        pieces = yield from repaired(pieces, list(shapely.centroid(lines)), POLISH, context)
    for repair in (POLISH, BLUNT, FORCE) if context.effort.finishes else (BLUNT,):
        feathers = list(chain(*(yield from context.feathers.examine(pieces))))
        pieces = yield from repaired(pieces, feathers, repair, context)
    return pieces
