"""Searches for pieces that leave room for their tabs.

The search polishes its pieces until they have slack to spare, but the lattice that it starts from
lies flush with the bed. So that lattice is tried with joints, and laid for a smaller bed if it must be.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon
from shapely.errors import GEOSException
from shapely.geometry.base import BaseGeometry

from ...basics import arguments
from ...basics.steps import Steps, within
from ...bounds import AlignedBox, Bound, RotatedBox
from ...geometry.repair import repair
from ...partitioning import partition_steps
from ...quality import Score
from ...result import Partition, Progress
from ...search import EFFORTS
from .kinds import Joints
from .obstacles import Obstacles
from .savings import replaced, saving_advice
from .slack import is_container
from .trials import Trial, trial_steps

# All round the bed, in reaches of the smallest good joint. The first lets every piece give a tab in
# each direction. The others are for the rare result that still lacks room.
_MARGINS = (0.5, 1.0, 2.0, 4.0, 8.0)

# A perimeter grows with every joint, so its search starts at this margin: room for about four joints.
_PERIMETER_MARGIN = 2.0

# With more seams than this that hold nothing, the shape is a lattice: one place is as narrow as the next.
# A seam longer than so many joint sizes lacks its joint for another reason. A larger job is slow to repeat.
_MOST_NECKS, _WIDEST_NECK, _MOST_PIECES = 3, 2.0, 70

# Of the progress: the search takes this much, and within any later one this much too.
_SEARCH_SHARE = 0.9


@dataclass(frozen=True)
class _Tried:
    """A result, and how it took its joints."""

    partition: Partition
    trial: Trial

    @property
    def score(self) -> Score:
        return replace(self.partition.score, faults=(*self.partition.faults, *self.trial.faults))


class RoomSearch:
    """One search, and further ones if its result is short of room or has paid for it."""

    def __init__(
        self,
        shape: BaseGeometry,
        bound: Bound,
        joints: Joints,
        no_joints: BaseGeometry | None,
        options: dict[str, Any],
    ) -> None:
        self.best: Partition | None = None
        self._shape, self._bound, self._joints, self._no_joints = shape, bound, joints, no_joints
        self._options = options
        self._tight: list[Polygon] = []
        """Sound pieces, of some islands or of all, that were given up for want of room."""
        least = _PERIMETER_MARGIN if bound.containers.perimeter else 0
        margins = [margin * joints.firm_reach for margin in _MARGINS if margin >= least]
        self._smaller = [bound.shrunk(margin) for margin in margins if 4 * margin < min(bound.cell)]
        if joints.is_key and is_container(bound):  # These need no room on the bed.
            self._smaller = []
        # For a perimeter, a draft finds the islands that stay whole, and the search itself comes next.
        self._is_draft = bool(least and self._smaller)
        self._asking: dict[str, Any] = {"room": self._room} if self._smaller and not self._is_draft else {}
        arguments.choice("effort", options.get("effort", "normal"), EFFORTS)
        changes = {"effort": "draft"} if self._is_draft else self._asking
        self._first = partition_steps(shape, bound, **options | changes)  # This checks the rest at once.

    def steps(self) -> Steps[None]:
        """The work in short steps. `best` holds the result."""
        done = 1 - _SEARCH_SHARE if self._is_draft else _SEARCH_SHARE
        self._leader = first = yield from within(self._tried(self._first), 0, done)
        if first.trial.is_cramped and not first.partition.fragile:
            self._note_tight(first.partition.pieces)
        for bound, changes in self._proposals():
            start, done = done, done + _SEARCH_SHARE * (1 - done)
            try:
                tried = yield from within(self._tried(self._again(first, bound, changes)), start, done)
            except GEOSException:  # A cut that cannot be built is not a better one.
                continue
            if tried.score.beats(self._leader.score, "tidy" if self._options.get("tidy") else "pieces"):
                self._leader, self.best = tried, tried.partition
        best = self._leader.partition
        obstacles = Obstacles.of(best, self._no_joints)
        advice = yield from within(
            saving_advice(best, self._tight, self._bound, self._joints, obstacles), done, 1
        )
        self.best = replace(best, warnings=best.warnings + advice) if advice else best
        yield 1.0

    def _proposals(self) -> Iterator[tuple[Bound, dict[str, Any]]]:
        """Further searches, each chosen by the best result so far: a bound, and the options to change."""
        for place, smaller in enumerate(self._smaller):
            if self._leader.trial.is_cramped or (self._is_draft and not place and self._leader.trial.seams):
                yield smaller, {}
        # A strip as wide as the bed needs room for tabs only along its length.
        (width, height), room = self._bound.cell, self._joints.firm_reach
        if self._asking and self._tight:
            cell = RotatedBox if self._bound.turns_freely else AlignedBox
            across = 2 * float(shapely.maximum_inscribed_circle(self._shape.convex_hull, room).length)
            for side, sizes in ((height, (width - room, height)), (width, (width, height - room))):
                if abs(across - side) < 3 * room:
                    yield cell(*sizes), {"effort": "draft"}
        if necks := self._necks():
            given = self._options.get("avoid")
            zones = [given] if isinstance(given, BaseGeometry) else list(() if given is None else given)
            yield self._smaller[0] if self._is_draft else self._bound, {"avoid": zones + necks} | self._asking

    def _necks(self) -> list[Polygon]:
        """A zone round each seam that is too short for a joint, if a search could keep off them."""
        trial, size, options = self._leader.trial, self._joints.size, self._options
        necks = [seam.line for seam in trial.seams if seam in trial.breaks]
        if (
            options.get("tidy")
            or options.get("method") == "paper"
            or options.get("seams") not in (None, [], ())
        ):
            return []
        if len(necks) > _MOST_NECKS or len(trial.pieces) > _MOST_PIECES:
            return []
        return [neck.buffer(size, quad_segs=2) for neck in necks if neck.length <= _WIDEST_NECK * size]

    def _room(self, pieces: Sequence[Polygon], flawless: bool) -> Steps[Bound | None]:
        """The search asks this of each first cut: the bound to lay it for instead, if any."""
        bound = self._bound.scaled(1 + self._options.get("slack", 0))
        if not (yield from trial_steps(pieces, bound, self._joints, Obstacles())).is_cramped:
            return None
        if flawless:
            self._note_tight(pieces)
        return self._smaller[0]

    def _note_tight(self, pieces: Sequence[Polygon]) -> None:
        """Remember a cut that lacks room, unless one of fewer pieces is known for the same islands."""
        known = set(replaced(self._tight, pieces).tolist()) if self._tight else set()
        if not 0 < len(known) <= len(pieces):
            self._tight = [*(piece for index, piece in enumerate(self._tight) if index not in known), *pieces]

    def _tried(self, search: Iterator[Progress]) -> Steps[_Tried]:
        """Run a search, and try the joints. Whoever stops during the first one gets its best so far."""
        found = None
        for step in search:
            found = step.best
            self.best = found if search is self._first else self.best
            yield _SEARCH_SHARE * step.fraction
        assert found is not None, "a search ends with a result or an error"
        trying = trial_steps(found.pieces, self._bound, self._joints, Obstacles.of(found, self._no_joints))
        return _Tried(found, (yield from within(trying, _SEARCH_SHARE, 1)))

    def _again(self, first: _Tried, smaller: Bound, changes: dict[str, Any]) -> Iterator[Progress]:
        """A search for a smaller bound. Islands that are whole stay so, and what was proved stays true."""
        shape, known, whole = self._shape, first.partition, first.trial.whole_islands()
        notes: tuple[str, ...] = ()
        if whole:
            repaired = repair(shape)
            islands = shapely.get_parts(repaired.shape)
            shape = MultiPolygon(list(np.delete(islands, replaced(islands, whole))))
            notes = repaired.warnings

        def completed(cut: Partition) -> Partition:
            cut = replace(
                cut, bound=known.bound, lower_bound=known.lower_bound, zones=known.zones, factor=None
            )
            tidy_cut, symmetry = cut.tidy_cut and completed(cut.tidy_cut), () if whole else cut.symmetry
            pieces, warnings = (*cut.pieces, *whole), (*notes, *cut.warnings)
            return replace(cut, pieces=pieces, warnings=warnings, tidy_cut=tidy_cut, symmetry=symmetry)

        options: dict[str, Any] = {**self._options, "min_width": known.min_width, **changes}
        for step in partition_steps(shape, smaller, **options):
            yield Progress(step.fraction, completed(step.best) if step.fraction == 1 and step.best else None)
