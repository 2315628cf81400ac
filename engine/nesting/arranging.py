"""The stages of laying pieces on the grid: with the grain, then at any angle, the small ones, and tidying."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from math import sqrt

import numpy as np

from ..basics.steps import Pauses, Steps, at, within
from .bed import Bed
from .centring import ready
from .effort import MANY, NestingEffort
from .exact import Settler
from .forms import Form
from .grid import SAFE_CATCH, Grid, pitch_for
from .layout import Spot
from .loads import Load
from .packing import Packing, fullest_first, hope
from .poses import Poses

# The grid is made finer until a typical piece is this many points across, up to this many times the points.
_POINTS_ACROSS, _MOST_FINER = 30, 4
# Fillers, such as keys, each take under this share of a bed, and together under this share of what the
# other pieces take. They find room in the gaps, so the effort goes to the others.
_FILLER, _ALL_FILLERS = 0.015, 0.2
_CROWD = 100  # pieces on a bed, past which settling them takes too long
# As shares of the tests for rearranging: those spent with the grain; once the fillers are in, if they took
# another bed; on turning pieces back to the grain and on centring; and on gathering the last bed.
_STRAIGHT, _REFILLING, _TIDYING, _GATHERING = 0.25, 0.5, 0.15, 0.03
_END_PULL = 0.125  # see `Load.with_piece`
_REHOMING = 4  # the lightest beds that are offered a piece which settling has pushed off its own


class Arrangement:
    """The pieces of one job on the grid. `beds` can be read between any two steps."""

    def __init__(
        self, forms: Sequence[Form], bed: Bed, spacing: float, effort: NestingEffort, seed: int
    ) -> None:
        """`forms` has one entry for each piece."""
        is_filler = _are_fillers(forms, bed, spacing)
        self._order = np.argsort(is_filler, kind="stable").tolist()  # the piece for each of the packing's
        self._forms, self._bed = [forms[piece] for piece in self._order], bed
        self._main = is_filler.count(False)
        main, self._effort = effort.for_job(self._main), replace(effort.for_job(len(forms)), catch=SAFE_CATCH)
        if self._main > _CROWD * max(1, sum(form.bulk for form in forms) / bed.area):
            main = replace(main, catch=SAFE_CATCH)
        grid = _grid(self._forms[: self._main], bed, spacing, effort.points)
        # A test on a finer grid takes longer, so there are fewer.
        hopeful = sum(hope(form.bulk / bed.area) for form in self._forms[: self._main])
        self._tests = main.tests * min(hopeful, MANY) * sqrt(effort.points / (grid.width * grid.height))
        self._poses = Poses(bed, grid, main, tower=bed.needs_tower(form.filaments for form in forms))
        self._packing = Packing(self._poses, bed.area, seed)
        self._settler = Settler(bed, self._poses, spacing, self._packing.meter)
        self._best: list[Load] = []
        self._lone: list[int] = []
        self._placed = 0

    @property
    def count(self) -> int | None:
        """How many beds there are. None until every piece has a place."""
        return len(self._best) + len(self._lone) if self._placed == len(self._forms) else None

    @property
    def beds(self) -> list[dict[int, Spot]]:
        """For each bed, the fullest first, the spot of each piece's form. An offcut has no lone pieces."""
        lone = [{one: self._forms[one].home} for one in self._lone if self._bed.offcut is None]
        loads = [{one.piece: one.spot(load.grid) for one in load.placed} for load in self._best]
        return [{self._order[one]: spot for one, spot in bed.items()} for bed in lone + loads]

    def steps(self, enough: int) -> Steps[None]:
        """Rearranging stops at `enough` beds. Each step yields the share that is done."""
        packing, tests = self._packing, self._tests
        packing.turning = False
        yield from within(self._add(self._main), 0, 0.1 if tests else 0.5)
        if tests:
            yield from within(self._drain(_STRAIGHT * tests, enough), 0.1, 0.3)
            if self._bed.turns and len(self._best) + len(self._lone) > enough:
                yield from within(self._turn(), 0.3, 0.4)
                yield from within(self._drain((1 - _STRAIGHT) * tests, enough), 0.4, 0.8)
        packing.loads, packing.lone = self._best, self._lone
        if self._main < len(self._forms):
            before, self._poses.effort = len(packing.beds), self._effort
            packing.turning = False
            yield from within(self._add(len(self._forms)), 0.8, 0.86)
            more, enough = _REFILLING * tests * bool(self._effort.tests), max(before, enough)
            yield from within(self._drain(_STRAIGHT * more, enough), 0.86, 0.87)
            packing.turning = self._bed.turns
            yield from within(self._drain(more, enough), 0.87, 0.9)
        yield from within(self._tidy(_TIDYING * tests), 0.9, 0.96)
        yield from within(self._gather(max(_GATHERING * tests, 1)), 0.96, 1)

    def _add(self, end: int) -> Steps[None]:
        """Place the pieces up to this one."""
        new, hurried = self._forms[self._placed : end], not self._poses.effort.tests
        yield from self._packing.add(new, hurried=hurried, smallest=self._smallest)
        yield from at(1, self._make_exact())
        self._best, self._lone, self._placed = self._packing.loads, self._packing.lone, end

    @property
    def _smallest(self) -> float:
        return 0.0 if self._bed.offcut else min(form.area for form in self._forms)

    def _turn(self) -> Steps[None]:
        """Fill the beds anew at any angle, and go on from the better of the two fillings."""
        packing = self._packing
        straight = packing.loads, packing.lone
        packing.loads, packing.lone, packing.turning = [], [], True
        yield from packing.fill(range(self._main), smallest=self._smallest)
        if len(packing.lone) == len(straight[1]) and packing.rank(straight[0]) < packing.rank(packing.loads):
            packing.loads = straight[0]

    def _drain(self, tests: float, enough: int) -> Steps[None]:
        """Rearrange. Whenever that saves a bed on the grid, see whether it does so exactly."""
        packing, start = self._packing, self._packing.meter.tests
        while (count := len(self._best) + len(self._lone)) > enough and packing.meter.tests < start + tests:
            done = (packing.meter.tests - start) / tests
            if self._bed.offcut:  # The best is there not the one on the fewest.
                count = min(count, len(packing.beds))
            yield from within(packing.improve((1 - done) * tests, count - 1), done, done)
            # The fullest offcut is the only one, so there a more uneven packing is a gain too.
            if (is_last := len(packing.beds) >= count) and self._bed.offcut is None:
                break
            yield from at(done, self._make_exact())
            now, before = ([load.bulk for load in loads[:1]] for loads in (packing.loads, self._best))
            if now > before if self._bed.offcut else len(packing.beds) < count:
                self._best, self._lone = packing.loads, packing.lone
            if is_last:
                break

    def _make_exact(self) -> Pauses[None]:
        """Settle all loads. Pieces that find no room on theirs go to the lightest beds, or to a new one."""
        packing, loads, homeless = self._packing, list[Load](), list[int]()
        for load in packing.loads:
            while True:
                load, off = yield from self._settler.settled(load, turning=packing.turning)
                yield
                if not off:
                    break
                load, homeless = load.without(set(off)), homeless + off
            loads.append(load)
        for piece in homeless:
            for bed in range(len(loads))[::-1][:_REHOMING]:
                if (fuller := packing.added(loads[bed], piece)) and (
                    exact := (yield from self._exact([fuller]))
                ):
                    loads[bed] = exact[0]
                    break
            else:
                started = packing.started(piece)
                exact = (yield from self._exact([started])) if started else None
                loads, packing.lone = loads + (exact or []), packing.lone + [piece] * (not exact)
        packing.loads = fullest_first(loads)

    def _exact(self, loads: list[Load]) -> Pauses[list[Load] | None]:
        """The loads settled, with no piece leaving the grain. None if one does not hold so."""
        exact = []
        for load in loads:
            settled, off = yield from self._settler.settled(load, turning=False)
            if off:
                return None
            exact.append(settled)
        return exact

    def _tidy(self, tests: float) -> Steps[None]:
        """Rearrange beds that have pieces off the grain, or that do not survive centring."""
        packing, start = self._packing, self._packing.meter.tests
        flaws: dict[Load, tuple[bool, int]] = {}

        def total(loads: list[Load]) -> tuple[int, int]:
            flaws.update((load, self._flaws(load)) for load in loads if load not in flaws)
            return sum(flaws[load][0] for load in loads), sum(flaws[load][1] for load in loads)

        while packing.meter.tests < start + tests and any(before := total(self._best)):
            done = (packing.meter.tests - start) / tests
            first = packing.random.choice([bed for bed, load in enumerate(self._best) if any(flaws[load])])
            changed = packing.rearranged(self._best, first, straightening=True)
            if changed and (before[0] or sum(map(self._off_grain, changed)) < before[1]):
                exact = yield from at(done, self._exact(changed))
                if exact and total(exact) < before:
                    self._best = exact
            yield done

    def _gather(self, tests: float) -> Steps[None]:
        """Lay the lightest bed anew, to leave more free at one end."""
        packing, start = self._packing, self._packing.meter.tests
        while self._best and not self._bed.offcut and (done := (packing.meter.tests - start) / tests) < 1:
            last, pull = self._best[-1], packing.random.choice((_END_PULL, -_END_PULL))
            again = yield from at(done, packing.repacked(last, pull))
            if again is not None and again.depth < last.depth:
                exact = yield from at(done, self._exact([again]))
                if exact and self._flaws(exact[0]) <= self._flaws(last):
                    self._best = [*self._best[:-1], *exact]

    def _flaws(self, load: Load) -> tuple[bool, int]:
        """Whether an exact load needs moving by hand, and how many of its pieces left the grain."""
        if len(load.placed) == 1:
            return False, 0
        return ready(load.forms, load.spots(), self._bed) is None, self._off_grain(load)

    def _off_grain(self, load: Load) -> int:
        """How many pieces lie off the grain that would fit a bed with it."""
        return sum(not one.pose.straight and self._poses.has_straight(one.form) for one in load.placed)


def _are_fillers(forms: Sequence[Form], bed: Bed, spacing: float) -> list[bool]:
    """Which of the pieces are fillers. Never all of them."""
    taken = (np.sqrt([form.bulk for form in forms]) + spacing) ** 2
    small = taken < _FILLER * bed.area
    return list((small & (taken[small].sum() < _ALL_FILLERS * taken[~small].sum())).tolist())


def _grid(forms: Sequence[Form], bed: Bed, spacing: float, points: int) -> Grid:
    coarsest, finest = (pitch_for(bed, spacing, points * times) for times in (1, _MOST_FINER))
    typical = float(np.median([sqrt(form.bulk) for form in forms]))
    return Grid(bed, spacing, min(coarsest, max(finest, typical / _POINTS_ACROSS)))
