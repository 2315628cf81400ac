"""Joins neighbouring pieces, and makes them share every corner along their seams."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon

from .parts import Geometries, as_complex, polygons


def merged(pieces: Sequence[Polygon]) -> Polygon | None:
    """The union of neighbours, if it is one polygon."""
    parts = polygons(shapely.union_all(pieces))
    return parts[0] if len(parts) == 1 else None


def noded(pieces: Sequence[Polygon], changed: Sequence[int] | None = None) -> list[Polygon]:
    """The pieces, with a corner added wherever a changed one has a corner inside a neighbour's edge."""
    result = np.array(pieces, dtype=object)
    points = shapely.get_coordinates(result if changed is None else result[list(changed)])
    near = 64 * float(np.spacing(np.abs(points).max()))
    if changed is not None:
        some = list(changed)
        result[some] = _welded(result[some], np.delete(result, some), near)
        points = shapely.get_coordinates(result[some])
    path = as_complex(points)
    distinct, uses = np.unique(path, return_counts=True)
    # The end of a cut is a corner of both its sides. Once they are joined again, it is a flat corner.
    chords = path[2:] - path[:-2]
    flat = np.abs(((path[1:-1] - path[:-2]) * chords.conj()).imag) <= near * np.abs(chords)
    shared = np.union1d(distinct[uses > 1], path[1:-1][flat])
    corners = shapely.points(shared.real, shared.imag)
    owners, found = shapely.STRtree(corners).query(result, "dwithin", near)
    for owner in np.unique(owners):
        own = as_complex(shapely.get_coordinates(result[owner]))
        touched = found[owners == owner]
        touched = touched[~np.isin(shared[touched], own)]
        missing = [index for index in touched if np.abs(own - shared[index]).min() > near]
        if (
            missing
            and (snapped := shapely.snap(result[owner], shapely.multipoints(corners[missing]), near)).is_valid
        ):
            result[owner] = snapped
    return list(result)


def _welded(pieces: Geometries, others: Geometries, near: float) -> Geometries:
    """The pieces, with each corner that only rounding parts from one of the others' moved onto it."""
    points = shapely.get_coordinates(pieces)
    reach = shapely.box(*points.min(axis=0) - near, *points.max(axis=0) + near)
    targets = np.unique(as_complex(shapely.get_coordinates(others[shapely.intersects(others, reach)])))
    corners = as_complex(points)
    first, last = np.searchsorted(targets.real, [corners.real - near, corners.real + near])
    for index in np.flatnonzero((first < last) & ~np.isin(corners, targets)):
        column = targets[first[index] : last[index]]
        if (gaps := np.abs(column - corners[index])).min() <= near:
            points[index] = column[gaps.argmin()].real, column[gaps.argmin()].imag
    if np.array_equal(points, shapely.get_coordinates(pieces)):
        return pieces
    welded = shapely.set_coordinates(pieces.copy(), points)  # A ring may collapse, which only this survives.
    return np.asarray(shapely.remove_repeated_points(welded)) if shapely.is_valid(welded).all() else pieces
