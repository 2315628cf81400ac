"""Cuts a shape along the seams that the user drew. The search then cuts each part on its own."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import LineString, MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from ..geometry.parts import Flags, Geometries, inner_points, polygons
from .clusters import as_array
from .faces import absorbed, seam_segments
from .line_ends import extended

# Of the shape's size.
_NEAR_MISS = 0.005  # a line that stops this short of the outline or of another line is led on to it
_HAIR = 1e-5  # a thinner face lies between a line and the outline that it was drawn along
_TAIL = 0.02  # a line may run on this far past its last crossing without a warning


@dataclass(frozen=True, eq=False)
class Parted:
    """The parts of a shape. Neighbours share their corners exactly."""

    parts: list[Polygon]
    slits: list[BaseGeometry | None]
    """By part, the lines that have it on both sides, as one across a ring has."""
    idle: int = 0
    """The lines that part nothing."""
    unfinished: int = 0
    """The other lines that end far inside a part."""


def parted(shape: MultiPolygon, drawn: Sequence[LineString]) -> Parted:
    """The islands of the shape, cut along the lines."""
    islands = as_array(shape.geoms)
    if not drawn:
        return Parted(list(islands), [None] * len(islands))
    size = float(np.ptp(np.reshape(shape.bounds, (2, 2)), axis=0).max())
    paths = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(drawn)))
    dots = int((shapely.length(drawn) == 0).sum())
    lines = extended(paths, shape, _NEAR_MISS * size)
    met = np.zeros(len(islands), dtype=bool)
    met[shapely.STRtree(islands).query(lines, "intersects")[1]] = True
    if not met.any():
        return Parted(list(islands), [None] * len(islands), idle=dots + len(lines))
    parts, slits, tails = _cut(shapely.multipolygons(islands[met]), lines, _HAIR * size)
    useful = _run_along(lines, np.concatenate([seam_segments(parts)[0], slits]), _HAIR * size)
    unfinished = useful & _run_along(lines, tails[shapely.length(tails) > _TAIL * size], _HAIR * size)
    slit, part = shapely.STRtree(parts).query(_middles(slits), "intersects")
    own = [shapely.multilinestrings(slits[slit[part == i]]) if i in part else None for i in range(len(parts))]
    whole = list(islands[~met])
    return Parted(
        parts + whole, own + [None] * len(whole), dots + int((~useful).sum()), int(unfinished.sum())
    )


def _cut(shape: MultiPolygon, lines: Geometries, hair: float) -> tuple[list[Polygon], Geometries, Geometries]:
    """The faces, the lines that have one face on both sides, and those that end inside a face."""
    network = shapely.union(shape.boundary, shapely.union_all(lines))
    rings, slits, tails, _ = map(shapely.get_parts, shapely.polygonize_full([network]))
    shapely.prepare(shape)
    faces = polygons(rings[shapely.intersects(shape, inner_points(rings))])
    hairs = np.flatnonzero(2 * shapely.area(faces) < hair * shapely.length(faces))
    slits, tails = (some[shapely.contains(shape, _middles(some))] for some in (slits, tails))
    return absorbed(faces, hairs.tolist()), slits, tails


def _run_along(lines: Geometries, stretches: Geometries, hair: float) -> Flags:
    """By line, whether one of the stretches is a part of it."""
    found = shapely.STRtree(lines).query(_middles(stretches), "dwithin", hair)[1]
    return np.bincount(found, minlength=len(lines)) > 0


def _middles(lines: Geometries) -> Geometries:
    return np.asarray(shapely.line_interpolate_point(lines, 0.5, normalized=True))
