"""Where one piece, or the prime tower, lies on a bed."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon, affinity
from shapely.geometry.base import BaseGeometry

from ..basics.errors import PartitionError
from ..basics.tolerances import FIT
from ..bounds import Bound, Placement
from ..bounds.box import Box
from ..geometry.angles import best_angle
from ..geometry.calipers import Hull
from ..geometry.parts import Floats, rectangle
from .centred_bed import QUARTERS, box_middles, centred_placement


def place_on_bed(piece: BaseGeometry, bound: Bound | None, middle: complex = 0j) -> Placement:
    """How to lay the piece on the bound's bed, which lies about the origin.

    Slicers move the middle of a file's bounding box to the `middle` of the bed, so the piece is put
    there if any turn allows it. It is turned no more than it must be: not at all, by quarter
    turns, square to the bed, and only then to the angle that leaves the most room.

    >>> from small_pieces.engine import RotatedBox
    >>> math.degrees(place_on_bed(shapely.box(0, 0, 100, 240), RotatedBox(250, 210)).angle)
    90.0
    """
    if bound is not None and not middle and _is_plainly_held(piece, bound):
        return Bound.place(bound, piece)
    hull = Hull(piece)
    if bound is None:
        return centred_placement(hull, 0.0, middle)

    def overhang(turns: Floats) -> Floats:
        return bound.overhang(hull, turns, middle - box_middles(hull, turns))

    def first_that_fits(turns: Floats) -> float | None:
        return next(iter(turns[overhang(turns) <= FIT * min(bound.cell) / 2].tolist()), None)

    turn = first_that_fits(QUARTERS if bound.turns_freely else np.zeros(1))
    if turn is None and bound.turns_freely:
        turn = first_that_fits(QUARTERS - _direction(piece))
        if turn is None and not isinstance(bound, Box):  # A box's own placement is centred, and exact.
            turn = first_that_fits(np.array([best_angle(overhang)]))
    return bound.place(piece) if turn is None else centred_placement(hull, turn, middle)


def tower_corner(bed: Polygon, keep_out: Sequence[Polygon], side: float) -> Polygon:
    """A free square at the back of a convex bed, as far as it can be from the excluded areas.

    Across from them, one turn of a piece clears both.
    """
    square = rectangle(side, side)
    middles = shapely.intersection_all([affinity.translate(bed, *corner) for corner in square])
    for area in keep_out:
        middles -= area.envelope.buffer(side / 2, join_style="mitre")
    if middles.is_empty:
        raise PartitionError("The prime tower does not fit the bed. Make it smaller, or turn it off.")
    is_left = sum(area.centroid.x - bed.centroid.x for area in keep_out) >= 0
    corners = shapely.get_coordinates(middles)
    return Polygon(square + corners[(corners @ [-1 if is_left else 1, 1]).argmax()])


def _is_plainly_held(piece: BaseGeometry, bound: Bound) -> bool:
    """Whether a rectangular bed holds the piece as it lies."""
    left, front, right, back = piece.bounds
    return isinstance(bound, Box) and right - left <= bound.width and back - front <= bound.height


def _direction(piece: BaseGeometry) -> float:
    """The angle of a side of the smallest rectangle round the piece, below a quarter turn."""
    corners = shapely.get_coordinates(shapely.oriented_envelope(piece))
    return math.atan2(*(corners[1] - corners[0])[::-1]) % (math.pi / 2)
