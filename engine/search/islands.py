"""One connected part of the shape, with its zones and the state of its search."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import replace
from typing import Any

from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..basics.tolerances import WORKING_FIT
from ..bounds import Bound
from ..guides.holes import is_perforated
from ..guides.slits import Slit
from ..guides.zones import NO_ZONES
from ..guides.zoning import zones_of
from .context import Context
from .descent import descend
from .feathers import Feathers
from .lattices import Lattice, plain_grid
from .lower_bounds import searched_lower_bound, size_lower_bound
from .openings import opening
from .regions import WHOLE, regroup
from .standing import Cut, Standing
from .sturdiness import Sturdiness

Room = Callable[[Sequence[Polygon], bool], Generator[Any, None, Bound | None]]
"""Takes an island's first cut, and whether that is sturdy. Returns a smaller bound if it is too tight."""

_HOLES_COST = 1.03  # a large job gives up the default rule for holes rather than take more times the pieces


class Island:
    """A part that no piece reaches beyond: an island of the shape, or what drawn seams cut from one."""

    def __init__(self, part: Polygon, slits: BaseGeometry | None, context: Context) -> None:
        self.part, self.true_bound, self.context = part, context.bound, context
        self.slit = None if slits is None else Slit(part, slits)
        shape = part if self.slit is None else self.slit.opened
        if self.slit is not None:
            bound = context.bound.scaled(1 - self.slit.growth / min(context.bound.cell))
            self.context = replace(context, bound=bound, judge=Sturdiness(shape, context.judge.width))
        self.standing = Standing(shape, Cut([shape], 0), lower=1)

    @property
    def lower_bound(self) -> int:
        """What holds for a slit part and its smaller bound proves nothing for the part itself."""
        return self.standing.lower if self.slit is None else size_lower_bound(self.part, self.true_bound)

    def pieces(self) -> tuple[list[Polygon], bool]:
        """The best pieces so far, and whether one of them lies on both sides of a drawn seam."""
        pieces = self.standing.best.pieces
        return (pieces, False) if self.slit is None else self.slit.closed(pieces)

    def open(
        self, plain: Lattice, given: Sequence[Polygon], hole_width: float | None, room: Room | None
    ) -> Iterator[None]:
        """Find the zones and a first cut. `given` are the user's zones near the island."""
        shape, bound, width = self.standing.shape, self.context.bound, self.context.judge.width
        if bound.fits(shape, WORKING_FIT):
            return
        zones = yield from zones_of(shape, given, bound, hole_width, width)
        feathers = Feathers(shape, 0 if is_perforated(shape, bound) else width)
        self.context = context = replace(self.context, zones=zones, feathers=feathers)
        self.standing = yield from opening(shape, plain, context)
        if zones.optional and len(self.standing.best.pieces) > WHOLE:
            free = yield from opening(shape, plain, replace(context, zones=NO_ZONES))
            if len(self.standing.best.pieces) > _HOLES_COST * len(free.best.pieces) > WHOLE:
                self.standing, self.context = free, replace(context, zones=NO_ZONES)
        best = self.standing.best
        if room is not None and (smaller := (yield from room(best.pieces, not best.fragile))):
            roomy = yield from opening(
                shape, plain_grid(shape, smaller), replace(self.context, bound=smaller)
            )
            self.standing = replace(roomy, lower=self.standing.lower)

    def improve(self, enough: int | None, alone: bool) -> Iterator[None]:
        """Search until `enough` pieces are reached. An island `alone` also stops if they are too few."""
        standing, context = self.standing, self.context
        if standing.best.cost <= max(enough or 0, standing.fewest):
            return
        if steps := context.effort.proof_steps:
            proved = yield from searched_lower_bound(standing.shape, context.bound, steps, context.rng)
            standing.lower = max(standing.lower, proved)
        if enough is not None and alone and standing.lower > enough:
            return
        if standing.best.cost > (enough := max(enough or 0, standing.fewest)):
            whole = len(standing.best.pieces) <= WHOLE
            yield from (descend if whole else regroup)(standing, enough, context)
