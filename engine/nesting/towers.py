"""Finds room on a bed for the slicer's prime tower."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

import numpy as np
import shapely
from shapely import Polygon, affinity
from shapely.geometry.base import BaseGeometry

from ..geometry.parts import Floats, Geometries, edges, rectangle
from .bed import AnyBed, Bed

_DETAIL = 0.01  # of the tower's room: how roughly the bays and holes of pieces are followed
_BACK = (-0.01, 1.0)  # slicers put the tower at the back


def tower_room(pieces: Sequence[BaseGeometry], bed: AnyBed) -> Polygon | None:
    """A free square for the machine's prime tower and its brim, as far back as possible.

    The pieces are those of one bed, in the machine's coordinates. None if there is no room, or no tower.
    """
    return free_square(np.array(pieces, dtype=object), Bed(bed))


def free_square(pieces: Geometries, bed: Bed, towards: tuple[float, float] = _BACK) -> Polygon | None:
    """`tower_room`, as far as possible in the direction `towards`."""
    if not (side := bed.machine.tower_room):
        return None
    corners = rectangle(side, side) * (1 - 4 * bed.tolerance * bed.bound.span / side)  # exact fits work
    room = reduce(shapely.intersection, (affinity.translate(bed.outline, *corner) for corner in corners))
    room = reduce(shapely.difference, _hulls_met(bed.machine.keep_out, corners), room)
    middles = reduce(shapely.difference, _hulls_met(pieces, corners), room)
    if middles.is_empty and len(pieces):
        rough = shapely.simplify(pieces, _DETAIL * side)
        ends = np.stack(edges(rough)[:2], axis=1)[:, :, None] + corners * (1 + 2 * _DETAIL)
        bands = shapely.convex_hull(shapely.multipoints(ends.reshape(-1, 8, 2)))
        middles = room - shapely.union_all([*bands, *shapely.make_valid(rough)])
    if middles.is_empty:
        return None
    points = shapely.get_coordinates(middles)
    return Polygon(rectangle(side, side) + points[(points @ towards).argmax()])


def corner_square(bed: Bed) -> Polygon | None:
    """The tower's place while a bed is filled: the corner in which pieces gather, so centring frees more."""
    return free_square(np.zeros(0, dtype=object), bed, (-1, 1) if bed.long_axis == 0 else (-1, -1))


def _hulls_met(shapes: Sequence[BaseGeometry] | Geometries, corners: Floats) -> list[BaseGeometry]:
    """For each shape, the middles of the squares that meet its convex hull."""
    hulls = (shapely.get_coordinates(shape.convex_hull)[:, None] + corners for shape in shapes)
    return [shapely.linestrings(points.reshape(-1, 2)).convex_hull for points in hulls]
