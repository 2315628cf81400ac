"""Overlays of lines in which what meets but for rounding meets exactly."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..geometry.parts import Floats, Indices, as_complex, number_points, polygons

Geometries = Sequence[BaseGeometry] | NDArray[Any]


def faces(lines: Geometries, tolerance: float) -> NDArray[Any]:
    """The bounded faces of the overlay. Neighbours share their corners exactly."""
    points, line = snapped(lines, tolerance)
    network = shapely.union_all(shapely.linestrings(points, indices=line))
    return shapely.get_parts(shapely.polygonize([network]))


def lobes(parts: Geometries) -> list[Polygon]:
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


def snapped(lines: Geometries, tolerance: float) -> tuple[Floats, Indices]:
    """The corners of the lines and the line of each, once every line runs through the corners near it.

    Corners that almost coincide become the one that comes first.
    """
    given, line = shapely.get_coordinates(lines, return_index=True)
    distinct, index = number_points(given)
    points = as_complex(distinct)
    starts = np.flatnonzero(line[:-1] == line[1:])
    a, b = index[starts], index[starts + 1]
    low, high = np.minimum(distinct[a], distinct[b]), np.maximum(distinct[a], distinct[b])
    boxes = shapely.box(*(low - tolerance).T, *(high + tolerance).T)
    edge, near = shapely.STRtree(shapely.points(distinct)).query(boxes)
    a, b = a[edge], b[edge]

    at_start, at_end = (np.abs(points[near] - points[end]) <= tolerance for end in (a, b))
    first = np.unique(index, return_index=True)[1]
    for end, close in ((a, at_start), (b, at_end)):
        np.minimum.at(first, end[close], first[near[close]])

    lengths = np.maximum(np.abs(points[b] - points[a]), tolerance)
    local = (points[near] - points[a]) * (points[b] - points[a]).conj() / lengths
    on = (np.abs(local.imag) <= tolerance) & (local.real > 0) & (local.real < lengths) & ~at_start & ~at_end
    after = np.concatenate([np.arange(len(given)), starts[edge[on]]])
    order = np.lexsort((np.concatenate([np.zeros(len(given)), local.real[on]]), after))
    return given[first[np.concatenate([index, near[on]])[order]]], line[after[order]]
