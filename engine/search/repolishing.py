"""Polishes the seams of finished pieces again, a group of neighbours at a time."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import replace

import numpy as np
import shapely
from shapely import Polygon

from ..basics.tolerances import WORKING_FIT
from ..geometry.noding import merged, noded
from ..geometry.parts import Geometries, as_pairs, shared_lengths
from ..guides.claims import entered_zones
from ..guides.clusters import as_array
from ..guides.faces import seam_segments
from .blunting import blunted
from .context import Context
from .mending import straight_cuts
from .model.contour import Contour
from .seams.fitted_sizes import sizes_of
from .seams.mover import Mover
from .seams.network import Network
from .seams.polish import confine, polished
from .seams.straightening import straighten
from .seams.tracing import between_pieces

_GROUP = 24  # pieces that are polished together, at most
_SWEEPS, _RESCUES = 3, 3
_MOST_GROUPS, _MOST_FORCED = 80, 8  # so that a vast job ends
_OVERFILLS = 1.005, 1.012, 1.025  # how full a blunted piece may get, for its other seams to take back
_FORCED_RESCUES = 12
_WINDING = 1.1  # a seam winds if it is this many times as long as it is across
_SHORTER = 0.85  # of a winding seam: the longest straight one to try. Smaller gains are left to the polish
_HELD = 2  # in minimum widths: nodes this near to a blunted feather stay


def polished_at(
    pieces: list[Polygon], flaws: Geometries, shunned: list[Polygon], context: Context
) -> Generator[None, None, list[Polygon]]:
    """The pieces, polished group by group near the flaws. Seams keep away from the `shunned` places."""
    for _ in range(_MOST_GROUPS):
        if not len(flaws):
            break
        chosen, focus, flaws = _group(pieces, flaws)
        if better := (yield from _neater([pieces[index] for index in chosen], focus, shunned, context)):
            pieces = _replaced(pieces, chosen, better)
        yield
    return pieces


def forced(
    pieces: list[Polygon], feathers: list[Polygon], context: Context
) -> Generator[None, None, list[Polygon]]:
    """The pieces, with feathers blunted where that takes room which their other seams can give back."""
    for feather in feathers[:_MOST_FORCED]:
        chosen = _group(pieces, as_array([feather]), rings=2)[0]
        group = [pieces[index] for index in chosen]
        for overfill in _OVERFILLS:
            roomy = replace(context, bound=context.bound.scaled(overfill))
            blunt = yield from blunted(group, [feather], roomy, wholly=True)
            if blunt is group or (network := _network(blunt, context)) is None:
                continue
            mover = _mover(network, blunt, [], context)
            nodes = shapely.points(as_pairs(network.points))
            mover.fixed[:] = shapely.dwithin(nodes, feather, _HELD * context.judge.width)
            fitted = yield from polished(mover, 0, _FORCED_RESCUES)
            if (yield from _is_better(fitted, group, context)):
                pieces = _replaced(pieces, chosen, fitted)
                break
    return pieces


def recut(pieces: list[Polygon], context: Context) -> Generator[None, None, list[Polygon]]:
    """The pieces, with one straight seam in place of each winding one where two neighbours allow that.

    The polish cannot do this, as it never takes a seam to the other side of a zone.
    """
    for pair in shared_lengths(pieces):
        seam = shapely.multilinestrings(seam_segments(two := [pieces[index] for index in pair])[0])
        if seam is None or seam.length < _WINDING * 2 * shapely.minimum_bounding_radius(seam):
            continue
        both = merged(two)
        for parts in straight_cuts(both, context.zones, _SHORTER * seam.length) if both else ():
            yield
            if all(context.bound.fits(part.convex_hull, WORKING_FIT) for part in parts):
                changed = dict(zip(pair, parts, strict=True))
                new = noded([changed.get(index, piece) for index, piece in enumerate(pieces)], pair)
                if (yield from _is_better(new, pieces, context)):
                    pieces = new
                    break
    return pieces


def feathers_on(pieces: list[Polygon], context: Context) -> Generator[None, None, list[Polygon]]:
    """All feathers of the pieces."""
    if context.feathers is None:
        return []
    return [feather for own in (yield from context.feathers.examine(pieces)) for feather in own]


def _group(
    pieces: list[Polygon], flaws: Geometries, rings: int = 1
) -> tuple[list[int], Geometries, Geometries]:
    """Connected pieces around the first flaw, the flaws that lie well within them, and the other flaws.

    It starts from this many `rings` of neighbours.
    """
    neighbours: list[set[int]] = [{index} for index in range(len(pieces))]
    for first, second in shared_lengths(pieces):
        neighbours[first].add(second)
        neighbours[second].add(first)
    homes = shapely.STRtree(pieces).nearest(shapely.point_on_surface(flaws))
    flawed, inner, chosen = set(homes.tolist()), [int(homes[0])], set(neighbours[homes[0]])
    for _ in range(rings - 1):
        chosen = chosen.union(*(neighbours[index] for index in chosen))
    while more := [
        i for i in sorted(flawed & chosen) if i not in inner and len(chosen | neighbours[i]) <= _GROUP
    ]:
        inner.append(more[0])
        chosen |= neighbours[more[0]]
    within = np.isin(homes, inner)
    return sorted(chosen), flaws[within], flaws[~within]


def _neater(
    group: list[Polygon], focus: Geometries, shunned: list[Polygon], context: Context
) -> Generator[None, None, list[Polygon] | None]:
    """The pieces with their seams moved near the focus, if that makes them better."""
    if (network := _network(group, context)) is None:
        return None
    yield
    if (shapely.get_type_id(focus) == shapely.GeometryType.POINT).any():
        straighten(network, context.bound.span / context.effort.cells)
    yield
    confine(mover := _mover(network, group, shunned, context), focus)
    pieces = yield from polished(mover, _SWEEPS, _RESCUES)
    return pieces if (yield from _is_better(pieces, group, context)) else None


def _network(group: list[Polygon], context: Context) -> Network | None:
    if (shape := merged(group)) is None:
        return None
    network = between_pieces(Contour(shape, small=0, zones=context.zones), group)
    return network if network.seams else None


def _mover(network: Network, group: list[Polygon], shunned: list[Polygon], context: Context) -> Mover:
    sizes = sizes_of(group, context.bound, context.rng)
    return Mover(network, sizes, context.bound.span, context.judge.width, context.rng, shunned)


def _is_better(new: list[Polygon], old: list[Polygon], context: Context) -> Generator[None, None, bool]:
    """Whether the new pieces fit, and have fewer fragile ones, else lesser feathers, else shorter seams."""
    entered = [len(entered_zones(pieces, context.zones)) for pieces in (new, old)]
    if len(new) != len(old) or entered[0] > entered[1]:
        return False
    for piece in new:
        yield
        if not context.bound.fits(piece, WORKING_FIT):
            return False
    ranks = []
    for pieces in (new, old):
        feathers, cut = (yield from feathers_on(pieces, context)), context.cut_of(pieces)
        ranks.append((cut.fragile, context.feathers.harm(feathers) if context.feathers else (), cut.edges))
    return ranks[0] < ranks[1]


def _replaced(pieces: list[Polygon], chosen: list[int], new: list[Polygon]) -> list[Polygon]:
    others = [piece for index, piece in enumerate(pieces) if index not in chosen]
    return noded(new + others, range(len(new)))
