"""A repair that moves the seams of a group of pieces, as the polish of a plan does."""

from __future__ import annotations

import shapely
from shapely import Polygon

from ...geometry.noding import merged
from ...geometry.parts import Geometries
from ..context import Context
from ..model.contour import Contour
from ..seams.fitted_sizes import sizes_of
from ..seams.mover import Mover
from ..seams.polish import polished
from ..seams.straightening import straighten
from ..seams.tracing import between_pieces
from .accepting import Proposals, Repair

_SWEEPS, _RESCUES = 3, 3
_REACH = 2  # in clearances: segments this near to a flaw move


def _polish(group: list[Polygon], flaws: Geometries, context: Context) -> Proposals:
    """Proposes the group with the segments near the flaws moved. A flaw that is a point loses its bends."""
    if (shape := merged(group)) is None:
        return
    network = between_pieces(Contour(shape, small=0, zones=context.zones), group)
    if not network.seams:
        return
    yield None
    if not shapely.area(flaws).all():
        straighten(network, context.bound.span / context.effort.cells)
    sizes = sizes_of(group, context.bound, context.rng)
    mover = Mover(network, sizes, context.bound.span, context.judge.width, context.rng)
    near = shapely.STRtree(network.cuts()).query(flaws, "dwithin", _REACH * mover.clearance)[1]
    mover.fixed[:] = True
    mover.fixed[mover.segments[near, :2]] = False
    yield (yield from polished(mover, _SWEEPS, _RESCUES))


POLISH = Repair(_polish, most=80, batch=24)
