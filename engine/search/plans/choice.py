"""Chooses the planner for a rule, and the size of its atoms."""

from __future__ import annotations

from collections.abc import Generator

import numpy as np
from shapely import Polygon

from ...bounds import Bound
from ..effort import Effort
from ..model.atoms import Atoms, atoms_of
from ..model.distances import distances
from ..model.outline import Outline
from .cover_planners import BALL_REACH, BallPlanner, ContainerPlanner
from .planner import Planner
from .site_planner import SitePlanner
from .stencils import EMPTY

_ATOMS = 150_000  # a large shape gets larger cells, to have about this many
_TABLE_ATOMS = 2_500  # likewise where the table of distances has the square of this
_FEWEST_CELLS = 8  # across the narrow side of a container
# Past these, as for a comb of a thousand teeth or a bed like a needle, the model is too large to search.
_MOST_EXCESS = 3  # times the atoms aimed at
_MOST_NEIGHBOURS = 40
_MOST_CELLS_IN_REACH = 600


def planner_for(
    shape: Polygon, bound: Bound, effort: Effort, min_width: float, rng: np.random.Generator
) -> Generator[None, None, Planner | None]:
    """None where no model of a workable size can be made."""
    outline, containers = Outline(shape, small=2 * min_width), bound.containers
    yield
    if containers.outlines:
        atoms = _workable(outline, _cell(shape, bound, effort.cells), bound, _ATOMS)
        # Across a narrow bed, a cell is too much for the polish to take back.
        hope = effort.hope * min(1, 1.5 * min(bound.cell) / max(bound.cell))
        return None if atoms is None else ContainerPlanner(atoms, bound, hope, min_width, rng)
    side = max(3 * bound.span / effort.cells, (shape.area / _TABLE_ATOMS) ** 0.5)
    if (atoms := _workable(outline, (side, side), bound, _TABLE_ATOMS)) is None:
        return None
    if containers.perimeter:
        table = yield from distances(atoms, containers.perimeter / 2)
        return SitePlanner(atoms, table, containers.perimeter, rng)
    table = yield from distances(atoms, BALL_REACH * containers.geodesic_radius)
    return BallPlanner(atoms, table, bound, effort.hope, rng)


def _workable(outline: Outline, cell: tuple[float, float], bound: Bound, wanted: int) -> Atoms | None:
    across = np.ptp(np.reshape(outline.shape.bounds, (2, 2)), axis=0) / cell
    crossings = outline.shape.length / min(cell)
    if not 2 < across.max() < EMPTY - _MOST_CELLS_IN_REACH or bound.reach / max(cell) > _MOST_CELLS_IN_REACH:
        return None
    if crossings > 2 * _MOST_EXCESS * wanted:
        return None
    atoms = atoms_of(outline, cell)
    crowded = len(atoms) > _MOST_EXCESS * wanted or np.bincount(atoms.doors.ravel()).max() > _MOST_NEIGHBOURS
    return None if crowded else atoms


def _cell(shape: Polygon, bound: Bound, cells: int) -> tuple[float, float]:
    """About `cells` across a container. A box is as near to a whole number of them as can be."""
    sides = np.array(bound.cell)
    side = max(bound.largest_area**0.5 / cells, (shape.area / _ATOMS) ** 0.5)
    side = min(side, sides.min() / _FEWEST_CELLS)
    if not bound.turns_freely:
        width, height = sides / np.ceil(sides / side)
        return float(width), float(height)
    options = sides.min() / np.arange(np.ceil(0.9 * sides.min() / side), 1.15 * sides.min() / side + 1)
    side = float(options[((sides.max() / options + 1e-9) % 1).argmin()])
    return side, side
