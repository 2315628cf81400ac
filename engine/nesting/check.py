"""The exact check of a layout. It knows nothing of how the layout was found."""

from __future__ import annotations

from collections.abc import Sequence
from math import isfinite

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..basics import arguments
from ..basics.steps import Steps, finish
from ..basics.tolerances import FIT
from ..geometry.parts import Geometries
from .bed import AnyBed, Bed
from .layout import Spot, by_bed, laid

_BATCH = 100  # pieces checked in one step


def check_layout(
    pieces: Sequence[BaseGeometry], spots: Sequence[Spot], bed: AnyBed, spacing: float, *, slack: float = 0.0
) -> str | None:
    """The first fault of a layout as a sentence, or None if it holds. Pieces are named from 1.

    `slack` is the length by which rounding may have moved the outlines, as float32 coordinates do.

    >>> squares, bed = [shapely.box(0, 0, 10, 10)] * 2, shapely.box(0, 0, 30, 10)
    >>> check_layout(squares, [Spot(1, 0, (0, 0)), Spot(1, 0, (12, 0))], bed, spacing=3)
    'Pieces 1 and 2 lie closer than the spacing.'
    """
    spacing, slack = arguments.not_negative("spacing", spacing), arguments.not_negative("slack", slack)
    return finish(check_steps(pieces, spots, Bed(bed, slack), spacing))


def check_steps(
    pieces: Sequence[BaseGeometry], spots: Sequence[Spot], bed: Bed, spacing: float
) -> Steps[str | None]:
    """`check_layout` in short steps."""
    if len(pieces) != len(spots):
        return f"The layout has places for {len(spots)} pieces, not {len(pieces)}."
    if not all(isfinite(number) for spot in spots for number in (spot.angle, *spot.shift)):
        return "A piece's place is not a number."
    beds, done = by_bed(spots), 0
    if min(beds, default=1) < 1:
        return "The beds are not numbered from 1."
    for indices in beds.values():
        shapes = laid([pieces[index] for index in indices], [spots[index] for index in indices])
        tree = shapely.STRtree(shapes)
        for place, index in enumerate(indices):
            if not bed.turns and abs(np.exp(1j * spots[index].angle) - 1) > FIT:
                return f"Piece {index + 1} is turned, and must keep its direction."
            if shapes[place].is_empty or not bed.machine.holds(shapes[place], bed.tolerance):
                return f"Piece {index + 1} is not within the usable bed."
            other = _too_close(shapes, tree, place, spacing, 2 * bed.tolerance * bed.bound.span)
            if other is not None:
                return f"Pieces {indices[other] + 1} and {index + 1} lie closer than the spacing."
            if (done := done + 1) % _BATCH == 0:
                yield done / len(pieces)
    return None


def _too_close(
    shapes: Geometries, tree: shapely.STRtree, place: int, spacing: float, allowance: float
) -> int | None:
    """An earlier shape that lies closer to the one at `place` than the spacing, less the allowance."""
    if spacing > allowance:
        near = tree.query(shapes[place], "dwithin", distance=spacing - allowance)
    else:  # Pieces may touch, but not overlap.
        near = tree.query(shapes[place].buffer(-allowance, quad_segs=1), "intersects")
    return min(near[near < place].tolist(), default=None)
