"""Repairs that move the seams of a group of pieces, as the polish of a plan does."""

from __future__ import annotations

import shapely
from shapely import Polygon

from ...geometry.noding import merged
from ...geometry.parts import Geometries, as_pairs
from ..context import Context
from ..model.contour import Contour
from ..seams.fitted_sizes import sizes_of
from ..seams.mover import Mover
from ..seams.polish import polished
from ..seams.straightening import straighten
from ..seams.tracing import between_pieces
from .accepting import Proposals, Repair
from .blunting import blunt

_SWEEPS, _RESCUES, _FORCED_RESCUES = 3, 3, 12
_OVERFILL = 1.025  # how full a blunted piece may get, for its other seams to take back
_REACH = 2  # in clearances: segments this near to a flaw move, and nodes this near to a forced feather stay


def _polish(group: list[Polygon], flaws: Geometries, context: Context) -> Proposals:
    """Proposes the group with the segments near the flaws moved. A flaw that is a point loses its bends."""
    if not (mover := _mover(group, context, straight=not shapely.area(flaws).all())):
        return
    yield None
    near = shapely.STRtree(mover.network.cuts()).query(flaws, "dwithin", _REACH * mover.clearance)[1]
    mover.fixed[:] = True
    mover.fixed[mover.segments[near, :2]] = False
    yield (yield from polished(mover, _SWEEPS, _RESCUES))


def _force(group: list[Polygon], flaws: Geometries, context: Context) -> Proposals:
    """Proposes a feather blunted although a piece is then too large, with its other seams moved in."""
    roomy = context.bound.scaled(_OVERFILL)
    for pieces in blunt(group, flaws, context, wholly=True):
        yield None
        if pieces and all(map(roomy.fits, pieces)) and (mover := _mover(pieces, context)):
            nodes = shapely.points(as_pairs(mover.network.points))
            mover.fixed[:] = shapely.dwithin(nodes, flaws[0], _REACH * mover.clearance)
            yield (yield from polished(mover, 0, _FORCED_RESCUES))


def _mover(group: list[Polygon], context: Context, straight: bool = False) -> Mover | None:
    """A mover for the seams between the pieces, without their bends if `straight`. None if they have none."""
    if (shape := merged(group)) is None:
        return None
    network = between_pieces(Contour(shape, small=0, zones=context.zones), group)
    if not network.seams:
        return None
    if straight:
        straighten(network, context.bound.span / context.effort.cells)
    sizes = sizes_of(group, context.bound, context.rng)
    return Mover(network, sizes, context.bound.span, context.judge.width, context.rng)


POLISH = Repair(_polish, most=80, batch=24)
FORCE = Repair(_force, most=8, rings=2)
