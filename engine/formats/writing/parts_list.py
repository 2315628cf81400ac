"""The parts list, as CSV."""

from __future__ import annotations

import csv
import io
from collections.abc import Sequence

from .names import plain
from .pieces import ExportPiece, LaidPiece

_COLUMNS = ("number", "name", "width_mm", "depth_mm", "thickness_mm", "area_mm2", "neighbours")


def parts_list(pieces: Sequence[ExportPiece], laid: Sequence[LaidPiece]) -> bytes:
    """A row for each piece, with its size as it lies on the bed."""
    text = io.StringIO()
    table = csv.writer(text)
    table.writerow(_COLUMNS)
    for piece, on_bed in zip(pieces, laid, strict=True):
        measures = (f"{value:.2f}" for value in (*on_bed.size, piece.thickness, piece.outline.area))
        table.writerow([piece.number, _cell(piece.name), *measures, " ".join(map(str, piece.neighbours))])
    # Excel takes a file for UTF-8 only by its byte-order mark.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def _cell(name: str) -> str:
    """A spreadsheet would run a cell that starts like a formula. An apostrophe keeps it text."""
    name = plain(name)
    return f"'{name}" if name.lstrip().startswith(("=", "+", "-", "@")) else name
