"""The exact check of a layout. It knows nothing of how the layout was found."""

from __future__ import annotations

import cmath
from collections.abc import Sequence
from math import isfinite

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..basics import arguments
from ..basics.tolerances import FIT
from ..geometry.parts import Geometries, Indices
from .bed import AnyBed, Bed
from .layout import FilledBed, Spot, by_bed, laid


def check_layout(
    pieces: Sequence[BaseGeometry],
    spots: Sequence[Spot],
    bed: AnyBed,
    spacing: float,
    *,
    slack: float = 0.0,
    stock: Sequence[Polygon | None] = (),
) -> str | None:
    """The first fault of a layout as a sentence, or None if it holds. Pieces are named from 1.

    `slack` is the length by which rounding may have moved the outlines, as float32 coordinates do.
    `stock` is the layout's own: for each bed, the offcut that it is.

    >>> squares, bed = [shapely.box(0, 0, 10, 10)] * 2, shapely.box(0, 0, 30, 10)
    >>> check_layout(squares, [Spot(1, 0, (0, 0)), Spot(1, 0, (12, 0))], bed, spacing=3)
    'Pieces 1 and 2 lie closer than the spacing.'
    """
    spacing, slack = arguments.not_negative("spacing", spacing), arguments.not_negative("slack", slack)
    usable = Bed(bed, slack)
    if len(pieces) != len(spots):
        return f"The layout has places for {len(spots)} pieces, not {len(pieces)}."
    if not all(isfinite(number) for spot in spots for number in (spot.angle, *spot.shift)):
        return "A piece's place is not a number."
    beds = by_bed(spots)
    if min(beds, default=1) < 1:
        return "The beds are not numbered from 1."
    for number, indices in beds.items():
        own = {index: spots[index] for index in indices}
        if fault := bed_fault(pieces, FilledBed(own, next(iter(stock[number - 1 :]), None)), usable, spacing):
            return fault
    return None


def bed_fault(pieces: Sequence[BaseGeometry], filled: FilledBed, bed: Bed, spacing: float) -> str | None:
    """The first fault of one bed as a sentence, or None. `pieces` are those of all beds."""
    indices, spots = list(filled.spots), list(filled.spots.values())
    for index, spot in filled.spots.items():
        if not bed.turns and abs(cmath.exp(1j * spot.angle) - 1) > FIT:
            return f"Piece {index + 1} is turned, and must keep its direction."
    shapes = laid([pieces[index] for index in indices], spots)
    sheet = bed if filled.offcut is None else bed.with_offcut(filled.offcut)
    if len(off := np.flatnonzero(~sheet.holds(shapes)) if sheet else [0]):
        return f"Piece {indices[off[0]] + 1} is not within the usable bed."
    if len(pairs := too_close(shapes, spacing, bed)):
        one, other = sorted(indices[place] + 1 for place in pairs[0])
        return f"Pieces {one} and {other} lie closer than the spacing."
    return None


def too_close(shapes: Geometries, spacing: float, bed: Bed) -> Indices:
    """A row of two indices for each pair of shapes that lie closer than the spacing."""
    allowance, boxes = 2 * bed.tolerance * bed.bound.span, shapely.bounds(shapes)
    around = shapely.box(*(boxes + np.array([-1, -1, 1, 1]) * spacing).T)
    pairs = shapely.STRtree(shapes).query(around).T
    pairs = pairs[pairs[:, 0] < pairs[:, 1]]
    shapely.prepare(shapes)
    first, second = shapes[pairs.T]
    if spacing > allowance:
        return np.asarray(pairs[shapely.dwithin(first, second, spacing - allowance)])
    near = shapely.intersects(first, second)  # Pieces may touch, but not overlap.
    near[near] = shapely.intersects(shapely.buffer(first[near], -allowance, quad_segs=1), second[near])
    return np.asarray(pairs[near])
