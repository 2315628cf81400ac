"""One connected part of the shape, with its zones and the state of its search."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..basics.steps import Pauses
from ..basics.tolerances import WORKING_FIT
from ..bounds import Bound
from ..geometry.sieves import Sieve
from ..guides import Guides
from ..guides.given import Room
from ..guides.holes import WHOLE_HOLES_SHARE, is_perforated, pattern_holes
from ..guides.slits import Slit
from ..guides.zones import NO_ZONES
from ..guides.zoning import zones_of
from ..quality import Score
from ..quality.feathers import Feathers
from ..quality.sturdiness import Sturdiness
from .context import Context, built
from .descent import descend
from .effort import Effort
from .lattices import Lattice, plain_grid
from .lower_bounds import island_lower_bound, searched_lower_bound, size_lower_bound
from .openings import opening
from .regions import WHOLE, regroup
from .repairs import finished
from .standing import Cut, Standing

# With this many holes for each piece, or in a large job, the default rule for holes is given up
# rather than take this many times the pieces, and one more.
_MANY_HOLES, _HOLES_COST = 4, 1.05


class Island:
    """A part that no piece reaches beyond: an island of the shape, or what drawn seams cut from one."""

    def __init__(
        self,
        part: Polygon,
        slits: BaseGeometry | None,
        bound: Bound,
        effort: Effort,
        width: float,
        rng: np.random.Generator,
    ) -> None:
        """`slits` are the drawn seams that have the part on both sides, and `width` is the minimum width."""
        self.part, self.true_bound, shape = part, bound, part
        self.slit = None if slits is None else Slit(part, slits)
        if self.slit is not None:
            shape, bound = self.slit.opened, bound.scaled(1 - self.slit.growth / min(bound.cell))
        self.context = Context(bound, effort, Sturdiness(shape, width), rng, Feathers(shape, 0))
        self.standing = Standing(shape, Cut([shape], Score(1, tidy=True)), lower=1)
        self.is_whole = True
        self.tidy: Cut | None = None
        """The pieces of the tidy cut that lie on this island."""
        self._through_holes: Cut | None = None  # a first cut that ignores the default rule for holes

    @property
    def lower_bound(self) -> int:
        """The count proved for the part. The search of a slit one, on a smaller bound, proves none."""
        return self.standing.lower if self.slit is None else size_lower_bound(self.part, self.true_bound)

    def pieces(self, cut: Cut) -> tuple[list[Polygon], bool]:
        """The pieces of one of its cuts, and whether one of them lies on both sides of a drawn seam."""
        return (cut.pieces, False) if self.slit is None or cut is self.tidy else self.slit.closed(cut.pieces)

    def survey(self, near: Sequence[Polygon], guides: Guides, hidden: BaseGeometry | None) -> Pauses[None]:
        """Find whether the island fits as it is, and otherwise its zones, from the user's `near` it."""
        shape, bound, width = self.standing.shape, self.context.bound, self.context.judge.width
        if bound.plainly_holds([shape])[0] or (yield from bound.fit_steps(shape, WORKING_FIT)):
            return
        zones = yield from zones_of(shape, near, bound, guides.whole_holes, width)
        halved = zones.areas[zones.walls < width / 2].tolist() if guides.whole_holes else []
        pattern = pattern_holes(shape, bound)
        self.context = replace(
            self.context,
            feathers=Feathers(shape, 0 if is_perforated(shape, bound) else width, [*halved, *pattern]),
            zones=replace(zones, hidden=hidden),
            pattern=shapely.STRtree(pattern if guides.whole_holes != 0 else []),
        )
        self.is_whole, self.standing.lower = False, island_lower_bound(shape, bound)

    def open(self, plain: Lattice, room: Room | None) -> Pauses[None]:
        """Find a first cut. `plain` is the plain grid over the whole shape."""
        zones, lower = self.context.zones, self.standing.lower
        self.standing = yield from self._first_cut(plain, self.context, room)
        if zones.optional and (len(self.standing.best.pieces) > WHOLE or len(zones) > _MANY_HOLES * lower):
            free = yield from self._first_cut(plain, replace(self.context, zones=NO_ZONES), room)
            self._through_holes = free.best
            if len(free.best.pieces) > WHOLE:
                self._weigh_holes()

    def take_tidy(self, pieces: list[Polygon]) -> Pauses[None]:
        """Keep the island's pieces of the tidy cut. If they beat the first cut, the search starts there."""
        self.tidy = yield from self.context.rated(pieces, tidy=True)
        if self.slit is None:  # The tidy cut is one of the part with its slit closed.
            self.standing.offer(self.tidy)

    def prove(self) -> Pauses[None]:
        """Raise the lower bound, as far as the effort allows."""
        standing, context = self.standing, self.context
        if steps := context.effort.proof_steps:
            standing.lower = yield from searched_lower_bound(
                standing.shape, context.bound, steps, context.rng, standing.lower, len(standing.best.pieces)
            )

    def improve(self, enough: int | None, alone: bool) -> Pauses[None]:
        """Search until `enough` pieces are reached. An island `alone` also stops if they are too few."""
        standing = self.standing
        if standing.best.cost <= max(enough or 0, standing.fewest):
            return
        yield from self.prove()
        if enough is not None and alone and standing.lower > enough:
            return
        if standing.best.cost > (enough := max(enough or 0, standing.fewest)):
            yield from self._search(enough)
            self._weigh_holes()

    def finish(self) -> Pauses[None]:
        """Repair the best cut, and take the tidy one, which is never repaired, if that is better still."""
        standing, context, tidy = self.standing, self.context, None
        if self.tidy is not None:
            self.tidy = tidy = yield from context.examined(self.tidy.pieces, tidy=True)
        if tidy is None or not tidy.score.beats(replace(standing.best.score, tidy=False)):
            pieces = yield from finished(standing.best.pieces, context)
            standing.best = yield from (context.examined if tidy else context.rated)(pieces)
        if tidy is not None and tidy.score.beats(replace(standing.best.score, tidy=False)):
            standing.best = tidy

    def _first_cut(self, plain: Lattice, context: Context, room: Room | None) -> Pauses[Standing]:
        """The best lattice, laid for a smaller bound if `room` asks for one."""
        shape, lower = self.standing.shape, self.standing.lower
        standing = yield from opening(shape, plain, lower, context)
        flawless = not standing.best.fragile and context is self.context
        if room and (smaller := (yield from room(standing.best.pieces, flawless))):
            plain, least = plain_grid(shape, smaller), island_lower_bound(shape, smaller)
            standing = yield from opening(shape, plain, least, replace(context, bound=smaller))
        return replace(standing, lower=lower)

    def _search(self, enough: int) -> Iterator[None]:
        standing, shape, context, bound = self.standing, self.standing.shape, self.context, self.context.bound
        if len(standing.best.pieces) > WHOLE:
            yield from built(regroup(standing, enough, context))
            return
        if not len(context.zones) and bound.containers.outlines and is_perforated(shape, bound):
            # Seams cannot avoid so many holes, so plans leave them out. Pieces hold their small holes too,
            # so the filled shape tells when to stop, though it proves nothing.
            context = replace(context, sieve=(sieve := Sieve(shape, WHOLE_HOLES_SHARE * bound.span)))
            standing.shape, enough = sieve.filled, max(enough, size_lower_bound(sieve.filled, bound))
        if standing.best.cost > enough:
            yield from built(descend(standing, enough, context))
        standing.shape = shape

    def _weigh_holes(self) -> None:
        """Give up the default rule for holes if it costs too many pieces."""
        free, self._through_holes = self._through_holes, None
        if free is not None and self.standing.best.cost > _HOLES_COST * free.cost + 1:
            feathers = Feathers(self.standing.shape, 0)
            self.standing.best, self.context = free, replace(self.context, zones=NO_ZONES, feathers=feathers)
