"""Copies of one form in a regular pattern: columns, of which every second is shifted and may be half turned.

That gives the honeycomb of discs, and the pairs of tapers or triangles that lie head to tail.
"""

from __future__ import annotations

import cmath
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.lib.stride_tricks import sliding_window_view

from ..basics.steps import Pauses
from ..geometry.parts import Floats, Points, as_complex, edges, ranges
from ..machines.centred_bed import QUARTERS
from .bed import Bed, reach
from .forms import Form
from .layout import Spot, laid
from .towers import corner_square

_STRIPS = 384  # a form is measured in this many level strips, which costs about 1 / this of its size
_DETAIL = 0.0004  # of a form's size: how far it is simplified
_SIDES = 3  # the longest sides of its hull, which are tried along the columns and across them
_ARC = 1.005  # the chords of a grown corner fall short of the arc by less than this factor


@dataclass(frozen=True)
class Columns:
    """One of the two kinds of column in a pattern, in a frame in which columns are upright."""

    start: complex
    """The lowest corner of the first piece's bounding box."""
    step: complex
    """To the next column of this kind, and to the next piece in a column."""
    counts: tuple[int, int]
    half_turned: bool


def lattice(form: Form, bed: Bed, spacing: float, *, turning: bool, most: int) -> Pauses[list[Spot]]:
    """The spots of as many copies as a pattern puts on one bed, up to `most`, from the end where they gather.

    Without `turning` they lie with the grain.
    """
    low, high = np.reshape(bed.outline.bounds, (2, 2)) if bed.is_box else bed.free_box
    detail = _DETAIL * max(form.outline.bounds)
    grown = form.outline.simplify(detail).buffer(_ARC * (spacing / 2 + detail))
    outline = as_complex(np.stack(edges(grown.segmentize(max(form.outline.bounds) / _STRIPS / 2))[:2]))
    best: list[Spot] = []
    # The columns run across the bed's long axis, or else along it.
    for frame in (1 + 0j, 1j)[:: 1 - 2 * bed.long_axis]:
        size = complex(*(high - low)[:: 1 if frame == 1 else -1]) + bed.rounding * (1 + 1j)
        corner = complex(*low) if frame == 1 else complex(high[0], low[1])
        for angle in _angles(form, bed, turning):
            turn = angle - cmath.phase(frame)
            right, up, left, down = reach(form.hull, QUARTERS - turn).tolist()
            play = size - complex(right + left, up + down)
            if min(play.real, play.imag) < 0:
                continue
            pattern = max(_patterns(outline * cmath.exp(1j * turn), play, bed.turns), key=_count)
            if min(_count(pattern), most) > len(best):
                spots = []
                for kind in pattern:
                    origin = complex(right, up) if kind.half_turned else complex(left, down)
                    for column, row in np.ndindex(kind.counts):
                        place = kind.start + complex(column * kind.step.real, row * kind.step.imag) + origin
                        shift = corner + place * frame
                        spots.append(Spot(1, angle + np.pi * kind.half_turned, (shift.real, shift.imag)))
                best = max(best, _usable(form, spots, bed)[:most], key=len)
            yield
    return best


def _angles(form: Form, bed: Bed, turning: bool) -> list[float]:
    if not turning:
        return [0.0, np.pi / 2][: 1 + bed.turns]
    corners = as_complex(form.hull.points)
    sides = np.roll(corners, 1) - corners
    longest = -np.angle(sides[np.argsort(-np.abs(sides), kind="stable")[:_SIDES]])
    return [float(angle + quarter) for angle in (form.square, *longest) for quarter in QUARTERS[:2]]


def _patterns(outline: Points, play: complex, half_turns: bool) -> Iterator[tuple[Columns, Columns]]:
    """The fullest pattern for each of a few distances within a column.

    `outline` has the ends of the grown form's short edges, and `play` is how far one piece can slide.
    """
    outline = outline - complex(outline.real.min(), outline.imag.min())
    width, strip = outline.real.max(), outline.imag.max() / _STRIPS
    own = _extents(outline, strip)
    itself = _distances(own, own)
    is_clear = np.minimum(itself[_STRIPS - 1 :], itself[_STRIPS - 1 :: -1]) <= 0
    closest = int(np.flatnonzero(~is_clear).max()) + 1
    rows = play.imag // (closest * strip)
    stretched = [int(play.imag / strip / gaps) for gaps in (rows, rows - 0.5, rows + 0.5) if gaps > 0]
    for half_turned in (False, True)[: 1 + half_turns]:
        other = width - own[::-1, ::-1] if half_turned else own
        there, back = _distances(own, other), _distances(other, own)[::-1]
        for period in sorted({closest, *(period for period in stretched if period > closest)}):
            first, second = _folded(there, period), _folded(back, period)
            steps = np.maximum(first + second, _folded(itself, period)[0])
            rises = np.arange(period) * strip
            columns = play.real // steps + 1, np.maximum((play.real - first) // steps + 1, 0)
            pieces = play.imag // (period * strip) + 1, (play.imag - rises) // (period * strip) + 1
            at = np.lexsort((steps, -columns[0] * pieces[0] - columns[1] * pieces[1]))[0]
            step = complex(steps[at], period * strip)
            yield (
                Columns(0j, step, (int(columns[0][at]), int(pieces[0])), False),
                Columns(
                    complex(first[at], rises[at]),
                    step,
                    (int(columns[1][at]), int(pieces[1][at])),
                    half_turned,
                ),
            )


def _extents(outline: Points, strip: float) -> Floats:
    """Two rows: how far left and how far right the outline reaches in each strip."""
    strips = np.minimum(outline.imag / strip, _STRIPS - 1).astype(int)
    least, greatest = np.full(_STRIPS, np.inf), np.full(_STRIPS, -np.inf)
    first, last = strips.min(axis=0), strips.max(axis=0)
    touched, counts = ranges(first, last - first + 1), last - first + 1
    np.minimum.at(least, touched, outline.real.min(axis=0).repeat(counts))
    np.maximum.at(greatest, touched, outline.real.max(axis=0).repeat(counts))
    return np.stack([least, greatest])


def _distances(one: Floats, other: Floats) -> Floats:
    """How far right of one form another must lie, for each height of that from 1 - `_STRIPS` strips up."""
    windows = sliding_window_view(np.pad(one[1], _STRIPS - 1, constant_values=-np.inf), _STRIPS)
    return np.asarray((windows - other[0]).max(axis=1))


def _folded(distances: Floats, period: int) -> Floats:
    """The same between two columns that repeat after `period` strips, for each height below that."""
    front = (1 - _STRIPS) % period
    padded = np.pad(distances, (front, -(front + len(distances)) % period))
    return np.asarray(padded.reshape(-1, period).max(axis=0, initial=0))


def _count(pattern: tuple[Columns, Columns]) -> int:
    return sum(kind.counts[0] * kind.counts[1] for kind in pattern)


def _usable(form: Form, spots: list[Spot], bed: Bed) -> list[Spot]:
    """Those that keep off the excluded areas and the tower, in the order in which they are to be used."""
    hulls = laid([form.outline.convex_hull] * len(spots), spots)
    free = bed.holds(hulls)
    if bed.needs_tower([form.filaments]):
        free &= ~shapely.intersects(hulls, corner_square(bed))
    order = np.argsort(shapely.bounds(hulls)[:, 2 + bed.long_axis], kind="stable")
    return [spots[index] for index in order[free[order]]]
