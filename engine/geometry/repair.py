"""Turns what a caller passes as a shape into a valid one."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from ..errors import PartitionError
from .parts import polygons


@dataclass(frozen=True)
class Repaired:
    """A valid shape, and what the user should know about how it was mended."""

    shape: MultiPolygon
    warnings: tuple[str, ...] = ()


def repair(geometry: BaseGeometry) -> Repaired:
    """The region that the geometry outlines, as valid islands."""
    if not isinstance(geometry, BaseGeometry):
        raise PartitionError(
            f"The shape is a {type(geometry).__name__}. Pass a shapely Polygon or MultiPolygon."
        )
    if not np.isfinite(shapely.get_coordinates(geometry)).all():
        raise PartitionError(
            "The shape has a corner that is not a finite number. Remove or move that corner."
        )
    geometry = shapely.force_2d(geometry)
    if not geometry.is_valid or geometry.geom_type == "GeometryCollection":
        geometry = shapely.union_all(polygons(shapely.make_valid(geometry, method="structure")))
    islands = polygons(geometry)
    if not islands:
        raise PartitionError("The shape has no area. Use a closed outline that encloses something.")
    return Repaired(MultiPolygon(islands))
