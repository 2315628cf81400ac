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
from shapely.geometry.base import BaseGeometry

from ...basics import arguments
from ...basics.steps import Steps, within
from ...bounds import AlignedBox, Bound, RotatedBox
from ...geometry.parts import polygons
from ...geometry.repair import repair
from ...partitioning.entry_points import partition_steps
from ...result import Partition, Progress
from ...search import EFFORTS
from .groups import Groups
from .kinds import Joints
from .necks import neck_zones
from .obstacles import Obstacles
from .savings import pieces_saved, saving_advice
from .slack import is_container
from .trials import Trial, trial_steps

# All round the bed, in reaches of the smallest good joint. The first lets every piece give a tab in
# each direction. The others are for the rare result that still lacks room.
_MARGINS = (0.5, 1.0, 2.0, 4.0, 8.0)

# A perimeter grows with every joint, so its search starts at this margin: room for about four joints.
_PERIMETER_MARGIN = 2.0

# A seam that is steered off one neck may land on the next.
_NECK_TRIES = 2

# A bed counts as rectangular if a rectangle covers this much of it.
_RECTANGULAR = 0.85

# Of the progress: the search takes this much, and within any later one this much too.
_SEARCH_SHARE = 0.9


@dataclass(frozen=True)
class _Outcome:
    """A result, and how it took its joints."""

    partition: Partition
    trial: Trial

    @property
    def rank(self) -> tuple[int, ...]:
        """Lower is better: holding together and keeping off zones come before the count."""
        trial, zones = self.trial, polygons(self.partition.zones)
        met = shapely.STRtree([seam.line for seam in trial.seams]).query(np.array(zones, object), "crosses")[
            0
        ]
        return trial.is_cramped, len(set(met)), trial.groups, len(self.partition.fragile), len(trial.pieces)

    @property
    def is_flawless(self) -> bool:
        """Whether only fewer pieces would be better."""
        islands = Groups(len(self.trial.pieces), ((seam.left, seam.right) for seam in self.trial.seams)).count
        return self.rank[:-1] == (False, 0, islands, 0)


