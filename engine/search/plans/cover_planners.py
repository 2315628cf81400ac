"""Plans from covers, and the planner that covers by balls for the geodesic diameter."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from typing import Generic

import numpy as np
from shapely import Polygon

from ...bounds import Bound
from ...geometry.parts import Indices
from ..model.atoms import Atoms
from ..model.distances import FAR
from ..seams.path_sizes import PathSizes
from .balls import Ball, Balls
from .cover import C, Cover, Family
from .planner import Plan, Planner

BALL_REACH = 1.2  # in radii: the longest distance that the balls' table holds
_BALL_LOSS = 0.75  # in cells: how much farther than its centre an atom reaches, as plans turn out
_PATIENCE = 120  # fruitless steps for each piece, after which a cover starts anew
_FADING = 0.55  # of the overstep, after each plan that could not be cut


class CoverPlanner(Planner, Generic[C]):
    found: dict[int, list[C]]

    def __init__(self, bound: Bound, overstep: float, rng: np.random.Generator) -> None:
        self.bound, self.overstep, self.rng, self.found = bound, overstep, rng, {}
        self.cover = Cover(self._family(), rng)

    @abstractmethod
    def _family(self) -> Family[C]:
        """The candidates, which overstep the bound by the present overstep."""

    @property
    def count(self) -> int:
        return len(self.cover.candidates)

    def aim(self, count: int, best: list[Polygon]) -> Iterator[None]:
        if failed := [number for number in self.found if number <= count]:
            self.overstep *= _FADING
            self.cover = Cover(self._family(), self.rng)
            for candidate in self.found[max(failed)]:
                self.cover.add(self.cover.family.moved(candidate, self.cover.gain))
                yield
        elif self.cover.steps > _PATIENCE * count:
            self.cover = Cover(self.cover.family, self.rng)
        elif not self.count:
            for piece in best:
                self.cover.add(self.cover.family.around(piece))
                yield
        self.found = {}
        while self.count > count:
            self.cover.drop()
        while self.count < count and not self.cover.complete:
            self.cover.extend(self.bound.span)
            yield

    def step(self) -> None:
        if not self.cover.complete:
            self.cover.step()
        if self.cover.complete:
            self.found[self.count], self.cover.steps = list(self.cover.candidates.values()), 0
            if self.count > 1:
                self.cover.drop()


class BallPlanner(CoverPlanner[Ball]):
    def __init__(
        self, atoms: Atoms, table: Indices, bound: Bound, overstep: float, rng: np.random.Generator
    ) -> None:
        self.atoms, self.table, self.radius = atoms, table, bound.containers.geodesic_radius
        super().__init__(bound, overstep, rng)

    def _family(self) -> Balls:
        radius = self.radius + (self.overstep - _BALL_LOSS) * self.atoms.cell[0]
        return Balls(self.atoms, self.table, FAR * radius / (BALL_REACH * self.radius), self.rng)

    def plan(self, count: int) -> Plan:
        near = self.table[[ball.centre for ball in self.found[count]]] / FAR
        cost = np.where(near < 1, near, np.inf)
        return Plan(self.atoms, cost, lambda _: PathSizes(self.radius), self.overstep > 0)
