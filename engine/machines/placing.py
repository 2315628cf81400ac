"""Turns one piece to the angle at which it fits its bed."""

from __future__ import annotations

import math

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..basics.tolerances import FIT
from ..bounds import Bound, Placement
from ..bounds.box import Box
from ..geometry.angles import best_angle
from ..geometry.calipers import Hull
from ..geometry.parts import Floats, Points

_QUARTERS = np.arange(4) * (math.pi / 2)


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

    def centred(turn: float) -> Placement:
        place = middle - _box_middles(hull, np.array([turn]))[0]
        centre = complex(*hull.origin) - place * np.exp(-1j * turn)
        return Placement(turn, (float(centre.real), float(centre.imag)))

    if bound is None:
        return centred(0.0)

    def overhang(turns: Floats) -> Floats:
        return bound.overhang(hull, turns, middle - _box_middles(hull, turns))

    def first_that_fits(turns: Floats) -> float | None:
        return next(iter(turns[overhang(turns) <= FIT * min(bound.cell) / 2].tolist()), None)

    turn = first_that_fits(_QUARTERS if bound.turns_freely else np.zeros(1))
    if turn is None and bound.turns_freely:
        turn = first_that_fits(_QUARTERS - _direction(piece))
        if turn is None and not isinstance(bound, Box):  # A box's own placement is centred, and exact.
            turn = first_that_fits(np.array([best_angle(overhang)]))
    return bound.place(piece) if turn is None else centred(turn)


def _is_plainly_held(piece: BaseGeometry, bound: Bound) -> bool:
    """Whether a rectangular bed holds the piece as it lies."""
    left, front, right, back = piece.bounds
    return isinstance(bound, Box) and right - left <= bound.width and back - front <= bound.height


def _direction(piece: BaseGeometry) -> float:
    """The angle of a side of the smallest rectangle round the piece, below a quarter turn."""
    corners = shapely.get_coordinates(shapely.oriented_envelope(piece))
    return math.atan2(*(corners[1] - corners[0])[::-1]) % (math.pi / 2)


def _box_middles(hull: Hull, turns: Floats) -> Points:
    """The middle of the hull's bounding box after each turn about its origin."""
    right, back, left, front = hull.support(_QUARTERS[:, None] - turns)
    return np.asarray((right - left + 1j * (back - front)) / 2)
