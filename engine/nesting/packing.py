"""Fills beds on the grid: the largest pieces first, then many small rearrangements."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from random import Random

import numpy as np

from .forms import Form
from .grid import Grid
from .loads import Load, Meter
from .poses import Poses

# In the first filling, a bed that has refused this many pieces in a row waits for ones that are
# smaller by this factor. So the work grows with the pieces, not with their square.
_PATIENCE, _CLEARLY_SMALLER = 24, 0.7
_HURRIED_PATIENCE = 3  # the same for a job that is too large to rearrange

_MOST_LIFTED = 6  # pieces that one rearrangement takes off one bed
_OTHER_BEDS = 12  # beds besides those that the lifted pieces are also offered to
_SHUFFLE = 0.35  # the spread of the random factor on each piece's bulk, when they are put in order
_PULL = 0.125  # of the first filling, and on the last bed: towards the end, and a little to one side
_SIDEWAYS = (0.125, 0.5, 1.0, 2.0, 4.0)  # the pulls that rearrangements draw from
_LOSS = 0.02  # of a bed's bulk, squared: how much less uneven a rearrangement may leave the beds at first
_TRY_TESTS = 20  # what a rearrangement costs besides its tests, counted as tests


class Packing:
    """The best loads found so far, the fullest first."""

    def __init__(self, forms: Sequence[Form], grid: Grid, poses: Poses, capacity: float, seed: int) -> None:
        """`forms` has an entry for each piece, and `capacity` is the area of a bed."""
        self.loads: list[Load] = []
        self.lone: list[int] = []
        """The pieces that are on no load, since they can share a bed with none."""
        self.meter = Meter()
        self._forms, self._grid, self._poses, self._capacity = forms, grid, poses, capacity
        self._random, self._empty = Random(seed), Load(grid)

    def fill(self, hurried: bool) -> Iterator[float]:
        """Put each piece on the first bed that has room. It yields the share that is done."""
        forms, loads = self._forms, self.loads
        patience = _HURRIED_PATIENCE if hurried else _PATIENCE
        waiting = Counter(forms)
        room, largest, refusals = np.zeros(len(forms)), np.full(len(forms), np.inf), [0] * len(forms)
        smallest = min(form.area for form in forms)
        for done, piece in enumerate(sorted(range(len(forms)), key=lambda piece: -forms[piece].bulk)):
            form, count = forms[piece], len(loads)
            yield done / len(forms)
            if form.area + smallest > self._capacity or not self._poses.of(form):
                self.lone.append(piece)
                continue
            for bed in np.flatnonzero((room[:count] >= form.area) & (largest[:count] >= form.bulk)).tolist():
                if fuller := self._added(loads[bed], piece, _PULL):
                    loads[bed] = fuller
                    break
                refusals[bed] += 1
                if refusals[bed] % patience == 0:
                    largest[bed] = _CLEARLY_SMALLER * form.bulk
                    loads[bed].forget_runs()
            else:
                bed = count
                loads.append(self._started(piece, _PULL))
            room[bed], refusals[bed] = loads[bed].room, 0
            waiting[form] -= 1
            if hurried and not waiting[form]:
                self._poses.forget(form)
        loads.sort(key=lambda load: -load.bulk)

    def improve(self, tests: float, enough: int) -> Iterator[float]:
        """Rearrange until the tests are spent or there are `enough` beds. It yields the share that is done.

        A rearrangement is kept if it makes the loads more uneven: that drains the lightest bed.
        """
        loads, start = self.loads, self.meter.tests
        while (
            len(self.loads) > max(enough - len(self.lone), 1)
            and (done := (self.meter.tests - start) / tests) < 1
        ):
            self.meter.tests += _TRY_TESTS
            if (changed := self._rearranged(loads)) is not None:
                loss = self._unevenness(loads) - self._unevenness(changed)
                if len(changed) < len(loads) or loss <= _LOSS * (1 - done) * self._random.random():
                    loads = changed
                    if self._rank(loads) < self._rank(self.loads):
                        self.loads = loads
            yield done

    def gather_last(self, tests: float) -> Iterator[float]:
        """Lay the lightest bed anew, to leave more free at one end. It yields the share that is done."""
        start = self.meter.tests
        while self.loads and (done := (self.meter.tests - start) / tests) < 1:
            again = self.repacked(self.loads[-1], self._random.choice((_PULL, -_PULL)))
            if again is not None and again.depth < self.loads[-1].depth:
                self.loads = [*self.loads[:-1], again]
            yield done

    def repacked(self, load: Load, pull: float | None = None) -> Load | None:
        """The same pieces laid anew in a random order, if they all find room."""
        self.meter.tests += _TRY_TESTS
        first, *others = self._in_order([one.piece for one in load.placed])
        again: Load | None = self._started(first, pull or self._pull(), any_pose=self._random.random() < 0.5)
        for piece in others:
            again = again and self._added(again, piece, pull or self._pull())
        return again

    def _rearranged(self, loads: list[Load]) -> list[Load] | None:
        """Lift pieces off a light bed and one or two others, and lay them anew. None if one is left over."""
        random, count = self._random, len(loads)
        light = count - 1 - int(count * random.random() ** 2)
        opened = sorted({light, *random.sample(range(count), min(random.choice((1, 1, 2)), count))})
        changed, lifted = list(loads), []
        for bed in opened:
            placed = loads[bed].placed
            taken = random.sample(placed, min(len(placed), random.randint(1, _MOST_LIFTED)))
            lifted += [one.piece for one in taken]
            changed[bed] = Load(self._grid, [one for one in placed if one.piece not in lifted])
        others = random.sample(range(count), min(_OTHER_BEDS, count))
        beds = sorted({*opened, *others})
        for piece in self._in_order(lifted):
            pull = self._pull()
            for bed in sorted(beds, key=lambda bed: -changed[bed].bulk):
                if not changed[bed].placed:
                    changed[bed] = self._started(piece, pull, any_pose=random.random() < 0.5)
                    break
                if fuller := self._added(changed[bed], piece, pull):
                    changed[bed] = fuller
                    break
            else:
                return None
        return sorted((load for load in changed if load.placed), key=lambda load: -load.bulk)

    def _added(self, load: Load, piece: int, pull: float) -> Load | None:
        form = self._forms[piece]
        return load.with_piece(piece, form, self._poses.of(form), pull, self.meter)

    def _started(self, piece: int, pull: float, any_pose: bool = False) -> Load:
        form = self._forms[piece]
        poses = [self._random.choice(self._poses.of(form))] if any_pose else self._poses.of(form)
        load = self._empty.with_piece(piece, form, poses, pull, self.meter)
        assert load is not None, "every pose has a position on an empty bed"
        return load

    def _in_order(self, pieces: list[int]) -> list[int]:
        """Roughly the largest first."""
        return sorted(pieces, key=lambda p: -self._forms[p].bulk * self._random.lognormvariate(0, _SHUFFLE))

    def _pull(self) -> float:
        return self._random.choice(_SIDEWAYS) * self._random.choice((1, -1))

    def _unevenness(self, loads: list[Load]) -> float:
        return sum(load.bulk**2 for load in loads) / self._capacity**2

    def _rank(self, loads: list[Load]) -> tuple[int, float]:
        """Lower is better."""
        return len(loads), -self._unevenness(loads)