class RoomSearch:
    """One search, and what follows if its result is short of room or has paid for it."""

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
        # For a perimeter, a draft finds the islands that stay whole, and the search itself comes next.
        self._is_draft = bool(least and self._smaller)
        arguments.choice("effort", options.get("effort", "normal"), EFFORTS)
        changes: dict[str, Any] = {"effort": "draft"} if self._is_draft else {"room": self._room}
        self._is_free = joints.is_key and is_container(bound)
        """Whether the joints need no room on the bed, and so must cost no piece."""
        changes = {} if self._is_free else changes
        self._first = partition_steps(shape, bound, **options | changes)  # This checks the rest at once.

    def steps(self) -> Steps[None]:
        is_draft = self._is_draft
        done = 1 - _SEARCH_SHARE if is_draft else _SEARCH_SHARE
        best = first = yield from within(self._outcome(self._first, None), 0, done)
        if first.trial.is_cramped and not (first.partition.fragile or self._is_free):
            self._tight = list(first.partition.pieces)

        def further() -> Iterator[tuple[Bound, dict[str, Any]]]:
            for place, smaller in enumerate(self._smaller):
                if (best.trial.is_cramped and not self._is_free) or (
                    is_draft and not place and first.trial.seams
                ):
                    yield smaller, {}
            if self._tight and not is_draft and pieces_saved(best.partition.pieces, self._tight) > 0:
                yield from ((cell, {"effort": "draft"}) for cell in self._narrowed_cells())

        for smaller, changes in further():
            start, done = done, done + _SEARCH_SHARE * (1 - done)
            outcome = yield from within(
                self._outcome(self._again(first, smaller, changes), best), start, done
            )
            best = min(best, outcome, key=lambda outcome: outcome.rank)
            self.best = best.partition
        start, done = done, done + _SEARCH_SHARE * (1 - done)
        best = yield from within(self._off_the_necks(first, best), start, done)
        self.best = best.partition
        obstacles = Obstacles.of(best.partition, self._no_joints)
        advising = saving_advice(best.partition, self._tight, self._bound, self._joints, obstacles)
        advice = yield from within(advising, done, 1)
        if advice:
            self.best = replace(best.partition, warnings=best.partition.warnings + advice)
        yield 1.0

    def _off_the_necks(self, first: _Outcome, best: _Outcome) -> Steps[_Outcome]:
        """Where a few seams lie at necks too narrow for a joint, search again with those as zones."""
        given = self._options.get("avoid")
        zones = [given] if isinstance(given, BaseGeometry) else list(() if given is None else given)
        drawn = self._options.get("seams")
        if self._options.get("method", "fewest") != "fewest" or not (drawn is None or drawn == []):
            return best
        latest, bound = best, self._smaller[0] if self._is_draft else self._bound
        for done in range(_NECK_TRIES):
            necks = neck_zones(latest.trial, self._joints)
            if not (necks and best.trial.breaks):
                break
            zones = [*zones, *necks]
            changes = {"avoid": zones} | ({} if self._is_free or self._is_draft else {"room": self._room})
            search = self._outcome(self._again(first, bound, changes), best)
            latest = yield from within(search, done / _NECK_TRIES, (done + 1) / _NECK_TRIES)
            allowed = len(best.trial.pieces) + len(necks) * (not self._is_free)
            if latest.rank < best.rank and len(latest.trial.pieces) <= allowed:
                best = latest
        return best

    def _room(self, pieces: Sequence[Polygon], flawless: bool) -> Steps[Bound | None]:
        """The search asks this of each island's first cut: the bound to lay it for instead, if any."""
        bound = self._bound.scaled(1 + self._options.get("slack", 0))
        trial = yield from trial_steps(pieces, bound, self._joints, Obstacles())
        if not trial.is_cramped:
            return None
        self._tight += pieces if flawless else ()
        return next(iter(self._smaller), None)

    def _outcome(self, search: Iterator[Progress], rival: _Outcome | None) -> Steps[_Outcome]:
        """Run a search, and try the joints. Without a rival, whoever stops early gets its best so far."""
        found = None
        for step in search:
            found = step.best
            self.best = found if rival is None else self.best
            yield _SEARCH_SHARE * step.fraction
        assert found is not None, "a search ends with a result or an error"
        if rival is not None and rival.is_flawless and len(found.pieces) >= len(rival.trial.pieces):
            return rival
        trying = trial_steps(found.pieces, self._bound, self._joints, Obstacles.of(found, self._no_joints))
        return _Outcome(found, (yield from within(trying, _SEARCH_SHARE, 1)))

    def _again(self, first: _Outcome, smaller: Bound, changes: dict[str, Any]) -> Iterator[Progress]:
        """A search for a smaller bound. Islands that are whole stay so, and what was proved stays true."""
        shape, known, whole = self._shape, first.partition, first.trial.whole_islands()
        notes: tuple[str, ...] = ()
        if whole:
            repaired = repair(shape)
            islands = shapely.get_parts(repaired.shape)
            settled = shapely.STRtree(islands).query(shapely.point_on_surface(whole), "intersects")[1]
            shape, notes = MultiPolygon(list(np.delete(islands, settled))), repaired.warnings
        options: dict[str, Any] = {**self._options, "min_width": known.min_width, **changes}
        for step in partition_steps(shape, smaller, **options):
            if step.fraction < 1 or (found := step.best) is None:
                yield Progress(step.fraction, None)
            else:
                pieces, warnings = (*found.pieces, *whole), (*notes, *found.warnings)
                yield Progress(
                    1.0, replace(known, pieces=pieces, warnings=warnings, fragile=found.fragile, factor=None)
                )

    def _narrowed_cells(self) -> list[Bound]:
        """Rectangles within the bound that leave room for tabs one way only, as a row of pieces needs."""
        (width, height), room = self._bound.cell, self._joints.firm_reach
        if width * height < _RECTANGULAR * self._bound.largest_area:
            return []
        cell = RotatedBox if self._bound.turns_freely else AlignedBox
        sizes = [(width - room, height), (width, height - room)]
        return [cell(*size) for size in (sizes[:1] if cell is RotatedBox and width == height else sizes)]
