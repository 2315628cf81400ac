"""The guides as a caller gives them, checked and mended."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import shapely
from shapely import GeometryType, LineString, Polygon
from shapely.geometry.base import BaseGeometry

from ..basics import arguments
from ..basics.errors import PartitionError
from ..basics.limits import MAX_COORDINATE, MAX_CORNERS
from ..bounds import Bound
from ..geometry.parts import Floats, Geometries, polygons
from ..geometry.repair import repair

GuideShapes: TypeAlias = BaseGeometry | Iterable[BaseGeometry] | None

Room = Callable[[Sequence[Polygon], bool], Generator[Any, None, Bound | None]]
"""Takes an island's first cut, and whether that is sturdy. Returns a smaller bound if it is too tight."""


@dataclass(frozen=True, eq=False)
class Guides:
    """Where seams must not run, and where they must."""

    zones: tuple[Polygon, ...] = ()
    """Each is valid. They may overlap each other, and lie outside the shape."""
    seams: tuple[LineString, ...] = ()
    whole_holes: float | None = None
    """Holes up to this wide stay in one piece. None stands for the default rule."""
    hidden: tuple[Polygon, ...] = ()
    """Areas that something will cover. Seams run there where that costs no piece."""

    def moved(self, move: Callable[[Floats], Floats], scale: float) -> Guides:
        """The guides in other coordinates, in which lengths are `scale` times as large."""
        zones, seams, hidden = (
            shapely.transform(np.array(some, dtype=object), move)
            for some in (self.zones, self.seams, self.hidden)
        )
        return Guides(
            tuple(zones), tuple(seams), self.whole_holes and self.whole_holes * scale, tuple(hidden)
        )

    def refuse(self, method: str, remedy: str) -> None:
        """Raise if there is any guide, for a method that cannot follow one."""
        given = {
            "avoid zones": self.zones,
            "follow drawn seams": self.seams,
            "keep holes whole": self.whole_holes,
        }
        if wishes := [wish for wish, value in given.items() if value]:
            raise PartitionError(f"{method} cannot {' or '.join(wishes)}. {remedy}")


def checked_guides(
    avoid: GuideShapes, seams: GuideShapes, whole_holes: float | None, hidden: GuideShapes = None
) -> Guides:
    """The guides for the arguments of `partition`. An area that is given as a seam stands for its outline."""
    areas, lines = _parts(avoid, "zones to avoid"), _parts(seams, "drawn seams")
    if (shapely.get_type_id(areas) != GeometryType.POLYGON).any():
        raise PartitionError(
            "A zone to avoid is a line or a point. Close it into an area, or give it a width."
        )
    if (shapely.get_type_id(lines) == GeometryType.POINT).any():
        raise PartitionError("A drawn seam is a point. Draw a line across the shape.")
    closed = shapely.get_type_id(lines) == GeometryType.POLYGON
    paths = [*lines[~closed], *shapely.get_rings(lines[closed])]
    return Guides(
        tuple(_valid(areas)),
        tuple(LineString(path.coords) for path in paths),
        None if whole_holes is None else arguments.not_negative("width of whole holes", whole_holes),
        tuple(_valid(np.array(polygons(_parts(hidden, "hidden areas")), dtype=object))),
    )


def _parts(given: object, name: str) -> Geometries:
    """The single points, lines and polygons in a geometry or a list of them, without their heights."""
    items = [] if given is None else list(given) if isinstance(given, Iterable) else [given]
    if isinstance(given, str) or not all(isinstance(item, BaseGeometry) for item in items):
        raise PartitionError(f"The {name} are not geometry. Pass a shapely geometry, or a list of them.")
    parts = shapely.get_parts(np.array(items, dtype=object))
    while (shapely.get_type_id(parts) > GeometryType.POLYGON).any():
        parts = shapely.get_parts(parts)
    points = shapely.get_coordinates(parts)
    if len(points) > MAX_CORNERS:
        raise PartitionError(
            f"The {name} have more than the limit of {MAX_CORNERS:,} corners. Simplify them."
        )
    if not (np.abs(points) <= MAX_COORDINATE).all():
        raise PartitionError(
            f"The {name} have a corner that is not a finite number below {MAX_COORDINATE:g}. Move it."
        )
    return np.asarray(shapely.force_2d(parts[~shapely.is_empty(parts)]))


def _valid(areas: Geometries) -> list[Polygon]:
    """Invalid areas are mended. One that encloses nothing is left out, as no seam can enter it."""
    valid = shapely.is_valid(areas)
    mended: list[Polygon] = []
    for area in areas[~valid]:
        try:
            mended += repair(area).shape.geoms
        except PartitionError:  # the outline runs back along itself
            continue
    return polygons(areas[valid]) + mended
