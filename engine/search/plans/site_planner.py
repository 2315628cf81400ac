"""Plans for the perimeter rule, from sites."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from shapely import Polygon

from ...geometry.parts import Indices
from ..model.atoms import Atoms
from ..model.distances import FAR
from ..seams.sizes import PerimeterSizes
from .planner import Plan, Planner, promise_of
from .sites import Sites

_FIRST_STRAIN = 0.99  # the strain up to which a plan is worth cutting
_FADING = 0.01  # after a plan that could not be cut, the next must be less strained by this
_UNEVEN = 0.08  # the polish can relieve a piece that is this much fuller than the strain
_HOPEFUL_STRAIN = 0.015  # too much: a count that has never come this close gets fewer steps
_STEP_COST = 1.3
_LAPS = 2  # over all sites, in a round
_STALLED = 0.001  # if a round lowers the strain by less, a site goes elsewhere


class SitePlanner(Planner):
    """Moves sites until their strain is low enough for a plan, then drops one."""

    found: dict[int, tuple[Indices, Indices]]

    def __init__(self, atoms: Atoms, table: Indices, limit: float, rng: np.random.Generator) -> None:
        self.sites, self.limit, self.rng = Sites(atoms, table, limit, rng), limit, rng
        self.most_strain, self.strain, self.found = _FIRST_STRAIN, np.inf, {}
        self.least_strain = np.inf
        self.waiting: list[int] = []

    @property
    def count(self) -> int:
        return len(self.sites.centres)

    @property
    def step_cost(self) -> float:
        return _STEP_COST

    @property
    def promise(self) -> float:
        return promise_of(self.least_strain - self.most_strain, _HOPEFUL_STRAIN)

    def aim(self, count: int, best: list[Polygon]) -> Iterator[None]:
        if failed := [number for number in self.found if number <= count]:
            self.sites.place(*self.found[max(failed)])
            self.most_strain = min(self.most_strain, self.sites.strain - _FADING)
        elif not self.count:
            centres = np.array([self.sites.atoms.within(piece)[0] for piece in best])
            self.sites.place(centres, np.zeros_like(centres))
        self.found = {}
        self._restart()
        while self.count != count:
            (self.sites.drop if self.count > count else self.sites.add)()
            yield

    def step(self) -> None:
        sites = self.sites
        if not self.waiting:
            self._end_round()
            self.waiting = self.rng.permutation(self.count).tolist() * _LAPS
        sites.step(self.waiting.pop())
        self.least_strain = min(self.least_strain, strain := sites.strain)
        if strain <= self.most_strain and sites.fills.max() <= self.most_strain + _UNEVEN:
            self.found[self.count] = sites.centres.copy(), sites.handicaps.copy()
            self._restart()
            if self.count > 1:
                sites.drop()

    def plan(self, count: int) -> Plan:
        centres, handicaps = self.found[count]
        cost = (self.sites.table[centres] + handicaps[:, None]) / FAR
        return Plan(self.sites.atoms, cost, lambda _: PerimeterSizes(self.limit))

    def _restart(self) -> None:
        self.waiting, self.strain, self.least_strain = [], np.inf, np.inf

    def _end_round(self) -> None:
        sites = self.sites
        if sites.strain > self.strain - _STALLED and self.count > 1:
            sites.drop()
            sites.add()
        self.strain = sites.strain
