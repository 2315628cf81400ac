"""The pieces on one bed, and the search for the place of one more."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Sequence, Set
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from .forms import Form
from .grid import Grid
from .layout import Spot
from .poses import Pose


class Placed(NamedTuple):
    """A piece on the grid."""

    piece: int
    form: Form
    pose: Pose
    position: int


@dataclass
class Meter:
    """Counts the tests for a collision, in which the effort is measured."""

    tests: int = 0


class Load:
    """It never changes, so what it has refused once need not be tried again."""

    def __init__(self, grid: Grid, placed: Sequence[Placed] = (), taken: int | None = None) -> None:
        self.grid, self.placed = grid, tuple(placed)
        self.taken = sum(one.pose.points << one.position for one in placed) if taken is None else taken
        self.bulk = sum(one.form.bulk for one in placed)
        self.room = (grid.width * grid.height - self.taken.bit_count()) * grid.pitch**2
        """No piece with more area can be added."""
        self._refused: set[Form] = set()
        self._free_runs: dict[int, int] = {}

    @property
    def depth(self) -> int:
        """How many rows the pieces reach over, from the end at which they gather."""
        return self.grid.height - min(one.position for one in self.placed) // self.grid.width

    def spots(self, bed: int) -> dict[int, Spot]:
        """Where the form of each piece lies, with this number for the bed."""
        return {one.piece: one.pose.spot(one.position, self.grid, bed) for one in self.placed}

    def with_piece(
        self, piece: int, form: Form, poses: Sequence[Pose], pull: float, meter: Meter
    ) -> Load | None:
        """This load with one more piece, in the best of its poses. None if there is no room.

        The best place is the one where its centroid has the highest score: row + `pull` * column.
        """
        if form in self._refused or form.area > self.room:
            return None
        best, best_score = None, -inf
        for pose in poses:
            if found := self._best_position(pose, pull, best_score, meter):
                best, best_score = Placed(piece, form, pose, found[0]), found[1]
        if best is None:
            self._refused.add(form)
            return None
        fuller = Load(self.grid, (*self.placed, best), self.taken | best.pose.points << best.position)
        fuller._refused = set(self._refused)
        return fuller

    def without(self, pieces: Set[int]) -> Load:
        """This load less any of these pieces."""
        kept = [one for one in self.placed if one.piece not in pieces]
        return self if len(kept) == len(self.placed) else Load(self.grid, kept)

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
