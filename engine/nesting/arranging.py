"""The stages of laying pieces on the grid: fill, rearrange, add the small ones, tidy the beds."""

from __future__ import annotations

from collections.abc import Sequence
from math import sqrt

import numpy as np

from ..basics.steps import Steps, at, within
from .bed import Bed
from .centring import centrable
from .effort import NestingEffort
from .forms import Form
from .grid import Grid, pitch_for
from .layout import Spot
from .loads import Load
from .packing import Packing
from .poses import Poses

# The grid is made finer until a typical piece is this many points across, up to this many times the points.
_POINTS_ACROSS, _MOST_FINER = 30, 4
# Fillers, such as keys, each take under this share of a bed, and together under this share of what the
# other pieces take. They find room in the gaps, so the effort goes to the others.
_FILLER, _ALL_FILLERS = 0.015, 0.2
# As shares of the tests for rearranging: those spent once the fillers are in, if they took another bed;
# those for gathering the last bed; and those for making beds centrable.
_REFILLING, _GATHERING, _CENTRING = 0.5, 0.05, 1.0
_CENTRING_TESTS = 500  # what it costs to try all turns of a bed's pieces, counted as tests


class Arrangement:
    """The pieces of one job on the grid. `spots` can be read between any two steps at which `beds` is set."""

    def __init__(
        self, forms: Sequence[Form], bed: Bed, spacing: float, effort: NestingEffort, seed: int
    ) -> None:
        """`forms` has one entry for each piece."""
        is_filler = _are_fillers(forms, bed, spacing)
        self._order = np.argsort(is_filler, kind="stable").tolist()  # the piece for each of the packing's
        self._forms, self._bed = [forms[piece] for piece in self._order], bed
        self._main = is_filler.count(False)
        self._main_effort, self._effort = effort.for_job(self._main), effort.for_job(len(forms))
        grid = _grid(self._forms[: self._main], bed, spacing, effort.points)
        # A test on a finer grid takes longer, so there are fewer.
        self._tests = self._main_effort.tests * sqrt(effort.points / (grid.width * grid.height))
        self._poses = Poses(bed, grid, self._main_effort)
        self._packing = Packing(grid, self._poses, bed.area, seed)
        self._placed = 0

    @property
    def beds(self) -> int | None:
        """How many there are. None until every piece has a place."""
        return self._count if self._placed == len(self._forms) else None

    def spots(self) -> list[Spot]:
        """The spot of each piece's form."""
        packing = self._packing
        spots = {one: self._forms[one].home._replace(bed=bed) for bed, one in enumerate(packing.lone, 1)}
        for bed, load in enumerate(packing.loads, len(spots) + 1):
            spots |= load.spots(bed)
        return [spots[one] for one in np.argsort(self._order).tolist()]

    def steps(self, enough: int) -> Steps[None]:
        """Rearranging stops at `enough` beds. Each step yields the share that is done."""
        packing, tests, filled = self._packing, self._tests, 0.3 if self._tests else 0.8
        yield from within(self._add(self._main, self._main_effort), 0, filled)
        yield from within(packing.improve(tests, enough), filled, 0.8)
        if self._main < len(self._forms):
            before = self._count
            yield from within(self._add(len(self._forms), self._effort), 0.8, 0.86)
            more = _REFILLING * tests * bool(self._effort.tests)
            yield from within(packing.improve(more, max(before, enough)), 0.86, 0.9)
        yield from within(packing.gather_last(max(_GATHERING * tests, 1)), 0.9, 0.94)
        if self._effort.tests:
            yield from within(self._make_centrable(_CENTRING * tests), 0.94, 1)

    @property
    def _count(self) -> int:
        return len(self._packing.loads) + len(self._packing.lone)

    def _add(self, end: int, effort: NestingEffort) -> Steps[None]:
        """Place the pieces up to this one."""
        self._poses.effort, smallest = effort, min(form.area for form in self._forms)
        new = self._forms[self._placed : end]
        yield from self._packing.add(new, hurried=not effort.tests, smallest=smallest)
        self._placed = end

    def _make_centrable(self, tests: float) -> Steps[None]:
        """Lay anew the beds that no turn makes centrable, one after another, until the tests are spent."""
        packing = self._packing
        start, waiting = packing.meter.tests, []
        for index, load in enumerate(packing.loads):
            waiting += [index] * (len(load.placed) > 1 and not self._is_centrable(load))
            yield 0.0
        while waiting and (done := (packing.meter.tests - start) / tests) < 1:
            again = yield from at(done, packing.repacked(packing.loads[index := waiting.pop(0)]))
            packing.meter.tests += _CENTRING_TESTS * (again is not None)
            if again is not None and self._is_centrable(again):
                packing.loads[index] = again
            else:
                waiting.append(index)

    def _is_centrable(self, load: Load) -> bool:
        outlines = [one.form.outline for one in load.placed]
        return centrable(outlines, list(load.spots(1).values()), self._bed) is not None


def _are_fillers(forms: Sequence[Form], bed: Bed, spacing: float) -> list[bool]:
    """Which of the pieces are fillers. Never all of them."""
    taken = (np.sqrt([form.bulk for form in forms]) + spacing) ** 2
    small = taken < _FILLER * bed.area
    return list((small & (taken[small].sum() < _ALL_FILLERS * taken[~small].sum())).tolist())


def _grid(forms: Sequence[Form], bed: Bed, spacing: float, points: int) -> Grid:
    coarsest, finest = (pitch_for(bed, spacing, points * times) for times in (1, _MOST_FINER))
    typical = float(np.median([sqrt(form.bulk) for form in forms]))
    return Grid(bed, spacing, min(coarsest, max(finest, typical / _POINTS_ACROSS)))
