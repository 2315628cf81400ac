"""The search for a layout, from the quickest to the best."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from dataclasses import replace
from math import ceil, inf

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..basics.errors import PartitionError
from ..basics.steps import Steps, at, within
from ..basics.tolerances import TILING
from .arranging import Arrangement
from .bed import Bed
from .centring import centrable, fits_centred
from .check import check_steps
from .effort import NestingEffort
from .forms import Form, find_forms, for_pieces
from .layout import Layout, Spot, by_bed, laid
from .shelves import shelve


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
        is_small = effort.for_job(len(self._pieces)).tests
        if is_small or self.best is None or self.best.beds > self._fewest_possible():
            yield from self._arrange(Arrangement(self._forms, self._bed, self._spacing, effort, seed))
        if self.best is None:
            raise PartitionError(
                f"No layout passed the final check. {self._fault} Move the pieces nearer to the origin."
            )

    def _arrange(self, arrangement: Arrangement) -> Steps[None]:
        """Offer its layout whenever that has fewer beds, and at the end."""
        offered = self._rank[0]
        for done in within(arrangement.steps(self._fewest_possible()), 0.05, 0.98):
            if (beds := arrangement.beds) and beds < offered:
                offered = beds
                yield from at(done, self._offer(arrangement.spots()))
            yield done
        yield from at(0.98, self._offer(arrangement.spots()))

    def _fewest_possible(self) -> int:
        """By area, and since no two pieces of over half a bed can share one."""
        areas = [form.area for form in self._forms]
        halves = sum(area > self._bed.area * (0.5 + TILING) for area in areas)
        return max(beds_by_area(sum(areas), self._bed), halves)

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
        last = beds[len(beds)]
        depth = self._depth([self._forms[piece] for piece in last], [spots[piece] for piece in last])
        if (rank := (len(beds), len(off_centre), depth)) < self._rank:
            spots = for_pieces(spots, self._pieces)
            yield None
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

    def _depth(self, forms: list[Form], spots: list[Spot]) -> float:
        """How far one bed's pieces reach along its long axis."""
        box = shapely.total_bounds(laid([form.outline for form in forms], spots))
        return float(box[2 + self._bed.long_axis])


def beds_by_area(area: float, bed: Bed) -> int:
    """The fewest beds that have this much usable area."""
    return ceil(area / bed.area * (1 - TILING))


def measured(pieces: Sequence[BaseGeometry], spots: Sequence[Spot], bed: Bed, spacing: float) -> Layout:
    """The spots, with the figures of their use of the beds."""
    area, beds = float(np.sum(shapely.area(pieces))), len(by_bed(spots)) or 1
    return Layout(tuple(spots), spacing, area / (beds * bed.area), beds_by_area(area, bed))
