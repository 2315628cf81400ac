"""The geodesic diameter of a polygon with holes, whose ends need not be corners.

The polygon is cut into cells, each with a centre and a radius along paths. Two cells are no farther apart
than their centres plus their radii. Cells that may still hold an end are quartered, and the others dropped.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from .parts import Floats, Geometries, Indices, Points, as_complex, as_pairs, polygons
from .routes import Routes

TIGHTNESS = 0.01  # of the diameter: how far the last upper bound can be above it
_MOST_CELLS = 2500  # a ring, in which every point of the rim is an end, needs about a third of these
_FIRST_CELLS = 4  # across the polygon
_OFF_MIDDLE = 0.0013  # of a cell: cuts miss the middle, where a drawing often has an edge
_INSIDE = 1e-6  # of the way to its centre: how far a cell's corner moves to be an inner point
_DIRECTIONS = np.exp(2j * np.pi * (np.arange(8) + 0.1) / 8)  # the corners farthest in these are tried as ends


def brackets_from_cells(routes: Routes, lower: float) -> Iterator[tuple[float, float]]:
    """Ever closer lower and upper bounds on the diameter, given a first lower one."""
    cells, dropped = _divided(np.array([routes.polygon]), _FIRST_CELLS), 0.0
    while 0 < len(cells) <= _MOST_CELLS:
        centres, radii = _centres_and_radii(cells)
        farthest, partner, apart = _farthest(routes, centres, radii, lower * (1 + TIGHTNESS))
        worst = int(farthest.argmax())
        upper = max(dropped, float(farthest[worst]))
        if np.isinf(upper):  # a part is joined by a neck that is narrower than the routes' clearance
            return
        lower = max(lower, float(apart.max()))
        yield lower, upper
        pair = [worst, int(partner[worst])]
        lower = max(lower, _longest_between_corners(routes, cells[pair], centres[pair]))
        yield lower, upper
        open_ = farthest > lower * (1 + TIGHTNESS)
        large = open_ & (radii > lower * TIGHTNESS / 2)
        if not large.any():
            return
        dropped = max(dropped, float(farthest[~open_].max(initial=0)))
        cells = np.concatenate([cells[open_ & ~large], _divided(cells[large], 2)])


def detour(geometries: BaseGeometry | Geometries) -> Floats:
    """For each polygon, the most by which a path in it is longer than the straight line.

    A path can follow each dent in the outer ring, and the shorter side of each hole, that is in its way.
    """
    outer = shapely.length(shapely.get_exterior_ring(geometries))
    dents = np.maximum(outer - shapely.length(shapely.convex_hull(geometries)), 0)
    return np.asarray(dents + (shapely.length(geometries) - outer) / 2)


def _divided(cells: Geometries, across: int) -> Geometries:
    """The connected parts of each cell in a grid of `across` x `across` squares over it."""
    low, high = (as_complex(corner) for corner in shapely.bounds(cells).reshape(-1, 2, 2).swapaxes(0, 1))
    side = (np.maximum((high - low).real, (high - low).imag) * (1 + 3 * _OFF_MIDDLE) / across)[:, None]
    start = low[:, None] - side * _OFF_MIDDLE * (1 + 1j)
    steps = (np.arange(across) + 1j * np.arange(across)[:, None]).ravel()
    low, high = start + side * steps, start + side * (steps + 1 + 1j)
    squares = shapely.box(low.real, low.imag, high.real, high.imag)
    return np.array(polygons(shapely.intersection(cells[:, None], squares).ravel()))


def _centres_and_radii(cells: Geometries) -> tuple[Points, Floats]:
    """An inner point of each cell, and a length within which paths from it reach the whole cell."""
    middles = shapely.centroid(cells)
    outside = ~shapely.contains_xy(cells, shapely.get_coordinates(middles))
    middles[outside] = shapely.point_on_surface(cells[outside])
    centres = as_complex(shapely.get_coordinates(middles))
    corners, cell = shapely.get_coordinates(cells, return_index=True)
    first = np.searchsorted(cell, np.arange(len(cells)))
    straight = np.maximum.reduceat(np.abs(as_complex(corners) - centres[cell]), first)
    return centres, np.minimum(straight + detour(cells), shapely.length(cells) / 2)


def _farthest(routes: Routes, centres: Points, radii: Floats, floor: float) -> tuple[Floats, Indices, Floats]:
    """For each cell: a bound on its distance to any other, that other, and a least distance of their centres.

    Whether two centres see each other is asked only where it can lower a bound that is over `floor`.
    """
    lengths, rows = routes.bent_lengths(centres), np.arange(len(centres))
    np.fill_diagonal(lengths, 0)
    bounds = lengths + radii + radii[:, None]
    over = np.flatnonzero(bounds.max(axis=1) > floor)
    mistaken = over[routes.clear(centres[over], centres[bounds[over].argmax(axis=1)])]
    row, other = np.nonzero(bounds[mistaken] > floor)
    row = mistaken[row]
    clear = routes.clear(centres[row], centres[other])
    row, other = row[clear], other[clear]
    bounds[row, other] = np.abs(centres[row] - centres[other]) + radii[row] + radii[other]
    partner = bounds.argmax(axis=1)
    farthest = bounds[rows, partner]
    return farthest, partner, np.where(farthest > floor, farthest - radii - radii[partner], 0)


def _longest_between_corners(routes: Routes, cells: Geometries, centres: Points) -> float:
    """The longest path between some outer corners of the cells."""
    chosen = []
    for cell, centre in zip(cells, centres, strict=True):
        corners = as_complex(shapely.get_coordinates(cell))
        outer = corners[np.unique((corners * _DIRECTIONS[:, None]).real.argmax(axis=1))]
        chosen.append(outer + _INSIDE * (centre - outer))
    points = np.concatenate(chosen)
    points = points[shapely.contains_xy(routes.polygon, as_pairs(points))]
    a, b = np.triu_indices(len(points), 1)
    bent = routes.bent_lengths(points)[a, b]
    lengths = np.where(routes.clear(points[a], points[b]), np.abs(points[a] - points[b]), bent)
    return float(lengths[np.isfinite(lengths)].max(initial=0))
