"""The search for a layout, from the quickest to the best."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from dataclasses import replace
from math import ceil, inf, sqrt

import numpy as np
from shapely.geometry.base import BaseGeometry

from ..basics.errors import PartitionError
from ..basics.steps import Steps, within
from ..basics.tolerances import TILING
from .bed import QUARTERS, Bed, reach
from .centring import centrable, fits_centred
from .check import check_steps
from .effort import NestingEffort
from .forms import Form, find_forms, for_piece
from .grid import Grid, pitch_for
from .layout import Layout, Spot, by_bed
from .loads import Load
from .pacing import at
from .packing import Packing
from .poses import Poses
from .shelves import shelve

# The grid is made finer until a typical piece is this many points across, up to this many times the points.
_POINTS_ACROSS, _MOST_FINER = 30, 4
# As shares of the tests for rearranging: those for gathering the last bed, and for making beds centrable.
_GATHERING, _CENTRING = 0.05, 1.0
_CENTRING_TESTS = 500  # what it costs to try all turns of a bed's pieces, counted as tests


class LayoutSearch:
    """Holds the best checked layout while its steps run."""

    def __init__(self, pieces: Sequence[BaseGeometry], bed: Bed, spacing: float) -> None:
        self.best: Layout | None = None
        self._pieces, self._bed, self._spacing = pieces, bed, spacing
        self._forms: list[Form] = []
        self._rank: tuple[float, ...] = (inf,)
        self._fault: str | None = None

    def steps(self, effort: NestingEffort, seed: int) -> Steps[None]:
        """Each yields the share that is done."""
        self._forms = yield from within(find_forms(self._pieces, self._bed), 0, 0.04)
        shelved = yield from within(shelve(self._forms, self._bed, self._spacing), 0.04, 0.05)
        yield from at(0.05, self._offer(shelved))
        effort = effort.for_job(len(self._pieces))
        if effort.tests or self.best is None or self.best.beds > self._fewest_possible():
            yield from self._pack(effort, seed)
        if self.best is None:
            raise PartitionError(
                f"No layout passed the final check. {self._fault} Move the pieces nearer to the origin."
            )

    def _pack(self, effort: NestingEffort, seed: int) -> Steps[None]:
        grid = self._grid(effort)
        packing = Packing(grid, Poses(self._bed, grid, effort.turns), self._bed.area, seed)
        filling = packing.add(
            self._forms, hurried=not effort.tests, smallest=min(f.area for f in self._forms)
        )
        yield from within(filling, 0.05, 0.35 if effort.tests else 0.95)
        if effort.tests:
            # A test on a finer grid takes longer, so there are fewer.
            tests = effort.tests * sqrt(effort.points / (grid.width * grid.height))
            offered = self._rank[0]
            for done in within(packing.improve(tests, self._fewest_possible()), 0.35, 0.9):
                if (beds := len(packing.loads) + len(packing.lone)) < offered:
                    offered = beds
                    yield from at(done, self._offer(self._spots(packing)))
                yield done
            yield from within(packing.gather_last(_GATHERING * tests), 0.9, 0.93)
            yield from within(self._make_centrable(packing, _CENTRING * tests), 0.93, 0.98)
        yield from at(0.98, self._offer(self._spots(packing)))

    def _grid(self, effort: NestingEffort) -> Grid:
        coarsest, finest = (pitch_for(self._bed, self._spacing, effort.points * n) for n in (1, _MOST_FINER))
        typical = float(np.median([sqrt(form.bulk) for form in self._forms]))
        return Grid(self._bed, self._spacing, min(coarsest, max(finest, typical / _POINTS_ACROSS)))

    def _fewest_possible(self) -> int:
        """By area, and since no two pieces of over half a bed can share one."""
        areas = [form.area for form in self._forms]
        halves = sum(area > self._bed.area * (0.5 + TILING) for area in areas)
        return max(beds_by_area(sum(areas), self._bed), halves)

    def _make_centrable(self, packing: Packing, tests: float) -> Steps[None]:
        """Lay anew the beds that no turn makes centrable, one after another, until the tests are spent."""
        start, waiting = packing.meter.tests, []
        for index, load in enumerate(packing.loads):
            waiting += [index] * (len(load.placed) > 1 and not self._is_centrable(load))
            yield 0.0
        while waiting and (done := (packing.meter.tests - start) / tests) < 1:
            again = packing.repacked(packing.loads[index := waiting.pop(0)])
            packing.meter.tests += _CENTRING_TESTS * (again is not None)
            if again is not None and self._is_centrable(again):
                packing.loads[index] = again
            else:
                waiting.append(index)
            yield done

    def _is_centrable(self, load: Load) -> bool:
        outlines = [one.form.outline for one in load.placed]
        return centrable(outlines, list(load.spots(1).values()), self._bed) is not None

    def _spots(self, packing: Packing) -> list[Spot]:
        """The spot of each piece's form."""
        spots = {
            piece: self._forms[piece].home._replace(bed=bed) for bed, piece in enumerate(packing.lone, 1)
        }
        for bed, load in enumerate(packing.loads, len(spots) + 1):
            spots |= load.spots(bed)
        return [spots[piece] for piece in range(len(self._forms))]

    def _offer(self, spots: list[Spot]) -> Generator[object, None, None]:
        """Keep these spots of the forms, if they are better than the best and pass the check."""
        beds = by_bed(spots)
        if len(beds) > self._rank[0]:
            return
        off_centre = []
        for number, pieces in beds.items():
            forms, own = [self._forms[piece] for piece in pieces], [spots[piece] for piece in pieces]
            settled = self._settled(forms, own, is_last=number == len(beds))
            off_centre += [number] * (settled is None)
            for piece, spot in zip(pieces, settled or own, strict=True):
                spots[piece] = spot
            yield None
        depth = max(self._depth(self._forms[piece], spots[piece]) for piece in beds[len(beds)])
        if (rank := (len(beds), len(off_centre), depth)) < self._rank:
            spots = list(map(for_piece, spots, self._pieces))
            self._fault = yield from check_steps(self._pieces, spots, self._bed, self._spacing)
            if self._fault is None:
                layout = measured(self._pieces, spots, self._bed, self._spacing)
                self.best, self._rank = replace(layout, off_centre=tuple(off_centre)), rank

    def _settled(self, forms: list[Form], spots: list[Spot], is_last: bool) -> list[Spot] | None:
        """One bed's spots as they should be returned. None if they cannot be made to survive centring.

        A piece alone lies as the machine would lay it, but on the last bed it leaves the free room whole.
        """
        outlines = [form.outline for form in forms]
        if len(forms) == 1 and not (is_last and fits_centred(outlines, spots, self._bed)):
            spots = [forms[0].alone._replace(bed=spots[0].bed)]
        return centrable(outlines, spots, self._bed)

    def _depth(self, form: Form, spot: Spot) -> float:
        """How far a piece reaches along the bed's long axis."""
        axis = self._bed.long_axis
        return float(reach(form.hull, QUARTERS[axis] - spot.angle)) + spot.shift[axis]


def beds_by_area(area: float, bed: Bed) -> int:
    """The fewest beds that have this much usable area."""
    return ceil(area / bed.area * (1 - TILING))


def measured(pieces: Sequence[BaseGeometry], spots: Sequence[Spot], bed: Bed, spacing: float) -> Layout:
    """The spots, with the figures of their use of the beds."""
    area, beds = sum(piece.area for piece in pieces), len(by_bed(spots)) or 1
    return Layout(tuple(spots), spacing, area / (beds * bed.area), beds_by_area(area, bed))
