"""Overlays of lines in which what meets but for rounding meets exactly."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..geometry.parts import Floats, Geometries, Indices, as_complex, number_points, polygons

Shapes = Sequence[BaseGeometry] | Geometries


def faces(lines: Shapes, tolerance: float) -> Geometries:
    """The bounded faces of the overlay. Neighbours share their corners exactly."""
    points, line = snapped(lines, tolerance)
    network = shapely.union_all(shapely.linestrings(points, indices=line))
    return shapely.get_parts(shapely.polygonize([network]))


def lobes(parts: Shapes) -> list[Polygon]:
    """The solid pieces that some faces of one overlay make up."""
    return list(parts) if len(parts) < 2 else polygons(shapely.union_all(parts))


def conformed(pieces: Sequence[Polygon], tolerance: float) -> list[Polygon]:
    """The pieces, each with a corner wherever another has one on its edge."""
    if not pieces:
        return []
    rings, piece = shapely.get_rings(pieces, return_index=True)
    points, ring = snapped(rings, tolerance)
    joined = shapely.polygons(shapely.linearrings(points, indices=ring), indices=piece)
    # A piece with a neck thinner than the tolerance would touch itself.
    return list(np.where(shapely.is_valid(joined), joined, pieces))


def snapped(lines: Shapes, tolerance: float) -> tuple[Floats, Indices]:
    """The lines, each with the corners near it added: n x 2 coordinates, and the n indices of their lines.

    Corners that almost coincide become the one that comes first.
    """
    given, line = shapely.get_coordinates(lines, return_index=True)  # corners x 2, corners
    distinct, index = number_points(given)  # points x 2, and the point of each corner
    starts = np.flatnonzero(line[:-1] == line[1:])  # the first corner of each edge
    ends = given[np.array([starts, starts + 1])]  # 2 x edges x 2
    boxes = shapely.box(*(ends.min(axis=0) - tolerance).T, *(ends.max(axis=0) + tolerance).T)

    # From here on, arrays have an entry for each pair of an edge from a to b and a point near it.
    edge, near = shapely.STRtree(shapely.points(distinct)).query(boxes)
    points, a, b = as_complex(distinct), index[starts][edge], index[starts + 1][edge]
    at_a, at_b = (np.abs(points[near] - points[end]) <= tolerance for end in (a, b))
    lengths = np.maximum(np.abs(points[b] - points[a]), tolerance)
    local = (points[near] - points[a]) * (points[b] - points[a]).conj() / lengths  # along + i across
    on = (np.abs(local.imag) <= tolerance) & (local.real > 0) & (local.real < lengths) & ~at_a & ~at_b

    first = np.unique(index, return_index=True)[1]  # for each point, the corner that stands for it
    for end, close in ((a, at_a), (b, at_b)):
        np.minimum.at(first, end[close], first[near[close]])
    after = np.concatenate([np.arange(len(given)), starts[edge[on]]])  # the given corners, then the added
    order = np.lexsort((np.concatenate([np.zeros(len(given)), local.real[on]]), after))
    return given[first[np.concatenate([index, near[on]])[order]]], line[after[order]]
