"""Digits drawn as single strokes, which a laser can follow and a nozzle can leave open."""

from __future__ import annotations

import numpy as np
from shapely import MultiLineString

from ...geometry.parts import Floats

# Each digit is 6 wide and 10 high. Corners are cut off, so no two strokes meet in a thin wedge.
_STROKES: dict[str, list[list[tuple[float, float]]]] = {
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
_WIDTH, _HEIGHT, _ADVANCE, _UNDERLINE = 6.0, 10.0, 9.0, -2.8
_UPSIDE_DOWN = {"0": "0", "6": "9", "8": "8", "9": "6"}


def number_strokes(number: int | str) -> MultiLineString:
    """The number, which may be text with a decimal point, in digits 1 high and centred on the origin.

    A loose piece has no up, so a number that reads as another when turned is underlined.
    """
    strokes = _drawn(str(number))
    points = np.concatenate(strokes)
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    return MultiLineString([(stroke - middle) / _HEIGHT for stroke in strokes])


def number_extent(number: int | str) -> Floats:
    """Half of the width and height of `number_strokes`."""
    return np.asarray(np.ptp(np.concatenate(_drawn(str(number))), axis=0) / (2 * _HEIGHT))


def _drawn(text: str) -> list[Floats]:
    strokes, left = [], 0.0
    for digit in text:
        strokes += [np.add(stroke, (left, 0.0)) for stroke in _STROKES[digit]]
        left += _POINT_ADVANCE if digit == "." else _ADVANCE
    if set(text) <= _UPSIDE_DOWN.keys() and "".join(map(_UPSIDE_DOWN.__getitem__, reversed(text))) != text:
        strokes.append(np.array([(0, _UNDERLINE), ((len(text) - 1) * _ADVANCE + _WIDTH, _UNDERLINE)]))
    return strokes
