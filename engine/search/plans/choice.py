"""Chooses the planner for a rule, and the size of its atoms."""

from __future__ import annotations

from collections.abc import Generator

import numpy as np
from shapely import Polygon

from ...bounds import Bound
from ..effort import Effort
from ..model.atoms import atoms_of
from ..model.distances import distances
from ..model.outline import Outline
from .cover_planners import BALL_REACH, BallPlanner, ContainerPlanner
from .planner import Planner
from .site_planner import SitePlanner

_MOST_ATOMS = 150_000
_MOST_TABLE_ATOMS = 2_500  # the table of distances has the square of this
_FEWEST_CELLS = 8  # across the narrow side of a container


def planner_for(
    shape: Polygon, bound: Bound, effort: Effort, min_width: float, rng: np.random.Generator
) -> Generator[None, None, Planner]:
    outline, containers = Outline(shape, small=2 * min_width), bound.containers
    yield
    if containers.outlines:
        atoms = atoms_of(outline, _cell(shape, bound, effort.cells))
        return ContainerPlanner(atoms, bound, effort.hope, min_width, rng)
    side = max(3 * bound.span / effort.cells, (shape.area / _MOST_TABLE_ATOMS) ** 0.5)
    atoms = atoms_of(outline, (side, side))
    if containers.perimeter:
        table = yield from distances(atoms, containers.perimeter / 2)
        return SitePlanner(atoms, table, containers.perimeter, rng)
    table = yield from distances(atoms, BALL_REACH * bound.span / 2)
    return BallPlanner(atoms, table, bound, effort.hope, rng)


def _cell(shape: Polygon, bound: Bound, cells: int) -> tuple[float, float]:
    """About `cells` across a container. A box is as near to a whole number of them as can be."""
    sides = np.array(bound.cell)
    side = max(bound.largest_area**0.5 / cells, (shape.area / _MOST_ATOMS) ** 0.5)
    side = min(side, sides.min() / _FEWEST_CELLS)
    if not bound.turns_freely:
        width, height = sides / np.ceil(sides / side)
        return float(width), float(height)
    options = sides.min() / np.arange(np.ceil(0.9 * sides.min() / side), 1.15 * sides.min() / side + 1)
    side = float(options[((sides.max() / options + 1e-9) % 1).argmin()])
    return side, side
