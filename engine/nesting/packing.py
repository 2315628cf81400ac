"""Fills beds on the grid: the largest pieces first, then many small rearrangements."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence, Set
from random import Random

import numpy as np

from ..basics.steps import Pauses, Steps
from ..basics.tolerances import FIT
from .forms import Form
from .loads import Load, Meter, Pose
from .poses import Poses

# In the first filling, a bed that has refused this many pieces in a row waits for ones that are
# smaller by this factor. So the work grows with the pieces, not with their square.
_PATIENCE, _CLEARLY_SMALLER = 24, 0.7
_HURRIED_PATIENCE = 3  # the same for a job that is too large to rearrange

_MOST_LIFTED = 6  # pieces that one rearrangement takes off one bed
_OTHER_BEDS = 3  # beds besides those that the lifted pieces are also offered to
_SHUFFLE = 0.35  # the spread of the random factor on each piece's bulk, when they are put in order
_PULL = 1.0  # into a corner, for the first filling; see `Load.with_piece`
_SIDEWAYS = (0.125, 0.5, 1.0, 2.0, 4.0)  # the pulls that rearrangements draw from
_LOSS = 0.003  # of a bed's bulk, squared: how much less uneven a rearrangement may leave the beds at first
_TRY_TESTS = 20  # what a rearrangement costs besides its tests, counted as tests
_NEAR = 0.8  # how often the lifted pieces are neighbours
# Rearranging ends once this share of its tests, and at least so many, have moved no piece to another bed.
_QUIET, _LEAST_QUIET = 0.25, 8_000
# Shares of a bed. A piece under the first bulk often shares its bed, and one over the second hardly ever.
_SOCIABLE, _SOLITARY, _LEAST_HOPE = 0.35, 0.8, 0.02


class Packing:
    """The best loads found so far, the fullest first."""

    def __init__(self, poses: Poses, capacity: float, seed: int) -> None:
        """`capacity` is the area of a bed."""
        self.loads: list[Load] = []
        self.lone: list[int] = []
        """The pieces that are on no load, since they can share a bed with none."""
        self.turning = True
        """Whether pieces are tried at any angle. If not, only those are that fit no bed with the grain."""
        self.meter, self.random = Meter(), Random(seed)
        self._forms: list[Form] = []
        self._poses, self._capacity = poses, capacity
        self._empty = Load(poses.grid, tower=poses.tower_points)

    @property
    def beds(self) -> list[list[int]]:
        """The pieces on each bed: the lone ones, then the loads."""
        return [[piece] for piece in self.lone] + [[one.piece for one in load.placed] for load in self.loads]

    def add(self, new: Sequence[Form], *, hurried: bool = False, smallest: float = 0.0) -> Steps[None]:
        """`fill`, with a new piece of each form. Pieces are numbered in the order in which they are given."""
        pieces = range(len(self._forms), len(self._forms) + len(new))
        self._forms += new
        return self.fill(pieces, hurried=hurried, smallest=smallest)

    def fill(self, pieces: Sequence[int], *, hurried: bool = False, smallest: float = 0.0) -> Steps[None]:
        """Put each piece on the first bed with room. None has less area than `smallest`."""
        loads, lone, waiting = list(self.loads), list(self.lone), Counter(self._forms[p] for p in pieces)
        patience = _HURRIED_PATIENCE if hurried else _PATIENCE
        room = np.array([load.room for load in loads] + [0.0] * len(pieces))
        largest, refusals = np.full(len(room), np.inf), [0] * len(room)
        for done, piece in enumerate(sorted(pieces, key=lambda piece: -self._forms[piece].bulk)):
            form = self._forms[piece]
            yield done / len(pieces)
            if form.area + smallest > self._capacity:
                lone.append(piece)
                continue
            for bed in np.flatnonzero((room >= form.area) & (largest >= form.bulk)).tolist():
                if fuller := self.added(loads[bed], piece):
                    loads[bed] = fuller
                    break
                refusals[bed] += 1
                if refusals[bed] % patience == 0:
                    largest[bed] = _CLEARLY_SMALLER * form.bulk
                    loads[bed].forget_runs()
            else:
                if (started := self.started(piece)) is None:
                    lone.append(piece)
                    continue
                bed = len(loads)
                loads.append(started)
            room[bed], refusals[bed] = loads[bed].room, 0
            waiting[form] -= 1
            if hurried and not waiting[form]:
                self._poses.forget(form)
        self.loads, self.lone = fullest_first(loads), lone

    def remove(self, pieces: Set[int]) -> None:
        """Take some pieces off their beds."""
        self.loads = fullest_first([load.without(pieces) for load in self.loads])
        self.lone = [piece for piece in self.lone if piece not in pieces]

    def improve(self, tests: float, enough: float) -> Steps[None]:
        """Rearrange until the tests are spent or there are `enough` beds. It yields the share that is done.

        A rearrangement is kept if it makes the loads more uneven: that drains the lightest bed.
        """
        loads, start, random = self.loads, self.meter.tests, self.random.random
        moved, patience = start, max(_QUIET * tests, _LEAST_QUIET)
        while len(self.loads) > max(enough - len(self.lone), 1):
            if self.meter.tests >= min(start + tests, moved + patience):
                break
            done = (self.meter.tests - start) / tests
            light = len(loads) - 1 - int(len(loads) * random() ** 2)
            if (changed := self.rearranged(loads, light)) is not None:
                loss = self._unevenness(loads) - self._unevenness(changed)
                if len(changed) < len(loads) or loss <= _LOSS * (1 - done) * random():
                    loads, moved = changed, self.meter.tests if abs(loss) > FIT else moved
                    if self.rank(loads) < self.rank(self.loads):
                        self.loads = loads
            yield done

    def rearranged(self, loads: list[Load], first: int, *, straightening: bool = False) -> list[Load] | None:
        """Lift pieces off one bed and one or two others, and lay them anew. None if one is left over.

        With `straightening`, each is turned off the grain only if it finds no room otherwise.
        """
        self.meter.tests += _TRY_TESTS
        random, count = self.random, len(loads)
        hopes = [1.0 if len(load.placed) > 1 else hope(load.bulk / self._capacity) for load in loads]
        opened = sorted({first, *random.choices(range(count), hopes, k=random.choice((1, 1, 2)))})
        changed, lifted = list(loads), list[int]()
        for bed in opened:
            lifted += self._lifted(loads[bed])
            changed[bed] = loads[bed].without(set(lifted))
        beds = sorted({*opened, *random.sample(range(count), min(_OTHER_BEDS, count))})
        for piece in self._in_order(lifted):
            pull, order = self._pull(), sorted(beds, key=lambda bed: -changed[bed].bulk)
            for turning, bed in [(False, bed) for bed in order] * straightening + [(True, b) for b in order]:
                if fuller := self._tried(changed[bed], piece, pull, turning and self.turning):
                    changed[bed] = fuller
                    break
            else:
                return None
        return fullest_first(changed)

    def repacked(self, load: Load, pull: float) -> Pauses[Load | None]:
        """The same pieces laid anew in a random order, with the grain where they were, if all find room."""
        self.meter.tests += _TRY_TESTS
        again: Load | None = self._empty
        straight = {one.piece for one in load.placed if one.pose.straight}
        for piece in self._in_order([one.piece for one in load.placed]):
            if (again := again and self._tried(again, piece, pull, piece not in straight)) is None:
                break
            yield
        return again

    def added(self, load: Load, piece: int) -> Load | None:
        """The load with one more piece, as near to the corner as it goes. None if there is no room."""
        form = self._forms[piece]
        return load.with_piece(piece, form, self._poses.of(form, self.turning), _PULL, self.meter)

    def started(self, piece: int) -> Load | None:
        """A load of this piece alone. None if it fits only off the grid, or leaves its tower no room."""
        return self.added(self._empty, piece)

    def rank(self, loads: list[Load]) -> tuple[int, float]:
        """Lower is better."""
        return len(loads), -self._unevenness(loads)

    def _tried(self, load: Load, piece: int, pull: float, turning: bool) -> Load | None:
        """Like `added`, but the first piece on a bed may take any of its poses."""
        form = self._forms[piece]
        poses: Sequence[Pose] = self._poses.of(form, turning)
        if not load.placed and poses and self.random.random() < 0.5:
            poses = [self.random.choice(poses)]
        return (load if load.placed else self._empty).with_piece(piece, form, poses, pull, self.meter)

    def _lifted(self, load: Load) -> list[int]:
        """A few pieces of a load. Mostly they are neighbours, whose room is of more use in one block."""
        random, count = self.random, self.random.randint(1, _MOST_LIFTED)
        placed = random.sample(load.placed, len(load.placed))
        if count < len(placed) and random.random() < _NEAR:
            centre = placed[0].middle(load.grid)
            placed.sort(key=lambda one: abs(one.middle(load.grid) - centre))
        return [one.piece for one in placed[:count]]

    def _in_order(self, pieces: list[int]) -> list[int]:
        """Roughly the largest first."""
        return sorted(pieces, key=lambda p: -self._forms[p].bulk * self.random.lognormvariate(0, _SHUFFLE))

    def _pull(self) -> float:
        return self.random.choice(_SIDEWAYS) * self.random.choice((1, -1))

    def _unevenness(self, loads: list[Load]) -> float:
        return sum(load.bulk**2 for load in loads) / self._capacity**2


def hope(bulk: float) -> float:
    """From 0 to 1: how much rearranging a piece deserves that takes this share of a bed."""
    return min(max((_SOLITARY - bulk) / (_SOLITARY - _SOCIABLE), _LEAST_HOPE**0.5), 1.0) ** 2


def fullest_first(loads: list[Load]) -> list[Load]:
    """Those that have pieces, by falling bulk."""
    return sorted((load for load in loads if load.placed), key=lambda load: -load.bulk)
