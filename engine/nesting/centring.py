"""Slicers move a file to the middle of the bed by its bounding box. A bed's pieces should still fit then."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..geometry.calipers import Hull
from .bed import QUARTERS, Bed, reach
from .layout import Spot, laid

_TURNS = np.concatenate([QUARTERS, np.radians([degrees for degrees in range(0, 360, 2) if degrees % 90])])
_MOST_CHECKS = 8  # of the turns that keep within the outline, this many are checked against excluded areas


def fits_centred(pieces: Sequence[BaseGeometry], spots: Sequence[Spot], bed: Bed) -> bool:
    """Whether the pieces of one bed still fit once they are centred together."""
    if bed.is_plain:
        return True
    hulls = laid(shapely.convex_hull(pieces), spots)
    shift = bed.machine.middle - shapely.total_bounds(hulls).reshape(2, 2).mean(axis=0)
    hulls = shapely.transform(hulls, lambda points: points + shift)
    return all(bed.machine.holds(hull, bed.tolerance) for hull in hulls[~bed.clearly_holds(hulls)])


def centrable(pieces: Sequence[BaseGeometry], spots: Sequence[Spot], bed: Bed) -> list[Spot] | None:
    """Spots at which one bed's pieces survive centring: these, or else all turned together and centred."""
    if fits_centred(pieces, spots, bed):
        return list(spots)
    if not bed.turns:
        return None
    hull, sides = Hull(shapely.geometrycollections(laid(shapely.convex_hull(pieces), spots))), bed.sides
    right, back, left, front = reach(hull, QUARTERS[:, None] - _TURNS)
    shifts = complex(*bed.machine.middle) - (right - left + 1j * (back - front)) / 2
    reaches = (
        reach(hull, sides.normals - _TURNS[:, None]) + (shifts[:, None] * np.exp(-1j * sides.normals)).real
    )
    for turn in np.flatnonzero((reaches <= sides.offsets + bed.rounding).all(axis=1))[:_MOST_CHECKS]:
        moved = [spot.then(float(_TURNS[turn]), shifts[turn]) for spot in spots]
        if fits_centred(pieces, moved, bed):
            return moved
    return None
