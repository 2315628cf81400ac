"""Local searches on atoms. Each hands over plans: which atoms every piece may take."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Generator
from dataclasses import dataclass
from typing import Any, Generic

import numpy as np
from shapely import Polygon

from ..bounds import Bound
from ..geometry.parts import Floats, Indices
from .atoms import Atoms, atoms_of
from .balls import Ball, Balls
from .cover import C, Cover, Family
from .distances import FAR, distances
from .effort import Effort
from .outline import Outline
from .placements import Placed, Placements
from .sites import Sites
from .sizes import ContainerSizes, PathSizes, PerimeterSizes, Sizes
from .stencils import stencils_of

_MOST_ATOMS = 150_000
_MOST_TABLE_ATOMS = 2_500  # the table of distances has the square of this
_FEWEST_CELLS = 8  # across the narrow side of a container
_PATIENCE = 120  # fruitless steps for each piece, after which a cover starts anew
_FADING = 0.55  # of the hope, after each plan that could not be cut
_BALL_LOSS = 0.75  # in cells: how much farther than its centre an atom reaches, as plans turn out
_STRAIN_HOPE = 0.99  # the strain up to which a plan for perimeters is worth cutting


@dataclass(frozen=True, eq=False)
class Plan:
    atoms: Atoms
    cost: Floats
    """By candidate and atom, from 0 at its middle to about 1 at its edge. Infinite where it is not held."""
    frames: list[Any] | None = None


class Planner(ABC):
    """Looks for ever fewer pieces, and keeps what it has found for each count."""

    step_cost = 1.0
    """The time of a step, over that of a container search."""

    found: dict[int, Any]

    @property
    @abstractmethod
    def count(self) -> int:
        """The number of pieces that it is trying."""

    @abstractmethod
    def aim(self, count: int, best: list[Polygon]) -> Generator[None, None, None]:
        """Go on with this many pieces. If a plan with as few has been found, it could not be cut."""

    @abstractmethod
    def step(self) -> None: ...

    @abstractmethod
    def plan(self, count: int) -> Plan: ...

    @abstractmethod
    def sizes(self, plan: Plan, owners: Indices) -> Sizes:
        """The model for pieces that are cut from these candidates of a plan."""


class _CoverPlanner(Planner, Generic[C]):
    def __init__(self, bound: Bound, hope: float, rng: np.random.Generator) -> None:
        self.bound, self.hope, self.rng, self.found = bound, hope, rng, {}
        self.cover = Cover(self._family(hope), rng)

    @property
    def count(self) -> int:
        return len(self.cover.candidates)

    @abstractmethod
    def _family(self, hope: float) -> Family[C]: ...

    def aim(self, count: int, best: list[Polygon]) -> Generator[None, None, None]:
        if failed := [number for number in self.found if number <= count]:
            self.hope *= _FADING
            self.cover = Cover(self._family(self.hope), self.rng)
            for candidate in self.found[max(failed)][1]:
                self.cover.add(self.cover.family.moved(candidate, self.cover.gain))
        elif not self.found and self.cover.steps > _PATIENCE * count:
            self.cover = Cover(self.cover.family, self.rng)
        elif not self.count:
            for piece in best:
                self.cover.add(self.cover.family.around(piece))
                yield
        self.found = {}
        while len(self.cover.candidates) > count:
            self.cover.drop()
        while len(self.cover.candidates) < count and not self.cover.complete:
            self.cover.extend(self.bound.span)
            yield

    def step(self) -> None:
        if not self.cover.complete:
            self.cover.step()
        if self.cover.complete:
            self.found[len(self.cover.candidates)] = self.cover.family, list(self.cover.candidates.values())
            self.cover.steps = 0
            if len(self.cover.candidates) > 1:
                self.cover.drop()


class _ContainerPlanner(_CoverPlanner[Placed]):
    def __init__(
        self, atoms: Atoms, bound: Bound, hope: float, min_width: float, rng: np.random.Generator
    ) -> None:
        self.atoms, self.containers = atoms, bound.containers
        self.rim = min_width and min_width + 0.7 * max(atoms.cell)
        super().__init__(bound, hope, rng)

    def _family(self, hope: float) -> Placements:
        stencils = stencils_of(self.containers, self.atoms.cell, self.rim, hope * min(self.atoms.cell))
        return Placements(self.atoms, stencils, self.rng)

    def plan(self, count: int) -> Plan:
        family, candidates = self.found[count]
        frames = [family.frame(candidate) for candidate in candidates]
        cost = np.full((count, len(self.atoms)), np.inf, dtype=np.float32)
        for row, frame, candidate in zip(cost, frames, candidates, strict=True):
            row[candidate.atoms] = frame.out(self.atoms.centres[candidate.atoms])
        return Plan(self.atoms, cost, frames)

    def sizes(self, plan: Plan, owners: Indices) -> Sizes:
        assert plan.frames is not None
        return ContainerSizes([plan.frames[owner] for owner in owners], self.containers.turn > 0, self.rng)


class _BallPlanner(_CoverPlanner[Ball]):
    step_cost = 0.6

    def __init__(
        self, atoms: Atoms, table: Indices, bound: Bound, hope: float, rng: np.random.Generator
    ) -> None:
        self.atoms, self.table = atoms, table
        super().__init__(bound, hope, rng)

    def _family(self, hope: float) -> Balls:
        return Balls(
            self.atoms,
            self.table,
            FAR * (0.5 + (hope / 2 - _BALL_LOSS) * self.atoms.cell[0] / self.bound.span) / 0.6,
            self.rng,
        )

    def plan(self, count: int) -> Plan:
        near = self.table[[ball.centre for ball in self.found[count][1]]] / FAR
        return Plan(self.atoms, np.where(near < 1, near, np.inf))

    def sizes(self, plan: Plan, owners: Indices) -> Sizes:
        return PathSizes(self.bound.span / 2)


class _SitePlanner(Planner):
    step_cost = 0.6

    def __init__(
        self, atoms: Atoms, table: Indices, limit: float, start: list[Polygon], rng: np.random.Generator
    ):
        self.sites, self.limit, self.rng, self.found = Sites(atoms, table, limit, rng), limit, rng, {}
        centres = np.array([atoms.within(piece)[0] for piece in start])
        self.sites.place(centres, np.zeros_like(centres))
        self.hope, self.waiting, self.strains = _STRAIN_HOPE, [], {}

    @property
    def count(self) -> int:
        return len(self.sites.centres)

    def aim(self, count: int, best: list[Polygon]) -> Generator[None, None, None]:
        if failed := [number for number in self.found if number <= count]:
            self.sites.place(*self.found[max(failed)])
            self.hope = min(self.hope, self.sites.strain - 0.01)
        self.found, self.waiting = {}, []
        while len(self.sites.centres) != count:
            (self.sites.drop if len(self.sites.centres) > count else self.sites.add)()
            yield

    def step(self) -> None:
        sites = self.sites
        if not self.waiting:
            count = len(sites.centres)
            if sites.strain <= self.hope and sites.fills.max() <= self.hope + 0.08:
                self.found[count] = sites.centres.copy(), sites.handicaps.copy()
                if count > 1:
                    sites.drop()
            elif sites.strain > self.strains.get(count, np.inf) - 0.001:
                sites.drop()
                sites.add()
            self.strains[count] = sites.strain
            self.waiting = [*self.rng.permutation(len(sites.centres))] * 2
        sites.step(self.waiting.pop())

    def plan(self, count: int) -> Plan:
        centres, handicaps = self.found[count]
        return Plan(self.sites.atoms, (self.sites.table[centres] + handicaps[:, None]) / FAR)

    def sizes(self, plan: Plan, owners: Indices) -> Sizes:
        return PerimeterSizes(self.limit)


def planner_for(
    shape: Polygon,
    start: list[Polygon],
    bound: Bound,
    effort: Effort,
    min_width: float,
    rng: np.random.Generator,
) -> Generator[None, None, Planner]:
    """The search that suits the rule. `start` is some partition of the shape."""
    outline, containers = Outline(shape, small=2 * min_width), bound.containers
    if containers.outlines:
        return _ContainerPlanner(
            atoms_of(outline, _cell(shape, bound, effort.cells)), bound, effort.hope, min_width, rng
        )
    side = max(3 * bound.span / effort.cells, (shape.area / _MOST_TABLE_ATOMS) ** 0.5)
    atoms = atoms_of(outline, (side, side))
    if containers.perimeter:
        table = yield from distances(atoms, containers.perimeter / 2)
        return _SitePlanner(atoms, table, containers.perimeter, start, rng)
    return _BallPlanner(atoms, (yield from distances(atoms, 0.6 * bound.span)), bound, effort.hope, rng)


def _cell(shape: Polygon, bound: Bound, cells: int) -> tuple[float, float]:
    """About `cells` across a container. A box is as near to a whole number of them as can be."""
    sides = np.array(bound.cell)
    side = min(
        max(bound.largest_area**0.5 / cells, (shape.area / _MOST_ATOMS) ** 0.5), sides.min() / _FEWEST_CELLS
    )
    if not bound.turns_freely:
        width, height = sides / np.ceil(sides / side)
        return float(width), float(height)
    options = sides.min() / np.arange(np.ceil(0.9 * sides.min() / side), 1.15 * sides.min() / side + 1)
    side = float(options[((sides.max() / options + 1e-9) % 1).argmin()])
    return side, side
