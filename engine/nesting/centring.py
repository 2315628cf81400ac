"""Slicers move a file to the middle of the bed by its bounding box, and add a prime tower if it has colours.

A bed's pieces should still fit then, and leave the tower room.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..geometry.calipers import Hull
from ..geometry.parts import Flags, Floats, Geometries
from ..machines.centred_bed import QUARTERS
from .bed import Bed, reach
from .forms import Form
from .layout import Spot, laid
from .towers import free_square

_TURNS = np.concatenate([QUARTERS, np.radians([degrees for degrees in range(0, 360, 2) if degrees % 90])])
_MOST_CHECKS = 8  # of the turns that keep within the outline, this many are checked against excluded areas


def to_middle(shapes: Geometries, bed: Bed) -> Floats:
    """The move that centres the pieces of one bed."""
    return np.asarray(bed.machine.middle - shapely.total_bounds(shapes).reshape(2, 2).mean(axis=0))


def stranded(pieces: Sequence[BaseGeometry], spots: Sequence[Spot], bed: Bed) -> Flags:
    """Which pieces of one bed no longer fit once they are centred together."""
    if bed.is_plain:
        return np.zeros(len(pieces), dtype=bool)
    hulls = laid(shapely.convex_hull(pieces), spots)
    shift = to_middle(hulls, bed)
    return ~bed.holds(shapely.transform(hulls, lambda points: points + shift))


def ready(forms: Sequence[Form], spots: Sequence[Spot], bed: Bed) -> list[Spot] | None:
    """Spots at which one bed's pieces need no moving by hand: these, or else all turned together and centred.

    A bed that changes filament is always centred, so that the tower's place stays true.
    """
    outlines, has_tower = [form.outline for form in forms], bed.needs_tower(form.filaments for form in forms)
    if not has_tower and not stranded(outlines, spots, bed).any():
        return list(spots)
    for moved in _centred(outlines, spots, bed):
        shapes = laid(outlines, moved)
        if bed.holds(shapes).all() and not (has_tower and free_square(shapes, bed) is None):
            return moved
    return None


def is_printable(forms: Sequence[Form], spots: Sequence[Spot], bed: Bed) -> bool:
    """Whether a bed is `ready`, or need not be: its machine does not ask it, or one piece alone is not."""
    if not bed.machine.centred and not bed.needs_tower(form.filaments for form in forms):
        return True
    if ready(forms, spots, bed) is not None:
        return True
    largest = max(forms, key=lambda form: form.bulk)
    return ready([largest], [largest.alone], bed) is None


def _centred(pieces: Sequence[BaseGeometry], spots: Sequence[Spot], bed: Bed) -> Iterator[list[Spot]]:
    """The pieces turned together and centred, at a few turns that keep them within the bed's outline."""
    turns = _TURNS[: 1 if not bed.turns else len(QUARTERS) if bed.is_box else None]
    hull, sides = Hull(shapely.geometrycollections(laid(shapely.convex_hull(pieces), spots))), bed.sides
    right, back, left, front = reach(hull, QUARTERS[:, None] - turns)
    shifts = complex(*bed.machine.middle) - (right - left + 1j * (back - front)) / 2
    reaches = (
        reach(hull, sides.normals - turns[:, None]) + (shifts[:, None] * np.exp(-1j * sides.normals)).real
    )
    for turn in np.flatnonzero((reaches <= sides.offsets + bed.rounding).all(axis=1))[:_MOST_CHECKS]:
        yield [spot.then(float(turns[turn]), shifts[turn]) for spot in spots]
