"""The last step of the search: it mends a finished cut at feathers, sharp tips and zones."""

from __future__ import annotations

from collections.abc import Iterator

import shapely
from shapely import Polygon

from ..guides.clusters import as_array
from ..guides.faces import seam_segments
from .blunting import blunted
from .context import Context
from .crossings import with_fewer_crossings
from .repolishing import feathers_on, forced, polished_at, recut
from .standing import Standing
from .tips import sharp_tips

_FEW = 14  # up to this many pieces among zones, each seam is seen, and all are polished again


def tidy(standing: Standing, context: Context) -> Iterator[None]:
    """Improve the best cut in place. No piece is added, and none becomes fragile or too large."""
    pieces = yield from with_fewer_crossings(standing.best.pieces, context)
    is_draft = context.effort.tidyings == 1
    has_zones = len(context.zones) > 0 and not context.zones.optional
    if is_small := has_zones and not is_draft and len(pieces) <= _FEW:
        pieces = yield from recut(pieces, context)
    flaws = list(shapely.centroid(seam_segments(pieces)[0])) if is_small else _detours(pieces, context)
    feathers = yield from feathers_on(pieces, context)
    seen: list[Polygon] = []
    for _ in range(context.effort.tidyings):
        seen += feathers
        if flaws := flaws if is_draft else [*flaws, *feathers]:
            # A first try lets the seams find blunter angles. Later ones drive them from the place.
            pieces = yield from polished_at(
                pieces, as_array(flaws), seen if seen != feathers else [], context
            )
            feathers, flaws = (yield from feathers_on(pieces, context)), []
        if feathers:
            pieces = yield from blunted(pieces, feathers, context)
            feathers = [] if is_draft else (yield from feathers_on(pieces, context))
    if feathers:
        pieces = yield from forced(pieces, feathers, context)
    if not is_draft and context.feathers is not None and context.judge.width:
        pieces = yield from blunted(pieces, sharp_tips(pieces, context.judge.width), context)
    if pieces is not standing.best.pieces:
        standing.best = context.cut_of(pieces)


def _detours(pieces: list[Polygon], context: Context) -> list[shapely.Geometry]:
    """The middles of the segments that follow the outline of a zone, or cross an oversized one."""
    if not len(zones := context.zones) and zones.oversized is None:
        return []
    lines = seam_segments(pieces)[0]
    flawed = zones.follow(lines) | (zones.crossing_lengths(lines) > 0)
    return list(shapely.centroid(lines[flawed]))
