"""Fills beds on the grid: the largest pieces first, then many small rearrangements."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence, Set
from random import Random

import numpy as np

from ..basics.steps import Pauses, Steps, at
from .forms import Form
from .grid import Grid
from .loads import Load, Meter
from .poses import Poses

# In the first filling, a bed that has refused this many pieces in a row waits for ones that are
# smaller by this factor. So the work grows with the pieces, not with their square.
_PATIENCE, _CLEARLY_SMALLER = 24, 0.7
_HURRIED_PATIENCE = 3  # the same for a job that is too large to rearrange

_MOST_LIFTED = 6  # pieces that one rearrangement takes off one bed
_OTHER_BEDS = 3  # beds besides those that the lifted pieces are also offered to
_SHUFFLE = 0.35  # the spread of the random factor on each piece's bulk, when they are put in order
# Pulls (see `Load.with_piece`): into a corner for the first filling, and to the end on the last bed.
_PULL, _END_PULL = 1.0, 0.125
_SIDEWAYS = (0.125, 0.5, 1.0, 2.0, 4.0)  # the pulls that rearrangements draw from
_LOSS = 0.003  # of a bed's bulk, squared: how much less uneven a rearrangement may leave the beds at first
_TRY_TESTS = 20  # what a rearrangement costs besides its tests, counted as tests


class Packing:
    """The best loads found so far, the fullest first."""

    def __init__(self, grid: Grid, poses: Poses, capacity: float, seed: int) -> None:
        """`capacity` is the area of a bed."""
        self.loads: list[Load] = []
        self.lone: list[int] = []
        """The pieces that are on no load, since they can share a bed with none."""
        self.meter = Meter()
        self._forms: list[Form] = []
        self._grid, self._poses, self._capacity = grid, poses, capacity
        self._random, self._empty = Random(seed), Load(grid)

    @property
    def beds(self) -> list[list[int]]:
        """The pieces on each bed: the lone ones, then the loads."""
        return [[piece] for piece in self.lone] + [[one.piece for one in load.placed] for load in self.loads]

    def add(self, new: Sequence[Form], *, hurried: bool = False, smallest: float = 0.0) -> Steps[None]:
        """Put a piece of each form on the first bed with room. It yields the share that is done.

        Pieces are numbered in the order in which they are given. None will have less area than `smallest`.
        """
        pieces = range(len(self._forms), len(self._forms) + len(new))
        self._forms += new
        loads, lone, waiting = list(self.loads), list(self.lone), Counter(new)
        patience = _HURRIED_PATIENCE if hurried else _PATIENCE
        room = np.array([load.room for load in loads] + [0.0] * len(new))
        largest, refusals = np.full(len(room), np.inf), [0] * len(room)
        for done, piece in enumerate(sorted(pieces, key=lambda piece: -self._forms[piece].bulk)):
            form = self._forms[piece]
            yield done / len(new)
            if form.area + smallest > self._capacity or not self._poses.of(form):
                lone.append(piece)
                continue
            for bed in np.flatnonzero((room >= form.area) & (largest >= form.bulk)).tolist():
                if fuller := self._added(loads[bed], piece, _PULL):
                    loads[bed] = fuller
                    break
                refusals[bed] += 1
                if refusals[bed] % patience == 0:
                    largest[bed] = _CLEARLY_SMALLER * form.bulk
                    loads[bed].forget_runs()
            else:
                bed = len(loads)
                loads.append(self._started(piece, _PULL))
            room[bed], refusals[bed] = loads[bed].room, 0
            waiting[form] -= 1
            if hurried and not waiting[form]:
                self._poses.forget(form)
        self.loads, self.lone = _fullest_first(loads), lone

    def remove(self, pieces: Set[int]) -> None:
        """Take some pieces off their beds."""
        self.loads = _fullest_first([load.without(pieces) for load in self.loads])
        self.lone = [piece for piece in self.lone if piece not in pieces]

    def improve(self, tests: float, enough: float) -> Steps[None]:
        """Rearrange until the tests are spent or there are `enough` beds. It yields the share that is done.

        A rearrangement is kept if it makes the loads more uneven: that drains the lightest bed.
        """
        loads, start = self.loads, self.meter.tests
        while len(self.loads) > max(enough - len(self.lone), 1) and self.meter.tests < start + tests:
            done = (self.meter.tests - start) / tests
            self.meter.tests += _TRY_TESTS
            if (changed := self._rearranged(loads)) is not None:
                loss = self._unevenness(loads) - self._unevenness(changed)
                if len(changed) < len(loads) or loss <= _LOSS * (1 - done) * self._random.random():
                    loads = changed
                    if self._rank(loads) < self._rank(self.loads):
                        self.loads = loads
            yield done

    def gather_last(self, tests: float) -> Steps[None]:
        """Lay the lightest bed anew, to leave more free at one end. It yields the share that is done."""
        start = self.meter.tests
        while self.loads and (done := (self.meter.tests - start) / tests) < 1:
            pull = self._random.choice((_END_PULL, -_END_PULL))
            again = yield from at(done, self.repacked(self.loads[-1], pull))
            if again is not None and again.depth < self.loads[-1].depth:
                self.loads = [*self.loads[:-1], again]

    def repacked(self, load: Load, pull: float | None = None) -> Pauses[Load | None]:
        """The same pieces laid anew in a random order, if they all find room."""
        self.meter.tests += _TRY_TESTS
        first, *others = self._in_order([one.piece for one in load.placed])
        again: Load | None = self._started(first, pull or self._pull(), any_pose=self._random.random() < 0.5)
        yield
        for piece in others:
            if (again := again and self._added(again, piece, pull or self._pull())) is None:
                break
            yield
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
            changed[bed] = loads[bed].without(set(lifted))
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
        return _fullest_first(changed)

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


def _fullest_first(loads: list[Load]) -> list[Load]:
    return sorted((load for load in loads if load.placed), key=lambda load: -load.bulk)
