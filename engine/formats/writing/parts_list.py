"""The parts list, as CSV."""

from __future__ import annotations

import cmath
import csv
import io
import math
from collections.abc import Sequence

from ...basics.steps import Steps
from .laying import LaidPiece
from .names import plain

_COLUMNS = (
    *("number", "name", "width_mm", "depth_mm", "thickness_mm", "area_mm2", "neighbours"),
    *("quantity", "bed", "x_mm", "y_mm", "turn_deg"),
)


def parts_list(laid: Sequence[LaidPiece]) -> Steps[bytes]:
    """A row for each piece as it lies on the bed. Nested keys have a row each, and others one a size."""
    text = io.StringIO()
    table = csv.writer(text)
    table.writerow(_COLUMNS)
    for done, one in enumerate(laid):
        piece, (left, front, right, back) = one.piece, one.outline.bounds
        size = _numbers(right - left, back - front, piece.thickness, piece.outline.area)
        place = _numbers((left + right) / 2, (front + back) / 2, math.degrees(cmath.phase(one.motion.turn)))
        neighbours, quantity = " ".join(map(str, piece.neighbours)), 1 if one.bed else piece.quantity
        table.writerow(
            [piece.number or "", _cell(piece.name), *size, neighbours, quantity, one.bed or "", *place]
        )
        yield done / len(laid)
    # Excel takes a file for UTF-8 only by its byte-order mark.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def _numbers(*values: float) -> list[str]:
    return [f"{value:z.2f}" for value in values]


def _cell(name: str) -> str:
    """A spreadsheet would run a cell that starts like a formula. An apostrophe keeps it text."""
    name = plain(name)
    return f"'{name}" if name.lstrip().startswith(("=", "+", "-", "@")) else name
