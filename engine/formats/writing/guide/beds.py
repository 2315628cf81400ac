"""The guide's picture of each bed with its pieces."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import shapely

from ....artwork import transformed
from ....basics.steps import Steps
from ....machines import Machine
from ..batches import Batch
from ..drawing import Page
from . import figures
from .column import WIDTH, Column

_COLUMNS, _MOST_COLUMNS = 3, 6
# Millimetres on the page.
_GAP, _CAPTION, _LINE, _NUMBER = 3.0, 3.0, 0.12, 4.0


def bed_steps(
    column: Column,
    beds: Sequence[Batch],
    machine: Machine,
    fills: Mapping[int, str],
    places: Mapping[int, figures.Widest],
) -> Steps[None]:
    """The beds in rows. Fills and places are by piece number."""
    shown = [
        machine.outline,
        *(shape for bed in beds for one in bed.pieces for shape in (one.outline, one.stock)),
    ]
    left, front, right, back = shapely.total_bounds(shown).tolist()
    most = max(sum(bool(one.piece.number) for one in bed.pieces) for bed in beds)
    # Beds of many pieces need room for their numbers, and many beds need room on the page.
    columns = min(
        max(_COLUMNS, math.isqrt(len(beds)) + 1), _MOST_COLUMNS, max(1, int(10 / most**0.5) if most else 1)
    )
    scale = (WIDTH - (columns - 1) * _GAP) / columns / max(right - left, back - front)
    across, down = right - left + _GAP / scale, back - front + (_GAP + 1.5 * _CAPTION) / scale
    content = []
    for index, bed in enumerate(beds):
        row, place = divmod(index, columns)
        bounds = (left - place * across, front, right, front + (row + 1) * down - _GAP / scale)
        page, numbers = Page(bounds, digits=figures.digits(scale)), []
        content += [f'<g id="bed-{bed.bed}"><g {figures.pen(_LINE / scale)}>', *_ground(page, bed, machine)]
        for one in bed.pieces:
            piece = one.piece
            content.append(
                figures.area(page, one.outline, fills.get(piece.number, figures.KEY_FILL), piece.name)
            )
            content += figures.artwork(page, transformed(piece.marks, one.motion), _LINE / scale)
            if widest := places.get(piece.number):
                ((x, y),) = one.motion(np.array([widest[:2]])).tolist()
                numbers.append((piece.number, figures.Widest(x, y, widest.radius)))
            yield index / len(beds)
        caption = (
            f"Bed {bed.bed}"
            + f", {bed.material}" * bool(bed.material)
            + ", offcut" * bool(bed.pieces[0].stock)
        )
        content += ["</g>", *figures.numbers(page, numbers, _NUMBER / scale)]
        content += [figures.text(page, caption, left, back + _CAPTION / scale / 2, _CAPTION / scale), "</g>"]
    size = columns * across - _GAP / scale, math.ceil(len(beds) / columns) * down
    column.picture("Beds", content, scale, size)


def _ground(page: Page, bed: Batch, machine: Machine) -> Iterator[str]:
    """The bed or the offcut, with what must stay free on it."""
    stock, tower = bed.pieces[0].stock, bed.pieces[0].tower
    if (outline := stock or machine.outline) is not None:
        yield figures.area(page, outline, "#f4f4f4", machine.name)
        yield from (figures.area(page, area & outline, "#999", "Excluded") for area in machine.excluded)
    if tower is not None:
        (x, y), height = tower.centroid.coords[0], tower.length / 14
        yield figures.area(page, tower, "#ddd", "Prime tower")
        words = figures.text(page, "Tower", x, y - height / 3, height)
        yield f'<g stroke="none" fill="#555" text-anchor="middle">{words}</g>'
