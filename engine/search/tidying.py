"""Polishes a finished cut where it needs that: at feathers, and where seams were led round zones."""

from __future__ import annotations

from collections.abc import Generator, Iterator

import numpy as np
import shapely
from shapely import Polygon

from ..basics.tolerances import WORKING_FIT
from ..geometry.parts import Geometries, shared_lengths
from ..guides.claims import entered_zones
from ..guides.clusters import as_array
from ..guides.faces import seam_segments
from .blunting import blunted
from .context import Context
from .crossings import with_fewer_crossings
from .joining import merged, noded
from .model.contour import Contour
from .seams.fitted_sizes import sizes_of
from .seams.mover import Mover
from .seams.polish import confine, polished
from .seams.straightening import straighten
from .seams.tracing import between_pieces
from .standing import Standing
from .tips import sharp_tips

_GROUP = 24  # pieces that are polished together, at most
_SWEEPS, _RESCUES = 3, 3
_MOST_GROUPS = 80  # in one try, so that a vast job ends


def tidy(standing: Standing, context: Context) -> Iterator[None]:
    """Improve the best cut in place. No piece is added, and none becomes fragile or too large."""
    pieces = yield from with_fewer_crossings(standing.best.pieces, context)
    is_draft, flaws = context.effort.tidyings == 1, _detours(pieces, context)
    feathers = yield from _feathers(pieces, context)
    seen: list[Polygon] = []
    for _ in range(context.effort.tidyings):
        seen += feathers
        if flaws := flaws if is_draft else [*flaws, *feathers]:
            # A first try lets the seams find blunter angles. Later ones drive them from the place.
            pieces = yield from _polished_at(
                pieces, as_array(flaws), seen if seen != feathers else [], context
            )
            feathers, flaws = (yield from _feathers(pieces, context)), []
        if feathers:
            pieces = yield from blunted(pieces, feathers, context)
            feathers = [] if is_draft else (yield from _feathers(pieces, context))
    if not is_draft and context.feathers is not None and context.judge.width:
        pieces = yield from blunted(pieces, sharp_tips(pieces, context.judge.width), context)
    if pieces is not standing.best.pieces:
        standing.best = context.cut_of(pieces)


def _polished_at(
    pieces: list[Polygon], flaws: Geometries, shunned: list[Polygon], context: Context
) -> Generator[None, None, list[Polygon]]:
    """The pieces, polished group by group near the flaws. Seams keep away from the `shunned` places."""
    for _ in range(_MOST_GROUPS):
        if not len(flaws):
            break
        chosen, focus, flaws = _group(pieces, flaws)
        if better := (yield from _neater([pieces[index] for index in chosen], focus, shunned, context)):
            others = [piece for index, piece in enumerate(pieces) if index not in chosen]
            pieces = noded(better + others, range(len(better)))
        yield
    return pieces


def _feathers(pieces: list[Polygon], context: Context) -> Generator[None, None, list[Polygon]]:
    if context.feathers is None:
        return []
    return [feather for own in (yield from context.feathers.examine(pieces)) for feather in own]


def _detours(pieces: list[Polygon], context: Context) -> list[shapely.Geometry]:
    """The middles of the segments that follow the outline of a zone, or cross an oversized one."""
    if not len(zones := context.zones) and zones.oversized is None:
        return []
    lines = seam_segments(pieces)[0]
    flawed = zones.follow(lines) | (zones.crossing_lengths(lines) > 0)
    return list(shapely.centroid(lines[flawed]))


def _group(pieces: list[Polygon], flaws: Geometries) -> tuple[list[int], Geometries, Geometries]:
    """Connected pieces around the first flaw, the flaws that lie well within them, and the other flaws."""
    neighbours: list[set[int]] = [{index} for index in range(len(pieces))]
    for first, second in shared_lengths(pieces):
        neighbours[first].add(second)
        neighbours[second].add(first)
    homes = shapely.STRtree(pieces).nearest(shapely.point_on_surface(flaws))
    flawed, inner, chosen = set(homes.tolist()), [int(homes[0])], set(neighbours[homes[0]])
    while more := [
        i for i in sorted(flawed & chosen) if i not in inner and len(chosen | neighbours[i]) <= _GROUP
    ]:
        inner.append(more[0])
        chosen |= neighbours[more[0]]
    within = np.isin(homes, inner)
    return sorted(chosen), flaws[within], flaws[~within]


def _neater(
    group: list[Polygon], focus: Geometries, feathers: list[Polygon], context: Context
) -> Generator[None, None, list[Polygon] | None]:
    """The pieces with their seams moved near the focus, if that makes them better."""
    if (shape := merged(group)) is None:
        return None
    bound, width = context.bound, context.judge.width
    network = between_pieces(Contour(shape, small=0, zones=context.zones), group)
    if not network.seams:
        return None
    yield
    if (shapely.get_type_id(focus) == shapely.GeometryType.POINT).any():
        straighten(network, bound.span / context.effort.cells)
    yield
    mover = Mover(network, sizes_of(group, bound, context.rng), bound.span, width, context.rng, feathers)
    confine(mover, focus)
    pieces = yield from polished(mover, _SWEEPS, _RESCUES)
    if len(pieces) != len(group) or len(entered_zones(pieces, context.zones)) > len(
        entered_zones(group, context.zones)
    ):
        return None
    for piece in pieces:
        yield
        if not bound.fits(piece, WORKING_FIT):
            return None
    yield from _feathers(pieces, context)
    return pieces if context.cut_of(pieces).is_neater_than(context.cut_of(group)) else None
