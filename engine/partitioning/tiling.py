"""Measures how far some pieces are from tiling a shape.

The pieces' edges, with the shape's reversed, wind round each point as often as it is covered too
often. Edges that run both ways cancel, so only the few that a seam divides need an overlay.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..basics.steps import Pauses
from ..geometry.graph import components
from ..geometry.parts import Floats, Geometries, Indices, Points, as_complex, as_pairs, edges
from ..geometry.portions import for_each

_SORTED, _OVERLAID = 150_000, 2_000  # edges in one step
_ASLANT = np.exp(1j)  # a direction in which the middles of different edges are unlikely to be equally far


def misfit_steps(
    shape: BaseGeometry, pieces: Sequence[Polygon], allowed: float
) -> Pauses[tuple[float, float]]:
    """The area of the shape that valid pieces cover twice, and the area that they miss or have outside it.

    Where the two together are within `allowed`, they may be overstated.
    """
    of_shape = yield from for_each(_directed_edges, shapely.get_parts(shape))
    yield
    of_pieces = yield from for_each(_directed_edges, pieces)
    left = yield from _uncancelled(np.concatenate([of_pieces, of_shape[:, ::-1]]))
    if not len(left):
        return 0.0, 0.0
    # Edges that hang together make closed loops, so measuring such groups apart can only give more.
    most = 0.0
    for group in _groups(left):
        yield
        _, areas, windings = _faces(group)
        most += float(areas @ np.abs(windings))
    if most <= allowed:
        return 0.0, most
    points, areas, windings = _faces(left)
    doubled = (windings > 0) & shapely.intersects_xy(shape, *points.T)
    excess = areas * np.abs(windings)
    return float(excess[doubled].sum()), float(excess[~doubled].sum())


def _directed_edges(polygons: Geometries) -> Points:
    """The start and end (n, 2) of each edge, with the material on its left."""
    starts, ends, _ = edges(shapely.orient_polygons(polygons))
    return np.column_stack([as_complex(starts), as_complex(ends)])


def _uncancelled(sides: Points) -> Pauses[Points]:
    """The edges (n, 2) less pairs that are each other's reverse. A pair that is overlooked does no harm."""
    keys = ((sides[:, 0] + sides[:, 1]) * _ASLANT).real.copy()
    count, kept = len(sides) // _SORTED + 1, np.ones(len(sides), dtype=bool)
    share = keys.view(np.uint64) // np.uint64(2**20) % np.uint64(count)  # The last bits are often zero.
    for number in range(count):
        yield
        some = np.flatnonzero(share == number)
        order = some[np.argsort(keys[some])]
        ordered = sides[order]
        twin = (ordered[:-1, 0] == ordered[1:, 1]) & (ordered[:-1, 1] == ordered[1:, 0])
        twin[1:] &= ~twin[:-1]
        kept[order[:-1][twin]] = kept[order[1:][twin]] = False
    return sides[kept & (sides[:, 0] != sides[:, 1])]


def _groups(sides: Points) -> list[Points]:
    """The edges in groups that share no corner."""
    if len(sides) <= _OVERLAID:
        return [sides]
    corners, index = np.unique(sides, return_inverse=True)
    first, second = index.reshape(-1, 2).T
    root = components(len(corners), first, second)[first]
    order = np.argsort(root)
    starts = np.unique(root[order].searchsorted(root[order[::_OVERLAID]]))
    return np.split(sides[order], starts[1:])


def _faces(sides: Points) -> tuple[Floats, Floats, Indices]:
    """For each face that closed loops of edges enclose: a point in it, its area, and its winding number."""
    lines = shapely.linestrings(as_pairs(sides))
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all(lines)]))
    points = shapely.get_coordinates(shapely.point_on_surface(faces))
    x, y = points.T
    face, edge = shapely.STRtree(lines).query(shapely.box(x, y, sides.real.max(), y))
    start, end = (sides[edge] - as_complex(points)[face, None]).T
    turn, rises = np.sign((start.conj() * end).imag), (end.imag > 0).astype(int) - (start.imag > 0)
    return points, shapely.area(faces), np.bincount(face, rises * (turn == rises), len(faces)).astype(int)
