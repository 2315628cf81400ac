"""One connected part of the shape, with its zones and the state of its search."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from dataclasses import replace

from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..basics.tolerances import WORKING_FIT
from ..guides.given import Room
from ..guides.holes import is_perforated
from ..guides.slits import Slit
from ..guides.zones import NO_ZONES
from ..guides.zoning import zones_of
from ..quality.feathers import Feathers
from ..quality.sturdiness import Sturdiness
from .context import Context
from .descent import descend
from .lattices import Lattice, plain_grid
from .lower_bounds import searched_lower_bound, size_lower_bound
from .openings import opening
from .perforation import perforated
from .regions import WHOLE, regroup
from .standing import Cut, Standing

# With this many holes for each piece, or in a large job, the default rule for holes is given up
# rather than take this many times the pieces, and one more.
_MANY_HOLES, _HOLES_COST = 4, 1.05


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
        self.through_holes: Standing | None = None
        """A first cut that ignores the default rule for holes."""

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
        if bound.plainly_holds([shape])[0] or (yield from bound.fit_steps(shape, WORKING_FIT)):
            return
        zones = yield from zones_of(shape, given, bound, hole_width, width)
        halved = zones.areas[zones.walls < width / 2].tolist() if hole_width else []
        feathers = None if is_perforated(shape, bound) else Feathers(shape, width, halved)
        self.context = replace(self.context, zones=zones, feathers=feathers)
        self.standing = yield from _first_cut(shape, plain, self.context, room)
        count = len(self.standing.best.pieces)
        if zones.optional and (count > WHOLE or len(zones) > _MANY_HOLES * self.standing.lower):
            self.through_holes = yield from _first_cut(
                shape, plain, replace(self.context, zones=NO_ZONES), room, ignores_holes=True
            )
            if len(self.through_holes.best.pieces) > WHOLE:
                self._weigh_holes()

    def improve(self, enough: int | None, alone: bool) -> Iterator[None]:
        """Search until `enough` pieces are reached. An island `alone` also stops if they are too few."""
        standing, context = self.standing, self.context
        if standing.best.cost <= max(enough or 0, standing.fewest):
            return
        if steps := context.effort.proof_steps:
            standing.lower = yield from searched_lower_bound(
                standing.shape, context.bound, steps, context.rng, standing.lower, len(standing.best.pieces)
            )
        if enough is not None and alone and standing.lower > enough:
            return
        if standing.best.cost > (enough := max(enough or 0, standing.fewest)):
            yield from self._search(enough)
            self._weigh_holes()

    def _search(self, enough: int) -> Iterator[None]:
        standing, shape = self.standing, self.standing.shape
        if len(standing.best.pieces) > WHOLE:
            yield from regroup(standing, enough, self.context)
        elif (context := perforated(shape, self.context)) is None:
            yield from descend(standing, enough, self.context)
        elif standing.best.cost > (
            enough := max(enough, size_lower_bound(context.sieve.filled, context.bound))
        ):
            # Pieces hold their small holes too, so the filled shape tells when to stop. It proves nothing.
            standing.shape = context.sieve.filled
            yield from descend(standing, enough, context)
            standing.shape = shape

    def _weigh_holes(self) -> None:
        """Give up the default rule for holes if it costs too many pieces."""
        free, self.through_holes = self.through_holes, None
        if free is not None and self.standing.best.cost > _HOLES_COST * free.best.cost + 1:
            self.standing.best, self.context = free.best, replace(self.context, zones=NO_ZONES, feathers=None)


def _first_cut(
    shape: Polygon, plain: Lattice, context: Context, room: Room | None, ignores_holes: bool = False
) -> Generator[None, None, Standing]:
    standing = yield from opening(shape, plain, context)
    flawless = not standing.best.fragile and not ignores_holes
    if room is None or not (smaller := (yield from room(standing.best.pieces, flawless))):
        return standing
    roomy = yield from opening(shape, plain_grid(shape, smaller), replace(context, bound=smaller))
    return replace(roomy, lower=standing.lower)
