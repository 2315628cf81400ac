"""The pieces on one bed, and the search for the place of one more."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Sequence, Set
from dataclasses import dataclass
from functools import reduce
from math import inf
from operator import and_, or_
from typing import NamedTuple

from .forms import Form
from .grid import Grid
from .layout import Spot


@dataclass(frozen=True, eq=False, slots=True)
class Pose:
    """A piece at one angle. Its position is the bit at the lower left of its points' bounding box."""

    angle: float
    straight: bool
    """Whether it lies with the grain."""
    origin: complex
    """Where the piece's own origin lies from its position, in pitches."""
    middle: complex
    """Likewise its centroid."""
    points: int
    """What the grown piece covers at position 0."""
    starts: list[int]
    lengths: list[int]
    """The same points, as rising runs within rows."""
    probes: list[tuple[int, int]]
    """The length and start of the longest run in each of a few bands. They rule out most positions."""
    allowed: int
    """The positions at which it lies on the usable bed."""


class Placed(NamedTuple):
    """A piece on the grid."""

    piece: int
    form: Form
    pose: Pose
    position: int

    def spot(self, grid: Grid) -> Spot:
        """The motion of its form into the machine's coordinates."""
        row, column = divmod(self.position, grid.width)
        shift = (complex(column, row) + self.pose.origin - grid.shift) / grid.scale
        return Spot(1, self.pose.angle, (shift.real, shift.imag))

    def middle(self, grid: Grid) -> complex:
        """Where its centroid lies, as column and row."""
        row, column = divmod(self.position, grid.width)
        return complex(column, row) + self.pose.middle


@dataclass
class Meter:
    """Counts the tests for a collision, in which the effort is measured."""

    tests: int = 0


class Load:
    """It never changes, so what it has refused once need not be tried again."""

    def __init__(
        self, grid: Grid, placed: Sequence[Placed] = (), taken: int | None = None, tower: int = 0
    ) -> None:
        """`tower` is the set of points that stay free if the pieces have several filaments."""
        self.grid, self.placed, self._tower = grid, tuple(placed), tower
        self._filaments = frozenset().union(*(one.form.filaments for one in placed if tower))
        self.has_tower = len(self._filaments) > 1
        if taken is None:
            taken = reduce(or_, (one.pose.points << one.position for one in placed), tower * self.has_tower)
        self.taken, self.bulk = taken, sum(one.form.bulk for one in placed)
        self.is_exact = False
        """Set once its pieces are known to lie apart, and to need no moving by hand."""
        self.room = (grid.width * grid.height - self.taken.bit_count()) * grid.pitch**2
        """No piece with more area can be added."""
        self._refused: set[tuple[Form, int]] = set()  # with how many poses
        self._free_runs: dict[int, int] = {}

    @property
    def depth(self) -> int:
        """How many rows the pieces reach over, from the end at which they gather."""
        return self.grid.height - min(one.position for one in self.placed) // self.grid.width

    @property
    def forms(self) -> list[Form]:
        """That of each piece."""
        return [one.form for one in self.placed]

    def spots(self) -> list[Spot]:
        """Where each of the `forms` lies."""
        return [one.spot(self.grid) for one in self.placed]

    def of(self, placed: Sequence[Placed], taken: int | None = None) -> Load:
        """A load of other pieces on the same bed."""
        return Load(self.grid, placed, taken, self._tower)

    def with_piece(
        self, piece: int, form: Form, poses: Sequence[Pose], pull: float, meter: Meter
    ) -> Load | None:
        """This load with one more piece, in the best of its poses. None if there is no room.

        The best place is the one where its centroid has the highest score: row + `pull` * column.
        """
        if form.area > self.room or (form, len(poses)) in self._refused:
            return None
        if self._tower and not self.has_tower and len(self._filaments | form.filaments) > 1:
            if self.taken & self._tower:
                return None
            beside = self.of(self.placed, self.taken | self._tower)
            beside.has_tower = True
            return beside.with_piece(piece, form, poses, pull, meter)
        best, best_score = None, -inf
        for pose in poses:
            if found := self._best_position(pose, pull, best_score, meter):
                best, best_score = Placed(piece, form, pose, found[0]), found[1]
        if best is None:
            self._refused |= {(form, len(poses))} if self.placed else set()
            return None
        fuller = self.of((*self.placed, best), self.taken | best.pose.points << best.position)
        fuller._refused = set(self._refused)
        return fuller

    def without(self, pieces: Set[int]) -> Load:
        """This load less any of these pieces."""
        kept = [one for one in self.placed if one.piece not in pieces]
        return self if len(kept) == len(self.placed) else self.of(kept)

    def forget_runs(self) -> None:
        """Free the memory that makes further searches quick."""
        self._free_runs.clear()

    def _best_position(
        self, pose: Pose, pull: float, to_beat: float, meter: Meter
    ) -> tuple[int, float] | None:
        """The pose's best free position and its score, if that is higher than `to_beat`.

        It tries the best position not yet ruled out. Where the piece collides there, the run of
        points that collides is ruled out wherever on the bed it would. A few runs settle the matter.
        """
        grid, taken, points, starts = self.grid, self.taken, pose.points, pose.starts
        own_score = pose.middle.imag + pull * pose.middle.real
        candidates, best = pose.allowed, None
        if to_beat > -inf:
            candidates &= grid.beyond(pull, to_beat - own_score)
        for length, start in pose.probes:
            if candidates:
                meter.tests += 1
                candidates &= self._free_run(length) >> start
        while candidates:
            meter.tests += 1
            position = candidates.bit_length() - 1
            row, column = divmod(position, grid.width)
            if pull < 0:
                in_row = candidates >> position - column
                position += (in_row & -in_row).bit_length() - 1 - column
            if collision := taken >> position & points:
                run = bisect(starts, collision.bit_length() - 1) - 1
                candidates &= self._free_run(pose.lengths[run]) >> starts[run]
            else:
                score = row + pull * (position % grid.width)
                best = position, own_score + score
                candidates &= grid.beyond(pull, score)
        return best

    def room_for(self, starts: Sequence[int], lengths: Sequence[int]) -> int:
        """The positions from which all these runs of points are free."""
        runs = (self._free_run(length) >> start for start, length in zip(starts, lengths, strict=True))
        return reduce(and_, runs, self.grid.full)

    def _free_run(self, length: int) -> int:
        """The points at which a run of this many free points starts."""
        if (free := self._free_runs.get(length)) is None:
            if length == 1:
                free = self.grid.full ^ self.taken
            else:
                half = 1 << (length - 1).bit_length() - 1
                shorter = self._free_run(half)
                free = shorter & shorter >> length - half
            self._free_runs[length] = free
        return free
