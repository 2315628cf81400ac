"""Digits drawn as single strokes, which a laser can follow and a nozzle can leave open."""

from __future__ import annotations

from functools import cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from shapely import MultiLineString

from ...geometry.parts import Floats

Corner = tuple[float, float]

# Each digit is 6 wide and 10 high. Corners are cut off, so no two strokes meet in a thin wedge.
_STROKES: dict[str, list[list[Corner]]] = {
    "0": [[(2, 0), (4, 0), (6, 2), (6, 8), (4, 10), (2, 10), (0, 8), (0, 2), (2, 0)]],
    "1": [[(0.5, 7.5), (3, 10), (3, 0)], [(0.5, 0), (5.5, 0)]],
    "2": [[(0, 8.5), (1.5, 10), (4.5, 10), (6, 8.5), (6, 6.5), (0, 1.5), (0, 0), (6, 0)]],
    "3": [
        [(0, 8.7), (1.3, 10), (4.5, 10), (6, 8.5), (6, 6.7), (4.5, 5.2), (2.2, 5.2)],
        [(4.5, 5.2), (6, 3.7), (6, 1.5), (4.5, 0), (1.3, 0), (0, 1.3)],
    ],
    "4": [[(1.8, 10), (0, 3), (6, 3)], [(4.6, 6.5), (4.6, 0)]],
    "5": [[(5.6, 10), (0.4, 10), (0.4, 6), (4.5, 6), (6, 4.5), (6, 1.5), (4.5, 0), (1.3, 0), (0, 1.3)]],
    "6": [
        [(5, 10), (2.5, 10), (0, 7.5), (0, 1.5), (1.5, 0), (4.5, 0), (6, 1.5), (6, 4.3), (4.5, 5.8), (0, 5.8)]
    ],
    "7": [[(0, 10), (6, 10), (6, 8.5), (2, 0)]],
    "8": [
        [(1.5, 5.2), (0, 6.7), (0, 8.5), (1.5, 10), (4.5, 10), (6, 8.5), (6, 6.7), (4.5, 5.2), (1.5, 5.2)],
        [(1.5, 5.2), (0, 3.7), (0, 1.5), (1.5, 0), (4.5, 0), (6, 1.5), (6, 3.7), (4.5, 5.2)],
    ],
    "9": [
        [(1, 0), (3.5, 0), (6, 2.5), (6, 8.5), (4.5, 10), (1.5, 10), (0, 8.5), (0, 5.7), (1.5, 4.2), (6, 4.2)]
    ],
    ".": [[(0, 0), (0, 0.8)]],
}
_POINT_ADVANCE = 3.0
_WIDTH, HEIGHT, _ADVANCE, _UNDERLINE = 6.0, 10.0, 9.0, -2.8
_ROOM = (_ADVANCE - _WIDTH) / 2  # in a cell, all round its digit
_UPSIDE_DOWN = {"0": "0", "6": "9", "8": "8", "9": "6"}


class Cell(NamedTuple):
    """A digit or an underline, and a rectangle round it. Both are in the units of the strokes above."""

    strokes: tuple[tuple[Corner, ...], ...]
    border: tuple[Corner, ...]
    """Counterclockwise, with a corner wherever a neighbouring cell has one."""


class Lettering(NamedTuple):
    """A number as cells that tile a rectangle, in the units of the strokes above."""

    cells: tuple[Cell, ...]
    lefts: tuple[float, ...]
    """How far each cell is moved to the right."""
    border: tuple[Corner, ...]
    middle: Corner
    size: Corner
    """The width and height of the strokes together."""


def number_strokes(number: int | str) -> MultiLineString:
    """The number, which may be text with a decimal point, in digits 1 high and centred on the origin.

    A loose piece has no up, so a number that reads as another when turned is underlined.
    """
    cells, lefts, _, middle, _ = lettering(str(number))
    placed = zip(cells, lefts, strict=True)
    return MultiLineString(
        [(np.add(line, (left, 0.0)) - middle) / HEIGHT for cell, left in placed for line in cell.strokes]
    )


def number_extent(number: int | str) -> Floats:
    """Half of the width and height of `number_strokes`."""
    return np.asarray(np.array(lettering(str(number)).size) / (2 * HEIGHT))


def lettering(text: str) -> Lettering:
    """The cells of some digits."""
    cells, low, high = [_digit(digit) for digit in text], -_ROOM, HEIGHT + _ROOM
    *lefts, end = accumulate(map(_advance, text), initial=0.0)
    sides = [left - _ROOM for left in (*lefts, end)]
    foot = [(x, low) for x in sides]
    if set(text) <= _UPSIDE_DOWN.keys() and "".join(map(_UPSIDE_DOWN.__getitem__, reversed(text))) != text:
        under = [(sides[0], _UNDERLINE - _ROOM), (sides[-1], _UNDERLINE - _ROOM)]
        cells.append(Cell((((0, _UNDERLINE), (lefts[-1] + _WIDTH, _UNDERLINE)),), (*under, *foot[::-1])))
        lefts, foot = [*lefts, 0.0], [foot[0], *under, foot[-1]]
    boxes = [(left, _bounds(cell)) for cell, left in zip(cells, lefts, strict=True)]
    x0, x1 = min(left + box[0] for left, box in boxes), max(left + box[2] for left, box in boxes)
    y0, y1 = min(box[1] for _, box in boxes), max(box[3] for _, box in boxes)
    border = (*foot, *((x, high) for x in reversed(sides)))
    return Lettering(tuple(cells), tuple(lefts), border, ((x0 + x1) / 2, (y0 + y1) / 2), (x1 - x0, y1 - y0))


def _advance(digit: str) -> float:
    return _POINT_ADVANCE if digit == "." else _ADVANCE


@cache
def _digit(digit: str) -> Cell:
    low, right, top = -_ROOM, _advance(digit) - _ROOM, HEIGHT + _ROOM
    return Cell(tuple(map(tuple, _STROKES[digit])), ((low, low), (right, low), (right, top), (low, top)))


@cache
def _bounds(cell: Cell) -> tuple[float, ...]:
    return tuple(MultiLineString(cell.strokes).bounds)
