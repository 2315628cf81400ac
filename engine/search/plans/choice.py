"""Chooses the planner for a rule, and the size of its atoms."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely
from shapely import Polygon

from ...basics.steps import Pauses
from ...bounds import Bound
from ...guides.clusters import fits
from ...guides.zones import NO_ZONES, Zones
from ..effort import Effort
from ..model.atoms import Atoms, atoms_of
from ..model.contour import Contour
from ..model.distances import FAR, distances
from ..model.zone_atoms import zone_atoms
from .container_planner import ContainerPlanner
from .cover_planners import BALL_REACH, BallPlanner
from .planner import Planner
from .site_planner import SitePlanner
from .stencils import EMPTY

_ATOMS = 150_000  # a large shape gets larger cells, to have about this many
_TABLE_ATOMS = 2_500  # likewise where the table of distances has the square of this
_SITE_CELLS = 0.75  # of the cells that balls need: seams between sites are measured as straight lines
_FEWEST_CELLS = 8  # across the narrow side of a container
# Past these, as for a comb of a thousand teeth or a bed like a needle, the model is too large to search.
_MOST_EXCESS = 3  # times the atoms aimed at
_MOST_NEIGHBOURS = 40
_MOST_CELLS_IN_REACH = 600
_SMALL_HOLE = 2  # in minimum widths: the model leaves out narrower holes
_CELL_RANGE = 0.9, 1.15  # of the number of cells aimed at, within which a whole number is looked for
_ZONE_SLACK = 3  # in cells: a zone with less room in its container may not fit with all cells that it meets
_SURE_RADIUS = 0.7  # of the geodesic radius: every ball reaches this far


def planner_for(
    shape: Polygon,
    bound: Bound,
    effort: Effort,
    min_width: float,
    rng: np.random.Generator,
    zones: Zones = NO_ZONES,
) -> Pauses[Planner | None]:
    """The planner that suits the bound, or None where no model of a workable size can be made."""
    contour, containers = Contour(shape, small=_SMALL_HOLE * min_width, zones=zones), bound.containers
    yield
    if containers.outlines:
        atoms = _workable(contour, _cell(shape, bound, effort.cells), bound, _ATOMS)
        if atoms is None:
            return None
        yield
        atoms = _with_zones(atoms, bound)
        yield
        return ContainerPlanner(atoms, bound, effort, min_width, rng)
    cells = effort.table_cells * (_SITE_CELLS if containers.perimeter else 1)
    side = max(bound.span / cells, (shape.area / _TABLE_ATOMS) ** 0.5)
    if (atoms := _workable(contour, (side, side), bound, _TABLE_ATOMS)) is None:
        return None
    atoms = _with_zones(atoms, bound)
    if containers.perimeter:
        table = yield from distances(atoms, containers.perimeter / 2)
        if atoms.zones is not None:
            atoms.zones.average(table)
            np.fill_diagonal(table, 0)
        return SitePlanner(atoms, table, containers.perimeter, rng)
    table = yield from distances(atoms, BALL_REACH * containers.geodesic_radius)
    if atoms.zones is not None:
        atoms.zones.level(table, most=_SURE_RADIUS * FAR / BALL_REACH)
    return BallPlanner(atoms, table, bound, effort.ball_overstep, rng)


def _with_zones(atoms: Atoms, bound: Bound) -> Atoms:
    """The atoms and their zones. A zone that nearly fills a container needs only its inner atoms."""
    zones = atoms.contour.zones
    if not len(zones):
        return atoms
    areas = zones.surrounds[zones.within(atoms.contour.model)]
    if not bound.containers.outlines:
        return replace(atoms, zones=zone_atoms(atoms, areas[:0], areas))
    cell = max(atoms.cell)
    roomy = bound.scaled(1 - _ZONE_SLACK * cell / min(bound.cell))
    loose = np.array([fits(area.convex_hull, roomy) for area in areas], dtype=bool)
    return replace(atoms, zones=zone_atoms(atoms, areas[loose], shapely.buffer(areas[~loose], -cell)))


def _workable(contour: Contour, cell: tuple[float, float], bound: Bound, wanted: int) -> Atoms | None:
    across = np.ptp(np.reshape(contour.shape.bounds, (2, 2)), axis=0) / cell
    crossings = contour.shape.length / min(cell)
    if not 2 < across.max() < EMPTY - _MOST_CELLS_IN_REACH or bound.reach / max(cell) > _MOST_CELLS_IN_REACH:
        return None
    if crossings > 2 * _MOST_EXCESS * wanted:
        return None
    atoms = atoms_of(contour, cell)
    crowded = (
        len(atoms) > _MOST_EXCESS * wanted or np.bincount(atoms.borders.ravel()).max() > _MOST_NEIGHBOURS
    )
    return None if crowded else atoms


def _cell(shape: Polygon, bound: Bound, cells: int) -> tuple[float, float]:
    """About `cells` across a container. A box is as near to a whole number of them as can be."""
    sides = np.array(bound.cell)
    side = max(bound.largest_area**0.5 / cells, (shape.area / _ATOMS) ** 0.5)
    side = min(side, sides.min() / _FEWEST_CELLS)
    if not bound.turns_freely:
        width, height = sides / np.ceil(sides / side)
        return float(width), float(height)
    fewest, most = np.multiply(_CELL_RANGE, sides.min() / side)
    options = sides.min() / np.arange(np.ceil(fewest), most + 1)
    side = float(options[((sides.max() / options + 1e-9) % 1).argmin()])
    return side, side
