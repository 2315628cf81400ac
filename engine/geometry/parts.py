"""Taking geometries apart and putting them together."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..basics.tolerances import FIT

Floats = NDArray[np.floating[Any]]
Indices = NDArray[np.signedinteger[Any]]
Flags = NDArray[np.bool_]
Geometries = NDArray[np.object_]
Points = NDArray[np.complexfloating[Any, Any]]

_MANY_EDGES = 5_000


def as_complex(pairs: Floats) -> Points:
    """Rows of x and y as complex numbers, which turn and measure in one operation."""
    return np.asarray(pairs[..., 0] + 1j * pairs[..., 1])


def as_pairs(points: Points) -> Floats:
    """Complex numbers as rows of x and y."""
    return np.ascontiguousarray(points, dtype=complex).view(float).reshape(*points.shape, 2)


def polygons(geometry: BaseGeometry | Sequence[BaseGeometry] | NDArray[Any]) -> list[Polygon]:
    """The polygons of positive area in one geometry or many, however they are nested."""
    parts = shapely.get_parts(geometry)
    while (shapely.get_type_id(parts) > shapely.GeometryType.POLYGON).any():
        parts = shapely.get_parts(parts)
    return list(parts[shapely.area(parts) > 0])


def split(shape: BaseGeometry, lines: Sequence[BaseGeometry] | NDArray[Any]) -> list[Polygon]:
    """The faces that the lines cut the shape into. Neighbours share their corners exactly."""
    if not len(lines):
        return polygons(shape)
    network = shapely.union(shapely.boundary(shape), shapely.multilinestrings(lines))
    faces = shapely.get_parts(shapely.polygonize([network]))
    shapely.prepare(shape)
    inside = faces[shapely.intersects(shape, shapely.point_on_surface(faces))]
    if abs(shapely.area(inside).sum() - shape.area) > FIT * shape.area:  # a line retraced the outline
        inside = faces[shapely.intersects(shape, inner_points(faces))]
    return polygons(inside)


def inner_points(faces: Geometries) -> Geometries:
    """A point well inside each face. The usual one may lie in a hair that rounding left on its outline."""
    points = shapely.point_on_surface(faces)
    hairs = FIT * shapely.length(faces)
    for index in np.flatnonzero(shapely.dwithin(shapely.boundary(faces), points, hairs)):
        if not (core := faces[index].buffer(-hairs[index])).is_empty:
            points[index] = core.point_on_surface()
    return np.asarray(points)


def edges(geometries: BaseGeometry | Sequence[BaseGeometry] | NDArray[Any]) -> tuple[Floats, Floats, Indices]:
    """Every edge of some polygons: its start, its end and the index of its polygon."""
    rings, owner = shapely.get_rings(shapely.get_parts(geometries), return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    within = ring[:-1] == ring[1:]
    return points[:-1][within], points[1:][within], owner[ring[:-1][within]]


def number_points(points: Floats) -> tuple[Floats, Indices]:
    """The distinct points, and the index among them of each given point."""
    distinct, index = np.unique(as_complex(points), return_inverse=True)
    return as_pairs(distinct), index


def edge_keys(starts: Floats, ends: Floats) -> tuple[Floats, Indices]:
    """The distinct points, and a key for each edge that is the same whichever way it runs.

    Divided by the number of points, a key gives the edge's two points as quotient and remainder.
    """
    points, index = number_points(np.concatenate([starts, ends]))
    low, high = np.sort(index.reshape(2, -1), axis=0).astype(np.int64)
    return points, low * len(points) + high


def twin_edges(starts: Floats, ends: Floats) -> tuple[Indices, Indices]:
    """The edges that occur twice: the index of the first of each pair, and that of the second."""
    some = np.arange(len(starts))
    if len(some) > _MANY_EDGES:  # Most have no twin. Sorting one number for each tells that quickly.
        middles = (starts + ends)[:, 0] + np.pi * (starts + ends)[:, 1]
        order = np.argsort(middles)
        same = np.flatnonzero(np.diff(middles[order]) == 0)
        some = np.union1d(order[same], order[same + 1])
    _, keys = edge_keys(starts[some], ends[some])
    order = np.argsort(keys, kind="stable")
    twins = np.flatnonzero(np.diff(keys[order]) == 0)
    return some[order[twins]], some[order[twins + 1]]


def shared_lengths(faces: Sequence[Polygon]) -> dict[tuple[int, int], float]:
    """For each pair i < j of faces that share edges exactly, the length that they share."""
    starts, ends, owner = edges(faces)
    first, second = twin_edges(starts, ends)
    lengths = np.hypot(*(ends[first] - starts[first]).T)
    shared: dict[tuple[int, int], float] = {}
    for i, j, length in zip(owner[first].tolist(), owner[second].tolist(), lengths.tolist(), strict=True):
        if i != j and length > 0:
            shared[i, j] = shared.get((i, j), 0.0) + length
    return shared


def turned(points: Floats, angle: float) -> Floats:
    """The points turned counterclockwise about the origin."""
    cos, sin = np.cos(angle), np.sin(angle)
    return np.asarray(points @ np.array([[cos, sin], [-sin, cos]]))


def regular_polygon(corners: int, radius: float) -> Floats:
    """Corners on a circle about the origin, counterclockwise from the top."""
    angles = np.pi / 2 + 2 * np.pi * np.arange(corners) / corners
    return np.asarray(radius * np.column_stack([np.cos(angles), np.sin(angles)]))


def rectangle(width: float, height: float) -> Floats:
    """The corners of a rectangle about the origin, counterclockwise from the lower right."""
    return np.asarray(np.array([(1, -1), (1, 1), (-1, 1), (-1, -1)]) * (width / 2, height / 2))


def spacing(geometry: BaseGeometry) -> float:
    """The gap between neighbouring floats at the geometry's largest coordinate."""
    return float(np.spacing(np.abs(geometry.bounds).max()))


def ranges(starts: Indices, counts: Indices) -> Indices:
    """`counts[i]` integers from each `starts[i]`, in one array."""
    ends = np.cumsum(counts)
    return np.asarray(np.repeat(starts - ends + counts, counts) + np.arange(ends[-1] if len(ends) else 0))
