"""Colours painted on in a slicer, which splits triangles to follow the brush."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from ....geometry.parts import Floats, Indices
from ....meshes.colours import split_at_middles
from ....solids.building import refuse_too_many_triangles
from .contents import damaged


def painted(
    vertices: Floats, triangles: Indices, codes: Mapping[int, str], slicer: str
) -> tuple[Floats, Indices, Indices, Indices]:
    """The vertices and triangles after splitting, and for each triangle the given one and its filament or 0.

    A triangle's code is read from its end, one hex digit at a time. The low two bits of a digit count the
    sides that are halved. The high two name the corner that the split starts from, or else the filament.
    """
    middles: dict[tuple[int, int], int] = {}

    def middle(a: int, b: int) -> int:
        return middles.setdefault((a, b) if a < b else (b, a), len(vertices) + len(middles))

    leaves, given = [], triangles.tolist()
    try:
        for number, code in codes.items():
            digits, waiting = (int(digit, 16) for digit in reversed(code)), [tuple(given[number])]
            while waiting:
                corners, (high, halved) = waiting.pop(), divmod(next(digits), 4)
                if not halved:
                    leaves.append((*corners, number, high if high < 3 else _high_filament(digits, slicer)))
                    continue
                a, b, c = (corners * 2)[high : high + 3]
                if halved == 1:
                    waiting += (a, b, (bc := middle(b, c))), (bc, c, a)
                elif halved == 2:
                    waiting += (a, (ab := middle(a, b)), (ca := middle(c, a))), (ab, b, ca), (b, c, ca)
                else:
                    ab, bc, ca = middle(a, b), middle(b, c), middle(c, a)
                    waiting += (a, ab, ca), (ab, b, bc), (bc, c, ca), (ab, bc, ca)
    except (StopIteration, IndexError, ValueError) as error:
        raise damaged("a triangle's paint cannot be read") from error
    refuse_too_many_triangles(len(leaves))
    plain = np.delete(np.arange(len(triangles)), list(codes))
    rows = np.vstack([np.column_stack([triangles[plain], plain, 0 * plain]), leaves])
    points = vertices.tolist()
    for a, b in middles:  # A middle may halve a side that ends at an earlier one.
        points.append([(one + other) / 2 for one, other in zip(points[a], points[b], strict=True)])
    split, source = split_at_middles(rows[:, :3], np.array(list(middles), dtype=int), len(vertices))
    return np.array(points), split, rows[source, 3], rows[source, 4]


def _high_filament(digits: Iterator[int], slicer: str) -> int:
    """Filament 3 and later take further digits, in which the slicers differ from number 17 on."""
    number, digit = 3, next(digits)
    if slicer == "prusa" and digit == 14:
        return 17 + next(digits) + 16 * next(digits)
    while digit == 15:
        number, digit = number + 15, next(digits)
    return number + digit
