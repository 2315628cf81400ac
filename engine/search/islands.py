"""One connected part of the shape, with its zones and the state of its search."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..basics.steps import Pauses
from ..basics.tolerances import WORKING_FIT
from ..bounds import Bound
from ..geometry.sieves import Sieve
from ..guides import Guides
from ..guides.faces import seam_segments
from ..guides.given import Room
from ..guides.holes import WHOLE_HOLES_SHARE, is_perforated, pattern_holes
from ..guides.report import Report
from ..guides.slits import Slit
from ..guides.zones import NO_ZONES
from ..guides.zoning import zones_of
from ..quality import Fault, FaultKind, Score
from ..quality.feathers import Feathers
from ..quality.sturdiness import Sturdiness
from .context import Context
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
        """Its share of the tidy cut."""
        self._through_holes: Cut | None = None  # a first cut that ignores the default rule for holes

    @property
    def lower_bound(self) -> int:
        """What holds for a slit part and its smaller bound proves nothing for the part itself."""
        return self.standing.lower if self.slit is None else size_lower_bound(self.part, self.true_bound)

    def pieces(self, cut: Cut) -> tuple[list[Polygon], bool]:
        """The pieces of one of its cuts, and whether one of them lies on both sides of a drawn seam."""
        return (cut.pieces, False) if self.slit is None or cut is self.tidy else self.slit.closed(cut.pieces)

    def survey(self, near: Sequence[Polygon], guides: Guides, hidden: BaseGeometry | None) -> Pauses[None]:
        """Find whether it fits as it is, and otherwise its zones. `near` are the user's zones near it."""
        shape, bound, width = self.standing.shape, self.context.bound, self.context.judge.width
        if bound.plainly_holds([shape])[0] or (yield from bound.fit_steps(shape, WORKING_FIT)):
            return
        zones = yield from zones_of(shape, near, bound, guides.whole_holes, width)
        halved = zones.areas[zones.walls < width / 2].tolist() if guides.whole_holes else []
        halved += list(pattern_holes(shape, bound))
        feathers = Feathers(shape, 0 if is_perforated(shape, bound) else width, halved)
        self.context = replace(self.context, zones=replace(zones, hidden=hidden), feathers=feathers)
        self.is_whole, self.standing.lower = False, island_lower_bound(shape, bound)

    def open(self, plain: Lattice, smaller: Bound | None = None) -> Pauses[None]:
        """Find a first cut, for a `smaller` bound if one is given. `plain` is that bound's plain grid."""
        shape, lower, zones = self.standing.shape, self.standing.lower, self.context.zones
        context = replace(self.context, bound=smaller or self.context.bound)
        least = island_lower_bound(shape, smaller) if smaller else lower
        self.standing = replace((yield from opening(shape, plain, least, context)), lower=lower)
        if zones.optional and (len(self.standing.best.pieces) > WHOLE or len(zones) > _MANY_HOLES * lower):
            free = yield from opening(shape, plain, least, replace(context, zones=NO_ZONES))
            self._through_holes = free.best
            if len(free.best.pieces) > WHOLE:
                self._weigh_holes()

    def take_tidy(self, pieces: list[Polygon], report: Report) -> Pauses[None]:
        """Keep its share of the tidy cut."""
        self.tidy = yield from self._examined(pieces, report, tidy=True)

    def choose_start(self, room: Room | None) -> Pauses[None]:
        """Start from the tidy cut if that is the better one. Otherwise the lattice has to leave `room`."""
        start, tidy = self.standing.best, self.tidy
        if tidy is not None and self.slit is None and not tidy.score.count(FaultKind.CUT_HOLE):
            fragile = [fault for fault in tidy.score.faults if fault.kind is FaultKind.FRAGILE]
            tidy = Cut(tidy.pieces, replace(tidy.score, faults=fragile), even=True)  # rated as lattices are
        else:
            tidy = None
        self.standing.offer(tidy)
        if (
            room
            and self.standing.best is start
            and (smaller := (yield from room(start.pieces, not start.fragile)))
        ):
            yield from self.open(plain_grid(self.standing.shape, smaller), smaller)
            self.standing.offer(tidy)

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

    def finish(self, report: Report) -> Pauses[None]:
        """Repair the best cut, and put the tidy one in its place if that is better. It is never repaired."""
        best, tidy = self.standing.best, self.tidy
        if tidy is None or not tidy.score.beats(
            replace(best.score, tidy=False)
        ):  # its faults are yet to count
            pieces = yield from finished(best.pieces, self.context)
            best = yield from self._examined(pieces, report) if tidy else self.context.rated(pieces)
            tidy = tidy if tidy and tidy.score.beats(best.score) else None
        self.standing.best = tidy or best

    def _examined(self, pieces: list[Polygon], report: Report, tidy: bool = False) -> Pauses[Cut]:
        """The pieces with all their faults. Small holes and the thick parts of large zones count too."""
        met = self.context.zones.tree.query(seam_segments(pieces)[0], "intersects")[1]
        faults = [*report.faults(pieces), Fault(FaultKind.CUT_HOLE, len(np.unique(met)))]
        return self.context.examined(pieces, faults, tidy)

    def _search(self, enough: int) -> Iterator[None]:
        standing, shape, context, bound = self.standing, self.standing.shape, self.context, self.context.bound
        if len(standing.best.pieces) > WHOLE:
            yield from regroup(standing, enough, context)
            return
        if not len(context.zones) and bound.containers.outlines and is_perforated(shape, bound):
            # Seams cannot avoid so many holes, so plans leave them out. Pieces hold their small holes too,
            # so the filled shape tells when to stop, though it proves nothing.
            context = replace(context, sieve=(sieve := Sieve(shape, WHOLE_HOLES_SHARE * bound.span)))
            standing.shape, enough = sieve.filled, max(enough, size_lower_bound(sieve.filled, bound))
        if standing.best.cost > enough:
            yield from descend(standing, enough, context)
        standing.shape = shape

    def _weigh_holes(self) -> None:
        """Give up the default rule for holes if it costs too many pieces."""
        free, self._through_holes = self._through_holes, None
        if free is not None and self.standing.best.cost > _HOLES_COST * free.cost + 1:
            feathers = Feathers(self.standing.shape, 0)
            self.standing.best, self.context = free, replace(self.context, zones=NO_ZONES, feathers=feathers)
