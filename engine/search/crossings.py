"""Spares a zone that is too large to avoid those crossings that the pieces can do without."""

from __future__ import annotations

from collections.abc import Generator

import numpy as np
import shapely
from shapely import Polygon

from ..basics.tolerances import WORKING_FIT
from ..geometry.noding import noded
from ..geometry.parts import polygons, split
from ..guides.claims import entered_zones
from ..guides.faces import absorbed, seam_segments
from .context import Context

_MARGIN = 0.008  # of the bound's span: what goes with a part of the zone, which is more than its wall
_MOST_TRIES = 60  # for each try that the effort allows, so that a vast job ends


def with_fewer_crossings(pieces: list[Polygon], context: Context) -> Generator[None, None, list[Polygon]]:
    """The pieces, after each has given up the parts of such a zone that a neighbour has room for."""
    if (zone := context.zones.oversized) is None:
        return pieces
    lines, sides = seam_segments(pieces)
    parts = []
    for index in np.unique(sides[context.zones.crossing_lengths(lines) > 0]).tolist():
        parts += [(part, index) for part in polygons(pieces[index] & zone)]
        yield
    parts.sort(key=lambda item: item[0].area)
    tree = shapely.STRtree(pieces)
    for part, giver in parts[: _MOST_TRIES * context.effort.tidyings]:
        area = part.buffer(_MARGIN * context.bound.span, join_style="mitre", mitre_limit=2)
        chosen = [giver, *sorted(set(tree.query(area).tolist()) - {giver})]
        if better := (yield from _given_up([pieces[index] for index in chosen], part, area, context)):
            changed = dict(zip(chosen, better, strict=True))
            pieces = [changed.get(index, piece) for index, piece in enumerate(pieces)]
    return pieces


def _given_up(
    group: list[Polygon], part: Polygon, area: Polygon, context: Context
) -> Generator[None, None, list[Polygon] | None]:
    """The group, with the `area` round a `part` of the zone moved from its first piece to another."""
    yield
    faces = split(group[0], [area.exterior])
    outside = [face for face in faces if not area.contains(face.point_on_surface())]
    if not outside:
        return None
    rest = max(outside, key=lambda face: face.area)
    faces = noded([rest, *group[1:], *(face for face in faces if face is not rest)])
    kept, given = faces[: len(group)], faces[len(group) :]
    for taker in np.flatnonzero(shapely.dwithin(kept, part, WORKING_FIT * part.length))[::-1].tolist():
        yield
        grown = absorbed([kept[taker], *given], range(1, len(given) + 1))
        if (
            not taker
            or len(grown) > 1
            or not all(context.bound.fits(p, WORKING_FIT) for p in (*grown, kept[0]))
        ):
            continue
        new = [*kept[:taker], *grown, *kept[taker + 1 :]]
        before, after = (_faults(some, context) for some in (group, new))
        if after[0] < before[0] and after[1] <= before[1] and after[2] <= before[2]:
            return new
    return None


def _faults(pieces: list[Polygon], context: Context) -> tuple[float, int, int]:
    """The length of seam in oversized zones, the other zones entered, and the fragile pieces."""
    length = float(context.zones.crossing_lengths(seam_segments(pieces)[0]).sum())
    return length, len(entered_zones(pieces, context.zones)), len(context.judge.fragile(pieces))
