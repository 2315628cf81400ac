"""Turns a piece to the angle at which it fits its bed."""

from __future__ import annotations

import math

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..basics.tolerances import FIT
from ..bounds import Bound
from ..bounds.base import Placement
from ..geometry.parts import turned


def place_on_bed(piece: BaseGeometry, bound: Bound | None) -> Placement:
    """How to lay the piece in the middle of the bound's bed, which lies about the origin.

    It is turned no more than it must be: not at all, by a quarter turn, square to the bed,
    and only then to the angle that leaves the most room.

    >>> from small_pieces.engine import RotatedBox
    >>> math.degrees(place_on_bed(shapely.box(0, 0, 100, 240), RotatedBox(250, 210)).angle)
    90.0
    """
    hull = piece.convex_hull
    if bound is None or (bed := bound.bed()) is None:
        return _centred(hull, 0.0)
    bed = shapely.transform(bed, lambda points: points * (1 + FIT))
    fitting = bound.place(hull)
    for angle in _plain_angles(hull) if bound.turns_freely and fitting.angle else ():
        if bed.covers((plain := _centred(hull, angle)).apply(hull)):
            return plain
    return fitting


def _plain_angles(hull: BaseGeometry) -> list[float]:
    corners = shapely.get_coordinates(shapely.oriented_envelope(hull))
    along = math.atan2(*(corners[1] - corners[0])[::-1]) % (math.pi / 2)
    return [0.0, math.pi / 2, -along, math.pi / 2 - along]


def _centred(hull: BaseGeometry, angle: float) -> Placement:
    points = shapely.get_coordinates(hull)
    laid = turned(points - points[0], angle)
    x, y = (points[0] + turned((np.min(laid, axis=0) + np.max(laid, axis=0)) / 2, -angle)).tolist()
    return Placement(angle, (x, y))
