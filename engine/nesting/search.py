"""The search for few beds of one kind, from the quickest way to the best."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from math import ceil, inf

import shapely

from ..basics.steps import Pauses, Steps, at, within
from ..basics.tolerances import TILING
from .arranging import Arrangement
from .bed import Bed
from .centring import is_printable, ready
from .effort import NestingEffort
from .forms import Form, is_straight
from .lattices import lattice
from .layout import Spot, by_bed, laid
from .measuring import beds_by_area
from .shelves import shelve

Beds = list[dict[int, Spot]]

_REPEATED, _MOST_PATTERNS = 4, 12  # the forms with so many copies get a pattern, up to so many forms
_USUAL_FILL = 0.75  # of a bed: about the bulk that mixed pieces reach


class BedSearch:
    """Holds the best beds while its steps run: for each, the spots of the forms on it, the lightest last."""

    def __init__(
        self, forms: Sequence[Form], bed: Bed, spacing: float, effort: NestingEffort, seed: int
    ) -> None:
        self.best: Beds = []
        self._forms, self._bed, self._spacing, self._effort, self._seed = forms, bed, spacing, effort, seed
        self._rank: tuple[float, ...] = (inf, inf)
        areas = [form.area for form in forms]
        halves = sum(area > bed.area * (0.5 + TILING) for area in areas)
        # Each piece also takes half of the spacing all round, and no two of over half a bed share one.
        rims = spacing / 2 * sum(form.girth for form in forms)
        spaced = (sum(areas) + rims) / (1 + (spacing / 2 * bed.region.length + spacing**2) / bed.area)
        self._fewest = max(beds_by_area(max(sum(areas), spaced), bed), halves)

    def steps(self) -> Steps[None]:
        """Each yields the share that is done."""
        spots = yield from within(shelve(self._forms, self._bed, self._spacing), 0, 0.02)
        yield from at(0.02, self._offer([{one: spots[one] for one in own} for own in by_bed(spots).values()]))
        patterns = yield from at(0.03, self._patterns())
        full, partial, rest = self._in_patterns(patterns)
        if len(rest) == sum(map(len, partial)):
            yield from at(0.04, self._offer(full + partial))
        if self._effort.for_job(len(self._forms)).tests or self._rank[:2] > (0, self._fewest):
            yield from within(self._arrange([], range(len(self._forms))), 0.05, 0.9)
        bulk = sum(self._forms[piece].bulk for piece in rest) / self._bed.area
        if full and rest and len(full) + ceil(bulk / _USUAL_FILL) < len(self.best):
            yield from within(self._arrange(full, rest), 0.9, 1)

    def _patterns(self) -> Pauses[dict[Form, list[Spot]]]:
        """For each much repeated form, the most copies that a regular pattern puts on a bed."""
        patterns, counts = {}, Counter(self._forms)
        repeated = sorted(
            (form for form in counts if counts[form] >= _REPEATED), key=lambda f: -f.bulk * counts[f]
        )
        for form in repeated[:_MOST_PATTERNS] if self._rank[:2] > (0, self._fewest) else ():
            count, spots = counts[form], list[Spot]()
            if len(counts) > 1 and count * form.bulk < self._bed.area * _USUAL_FILL:
                break  # It fills no bed.
            for turning in (False, True)[: 1 + self._bed.turns]:
                found = yield from lattice(form, self._bed, self._spacing, turning=turning, most=count)
                if found and (not spots or ceil(count / len(found)) < ceil(count / len(spots))):
                    patterns[form] = spots = found
        return patterns

    def _in_patterns(self, patterns: dict[Form, list[Spot]]) -> tuple[Beds, Beds, list[int]]:
        """The beds that the patterns fill, those that they only begin, and all pieces not on the former."""
        full, partial = Beds(), Beds()
        for form, spots in patterns.items():
            copies = [piece for piece, own in enumerate(self._forms) if own is form]
            for first in range(0, len(copies), len(spots)):
                bed = dict(zip(copies[first : first + len(spots)], spots, strict=False))
                (full if len(bed) == len(spots) else partial).append(bed)
        return full, partial, sorted(set(range(len(self._forms))).difference(*full))

    def _arrange(self, full: Beds, pieces: Sequence[int]) -> Steps[None]:
        """Lay some pieces on the grid. Offer them with the `full` beds at each saved bed, and at the end."""
        forms, offered = [self._forms[piece] for piece in pieces], len(self.best)
        arrangement = Arrangement(forms, self._bed, self._spacing, self._effort, self._seed)

        def beds() -> Beds:
            return full + [{pieces[one]: spot for one, spot in bed.items()} for bed in arrangement.beds]

        for done in arrangement.steps(max(self._fewest - len(full), 1)):
            if arrangement.count and len(full) + arrangement.count < offered:
                offered = len(full) + arrangement.count
                yield from at(done, self._offer(beds()))
            yield done
        yield from at(1, self._offer(beds()))

    def _offer(self, beds: Beds) -> Pauses[None]:
        """Keep these beds if they are better than the best."""
        if (0, len(beds)) > self._rank[:2]:
            return
        settled, unprintable, off_centre = [], 0, 0
        for bed in beds:
            forms, spots = [self._forms[piece] for piece in bed], list(bed.values())
            moved = ready(forms, spots, self._bed) if len(bed) > 1 or bed is beds[-1] else None
            if len(bed) == 1 and (moved is None or not is_straight(spots[0].angle)):
                # A piece alone lies as the machine would lay it, but the last bed's room stays whole.
                moved = ready(forms, spots := [forms[0].alone], self._bed)
            off_centre += moved is None
            unprintable += moved is None and not is_printable(forms, spots, self._bed)
            settled.append(dict(zip(bed, moved or spots, strict=True)))
            yield
        last = laid([self._forms[piece].outline for piece in settled[-1]], list(settled[-1].values()))
        off_grain = sum(not is_straight(spot.angle) for bed in settled for spot in bed.values())
        depth = float(shapely.total_bounds(last)[2 + self._bed.long_axis])
        if (rank := (unprintable, len(beds), off_centre, off_grain, depth)) < self._rank:
            self.best, self._rank = settled, rank
