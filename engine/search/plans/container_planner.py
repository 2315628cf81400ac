"""Plans for the rules that ask a piece to lie in a convex container."""

from __future__ import annotations

from collections.abc import Iterator
from math import prod

import numpy as np
from shapely import Polygon

from ...bounds import Bound
from ...geometry.gauge import PlacedGauge
from ...geometry.parts import Flags, Indices
from ..effort import Effort
from ..model.atoms import Atoms
from ..seams.sizes import ContainerSizes
from .cover import Cover
from .cover_planners import CoverPlanner
from .placements import PlacedStencil, Placements
from .planner import LEAST_PIECES, Plan, promise_of
from .probes import missed, probes_of, within_leeway
from .settling import Settling
from .stencils import stencils_of

_PLAIN_RUNS = 100  # for each piece; with more, a step takes longer in proportion
_TURNING_BED = 0.35  # what a step counts for where a bed with corners turns, which has far more poses to try
_BED_CORNERS = 12  # a container with more counts as round
_NARROW_BED = 1.5  # a bed that is more times as long as it is wide is overstepped by less
_STAIRS = 0.5  # in cells: what a neck loses to the staircase along a container's side
_SETTLINGS = 3  # at most: a turned corner can open a gap between the probes, which then gets its own
_WINDOW = 2  # steps for each piece, of whose covers the most complete is settled
# Settling closes gaps of at most this share of a container's area, for each so many containers.
_SMALL_GAPS, _SHARING = 0.08, 24
_SAFE_OVERSTEP = 0.2  # in cells: a complete cover with no more is worth cutting even if it does not settle
_FADING = 0.6  # of a greater overstep, after such a cover


class ContainerPlanner(CoverPlanner[PlacedStencil]):
    """The cover of the atoms finds where the containers lie roughly, and settling makes that exact."""

    def __init__(
        self, atoms: Atoms, bound: Bound, effort: Effort, min_width: float, rng: np.random.Generator
    ) -> None:
        self.atoms, self.containers, self.probes = atoms, bound.containers, probes_of(atoms)
        self.effort = effort
        self.turns = len(self.containers.outlines[0]) <= _BED_CORNERS and self.containers.turn > 0
        self.rim = min_width and min_width + _STAIRS * max(atoms.cell)
        self.settled: dict[int, tuple[list[PlacedGauge], Flags] | None] = {}
        """By count: the containers, and which atoms each may take."""
        self.closest: list[PlacedStencil] = []
        self.fewest_gaps, self.waited = len(atoms), 0
        self.least_open = np.inf
        """The least area that a cover of this count has left open, over that of a container."""
        # Across a narrow bed, a cell is too much for the polish to take back.
        overstep = effort.overstep * min(1, _NARROW_BED * min(bound.cell) / max(bound.cell))
        super().__init__(bound, overstep, rng)

    @property
    def step_cost(self) -> float:
        crowding = max(1.0, len(self.placements.runs.row) / self.count / _PLAIN_RUNS)
        return crowding * (_TURNING_BED if self.turns else 1)

    @property
    def promise(self) -> float:
        return promise_of(self.least_open, self.effort.hopeful_gaps)

    def aim(self, count: int, best: list[Polygon]) -> Iterator[None]:
        self.fewest_gaps, self.waited, self.least_open = len(self.atoms), 0, np.inf
        yield from super().aim(count, best)

    def step(self) -> None:
        cover, self.waited = self.cover, self.waited + 1
        if not cover.complete:
            cover.step()
        if len(cover.gaps) <= self.fewest_gaps:
            self.closest, self.fewest_gaps = list(cover.candidates.values()), len(cover.gaps)
        if not cover.complete and self.waited < _WINDOW * max(self.count, LEAST_PIECES):
            return
        open_ = self.fewest_gaps * prod(self.atoms.cell) / self.bound.largest_area
        settled = self._settled(self.closest) if open_ < _SMALL_GAPS * max(1, self.count / _SHARING) else None
        self.least_open = min(self.least_open, open_)
        self.fewest_gaps, self.waited = len(self.atoms), 0
        if settled or (cover.complete and self.overstep <= _SAFE_OVERSTEP):
            self.found[self.count], self.settled[self.count], cover.steps = self.closest, settled, 0
            self.least_open = np.inf
            if self.count > 1:
                cover.drop()
        elif cover.complete:
            self.overstep *= _FADING
            self.cover = Cover(self._family(), self.rng)
            for candidate in self.closest:
                self.cover.add(self.placements.same(candidate))

    def plan(self, count: int) -> Plan:
        candidates, settled = self.found[count], self.settled[count]
        frames = settled[0] if settled else list(map(self.placements.frame, candidates))
        held = list(settled[1].T) if settled else [candidate.atoms for candidate in candidates]
        cost = np.full((count, len(self.atoms)), np.inf, dtype=np.float32)
        for row, frame, own in zip(cost, frames, held, strict=True):
            row[own] = frame.out(self.atoms.centres[own])
        if settled:
            cost[cost > np.maximum(cost.min(axis=0), 1)] = np.inf

        def sizes(owners: Indices) -> ContainerSizes:
            own = [frames[owner] for owner in owners]
            return ContainerSizes(own, self.containers.turn > 0, self.rng, settled is not None)

        return Plan(self.atoms, cost, sizes)

    def _family(self) -> Placements:
        stencils = stencils_of(
            self.containers, self.atoms.cell, self.rim, self.overstep * min(self.atoms.cell)
        )
        self.placements = Placements(self.atoms, stencils, self.rng)
        return self.placements

    def _settled(self, candidates: list[PlacedStencil]) -> tuple[list[PlacedGauge], Flags] | None:
        """Containers near the candidates that cover the exact shape, and by atom those that may take it."""
        atoms, frames = self.atoms, list(map(self.placements.frame, candidates))
        allowed = within_leeway(atoms, [candidate.atoms for candidate in candidates])
        if (zones := atoms.zones) is not None:  # each goes to the container that holds it best
            out = np.array([frame.out(atoms.centres[zones.needed]) for frame in frames])
            out[~allowed[zones.needed].T] = np.inf
            owner = np.maximum.reduceat(out, zones.starts, axis=1).argmin(axis=0)
            allowed[zones.members] &= owner[zones.zone_of[zones.members], None] == np.arange(len(frames))
        if not allowed.any(axis=1).all():
            return None
        probes = self.probes
        for _ in range(_SETTLINGS):
            # A probe on the outline watches for a gap up to the next one, so it sees that one's containers.
            seen = allowed[probes.atom] | allowed[probes.next_atom]
            settling = Settling(frames, probes, seen, min(atoms.cell), self.containers.turn > 0)
            if not settling.run():
                return None
            frames = settling.frames
            if not self.turns or not len(points := missed(frames, atoms.contour.model)):
                break
            probes = probes.extended(points, atoms)
        return frames, allowed
