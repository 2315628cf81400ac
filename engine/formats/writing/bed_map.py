"""The part of the map that shows each bed with its pieces."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np
import shapely

from ...artwork import transformed
from ...basics.steps import Steps
from ...machines import Machine
from . import map_figures as figures
from .batches import Batch
from .drawing import Page, layer
from .names import number_text

_FEWEST_COLUMNS = 3
# As shares of a bed's longer side.
_GAP, _CAPTION, _LINE, _NUMBER = 0.06, 0.065, 0.003, 0.08


class BedMap:
    """The beds in rows, drawn `width` wide in all."""

    def __init__(self, sheets: Sequence[Batch], machine: Machine, width: float) -> None:
        self._sheets, self._machine = sheets, machine
        shown = [machine.outline, *(one.outline for sheet in sheets for one in sheet.pieces)]
        self._bounds = shapely.total_bounds(shown).tolist()
        bed_width, bed_depth = np.ptp(np.reshape(self._bounds, (2, 2)), axis=0).tolist()
        self._size = max(bed_width, bed_depth)
        self._pitch = bed_width + _GAP * self._size, bed_depth + (_GAP + 1.5 * _CAPTION) * self._size
        square = math.ceil(math.sqrt(len(sheets) * self._pitch[1] / self._pitch[0]))
        self._columns = max(_FEWEST_COLUMNS, square)
        self._scale = width / (self._columns * self._pitch[0] - _GAP * self._size)
        self.height = self._scale * self._pitch[1] * math.ceil(len(sheets) / self._columns)

    def draw(
        self, corner: tuple[str, str], fills: Mapping[int, str], places: Mapping[int, figures.Widest]
    ) -> Steps[list[str]]:
        """The layer, with its upper left at a corner on the page. Fills and places are by piece number."""
        content = []
        for index, sheet in enumerate(self._sheets):
            row, column = divmod(index, self._columns)
            left, front, right, back = self._bounds
            x, top = left - column * self._pitch[0], front + (row + 1) * self._pitch[1]
            page = Page((x, front, right, top))
            shapes, numbers = self._empty_bed(page), []
            for one in sheet.pieces:
                piece = one.piece
                shapes.append(
                    figures.area(page, one.outline, fills.get(piece.number, figures.KEY_FILL), piece.name)
                )
                shapes += figures.artwork(page, transformed(piece.marks, one.motion), _LINE * self._size)
                if place := places.get(piece.number):
                    ((u, v),) = one.motion(np.array([place[:2]])).tolist()
                    moved = figures.Widest(u, v, place.radius)
                    numbers.append(figures.number(page, piece.number, moved, _NUMBER * self._size))
                yield index / len(self._sheets)
            height = _CAPTION * self._size
            content += [f'<g id="bed-{sheet.bed}"><g {figures.pen(_LINE * self._size)}>', *shapes, "</g>"]
            content += [f"<g {figures.halo(_NUMBER * self._size)}>", *numbers, "</g>"]
            content += [figures.text(page, f"Bed {sheet.bed}", left, back + height / 2, height), "</g>"]
        move = 'transform="translate({},{}) scale({})"'.format(*corner, number_text(self._scale))
        return layer("Beds", f"{figures.FONT} {move}", content)

    def _empty_bed(self, page: Page) -> list[str]:
        if (bed := self._machine.outline) is None:
            return []
        excluded = (figures.area(page, area & bed, "#999", "Excluded") for area in self._machine.excluded)
        return [figures.area(page, bed, "#f4f4f4", self._machine.name), *excluded]
