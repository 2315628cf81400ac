"""A mark, and moving geometry that was drawn."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..geometry.parts import Floats, Geometries


@dataclass(frozen=True)
class Mark:
    """The lines, or the filled areas, of one colour on one layer."""

    layer: str
    """The name that the drawing gave it. Empty where it had none."""
    colour: str
    """As "#rrggbb"."""
    geometry: BaseGeometry
    """Lines or valid polygons, never both."""
    cuts: bool = False
    """Whether its lines go right through the material, as the slits of a living hinge do."""

    @property
    def filled(self) -> bool:
        return bool(shapely.get_dimensions(self.geometry) == 2)


def transformed(marks: Iterable[Mark], move: Callable[[Floats], Floats]) -> tuple[Mark, ...]:
    """The marks with every point moved. `move` takes and returns rows of x and y.

    >>> line = Mark("Score", "#0000ff", shapely.LineString([(0, 0), (3, 0)]))
    >>> transformed([line], lambda points: points * 2)[0].geometry.length
    6.0
    """
    return tuple(replace(mark, geometry=moved(mark.geometry, move)) for mark in marks)


def parts_of(geometry: BaseGeometry | Sequence[BaseGeometry] | Geometries, dimensions: int) -> Geometries:
    """The single lines (1) or polygons (2) in one geometry or many, without those that are empty."""
    parts = shapely.get_parts(geometry)
    while (shapely.get_type_id(parts) > shapely.GeometryType.POLYGON).any():
        parts = shapely.get_parts(parts)
    return np.asarray(parts[(shapely.get_dimensions(parts) == dimensions) & (shapely.length(parts) > 0)])


def moved(geometry: BaseGeometry, move: Callable[[Floats], Floats]) -> BaseGeometry:
    """The geometry with every point moved. Rounding can make rings cross, so polygons are mended."""
    result = shapely.transform(geometry, move)
    if shapely.get_dimensions(result) < 2 or result.is_valid:
        return result
    return shapely.make_valid(result, method="structure", keep_collapsed=False)
