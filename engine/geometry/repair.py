"""Turns what a caller passes as a shape into a valid one."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from ..basics.errors import PartitionError
from ..basics.limits import MAX_COORDINATE, MIN_SIZE, refuse_too_many_corners
from ..basics.tolerances import NOTICEABLE_REPAIR
from .filling import fill_rings, joined
from .parts import Flags, Geometries


@dataclass(frozen=True)
class Repaired:
    """A valid shape, and what the user should know about how it was mended."""

    shape: MultiPolygon
    warnings: tuple[str, ...] = ()


def repair(geometry: BaseGeometry) -> Repaired:
    """The region that the geometry outlines, as valid islands.

    A ring holds all that it winds around. Holes are taken out of their own polygon, and polygons that
    overlap are joined. A hole that lies wholly outside its polygon is an island.

    >>> repair(Polygon([(0, 0), (2, 2), (2, 0), (0, 2)])).shape.area
    2.0
    """
    _refuse_unusable(geometry)
    given = _polygon_parts(shapely.force_2d(geometry))
    shape = shapely.multipolygons(given) if len(given) else MultiPolygon()
    islands, sound = given, shape.is_valid
    if not sound:
        shape = joined([_mended(polygon) for polygon in given])
        islands = shapely.get_parts(shape)
    if not (wide := _wider_than_rounding(islands)).any():
        raise PartitionError("The shape has no area. Use a closed outline that encloses something.")
    shape = shapely.remove_repeated_points(shape if wide.all() else shapely.multipolygons(islands[wide]))
    return Repaired(shape, () if sound else _warnings(float(shapely.area(given).sum()), shape.area))


def _refuse_unusable(geometry: BaseGeometry) -> None:
    if not isinstance(geometry, BaseGeometry):
        raise PartitionError(
            f"The shape is a {type(geometry).__name__}. Pass a shapely Polygon or MultiPolygon."
        )
    refuse_too_many_corners(shapely.get_num_coordinates(geometry))
    points = shapely.get_coordinates(geometry)
    if not np.isfinite(points).all():
        raise PartitionError(
            "The shape has a corner that is not a finite number. Remove or move that corner."
        )
    if len(points) and (np.abs(points).max() > MAX_COORDINATE or 0 < np.ptp(points, axis=0).max() < MIN_SIZE):
        raise PartitionError(
            f"The shape lies outside the range of {MIN_SIZE:g} to {MAX_COORDINATE:g}. Use another unit."
        )


def _polygon_parts(geometry: BaseGeometry) -> Geometries:
    """Unlike `polygons`, this keeps a figure of eight, whose lobes add up to no area."""
    parts = shapely.get_parts(geometry)
    while (shapely.get_type_id(parts) > shapely.GeometryType.POLYGON).any():
        parts = shapely.get_parts(parts)
    return np.asarray(
        parts[(shapely.get_type_id(parts) == shapely.GeometryType.POLYGON) & ~shapely.is_empty(parts)]
    )


def _mended(polygon: Polygon) -> BaseGeometry:
    if polygon.is_valid:
        return polygon
    outer, *holes = (fill_rings([shapely.get_coordinates(ring)[:-1]]) for ring in shapely.get_rings(polygon))
    shapely.prepare(outer)
    astray = [hole for hole in holes if not outer.intersects(hole)]
    return joined([outer.difference(joined(holes)), *astray])


def _wider_than_rounding(islands: Geometries) -> Flags:
    """Corners along one line enclose a little area once they are rounded."""
    spacings = np.spacing(np.abs(shapely.bounds(islands).reshape(-1, 4)).max(axis=1))
    return np.asarray(shapely.area(islands) > shapely.length(islands) * spacings)


def _warnings(before: float, after: float) -> tuple[str, ...]:
    if abs(after - before) <= NOTICEABLE_REPAIR * after:
        return ()
    return (
        f"The outline crossed or overlapped itself. Repairing it changed its area from {before:.6g} to "
        f"{after:.6g}: check the result.",
    )
