"""A picture of the assembled shape with every piece numbered, and below it any nested beds."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from ...basics.steps import Steps, within
from ...fabrication import colouring
from ...machines import Machine
from . import map_figures as figures
from .batches import Batch
from .bed_map import BedMap
from .drawing import Page, layer
from .pieces import PieceSet

_FILLS = ("#f6c9a0", "#a9cbe8", "#b7dfb0", "#f3e5a0", "#d9bfe6", "#f4b6bd")

# The longer side of the drawing in millimetres, so that it prints on A4 or Letter either way round.
# With beds it may grow to the length of an upright sheet.
_PRINTED, _PRINTED_LENGTH = 190.0, 255.0

# As shares of the shape's longer side.
_BORDER, _HEADING, _FACTS, _LINE, _LARGEST_NUMBER = 0.03, 0.028, 0.0175, 0.0008, 0.035
_LONGEST_LINE = 1.5  # a caption's height, times its letters


def assembly_map(group: PieceSet, beds: Sequence[Batch], machine: Machine) -> Steps[bytes]:
    """The shape as seen from above, with its marks and keys."""
    outlines = [piece.outline for piece in group.pieces]
    left, bottom, right, top = shapely.total_bounds(outlines).tolist()
    size = max(right - left, top - bottom)
    border, heading = _BORDER * size, _HEADING * size
    bed_map = BedMap(beds, machine, size) if beds else None
    below = bed_map.height if bed_map else 0.0
    bounds = (left - border, bottom - below - border, left + size + border, top + 2 * border + 2 * heading)
    yield 0.0
    page, fills = Page(bounds), _fills(group)
    yield 0.0
    usual = min(_LARGEST_NUMBER * size, float(np.median(np.sqrt(shapely.area(outlines)))) / 3)

    marks: list[str] = []
    shapes, numbers, places = [], [], {}
    for done, piece in enumerate(group.pieces):
        shapes.append(figures.area(page, piece.outline, fills[piece.number], piece.name))
        marks.extend(figures.artwork(page, piece.marks, _LINE * size))
        places[piece.number] = figures.widest(piece.outline)
        numbers.append(figures.number(page, piece.number, places[piece.number], usual))
        yield done / len(outlines) / (2 if beds else 1)
    keys = [figures.area(page, key, figures.KEY_FILL, "Key") for key in group.key_places]
    facts = f"{_counts(group, len(beds))}, {right - left:.1f} x {top - bottom:.1f} mm, seen from above"
    captions = (
        figures.text(page, words, left, y, min(height, _LONGEST_LINE * size / max(len(words), 1)))
        for words, y, height in (
            (group.title, top + border + heading, heading),
            (facts, top + border, _FACTS * size),
        )
    )
    content = [
        '<rect width="100%" height="100%" fill="#fff"/>',
        *layer("Pieces", figures.pen(_LINE * size), shapes),
        *(layer("Marks", 'fill-rule="evenodd"', marks) if marks else ()),
        *(layer("Keys", figures.pen(_LINE * size), keys) if keys else ()),
        *layer("Numbers", figures.halo(usual), numbers),
        *layer("Heading", figures.FONT, captions),
    ]
    if bed_map:
        content += yield from within(bed_map.draw(page.point(left, bottom), fills, places), 0.5, 1.0)
    length = _PRINTED_LENGTH if beds else _PRINTED
    scale = min(_PRINTED / (bounds[2] - bounds[0]), length / (bounds[3] - bounds[1]))
    return page.document(group.title, content, scale=scale)


def _counts(group: PieceSet, beds: int) -> str:
    def counted(count: int, thing: str) -> str:
        return f"{count} {thing}{'s' * (count != 1)}"

    keys = sum(key.quantity for key in group.keys)
    more = f" and {counted(keys, 'key')}" * bool(keys) + f" on {counted(beds, 'bed')}" * bool(beds)
    return counted(len(group.pieces), "piece") + more


def _fills(group: PieceSet) -> dict[int, str]:
    """By piece number, a colour unlike its neighbours'."""
    index = {piece.number: place for place, piece in enumerate(group.pieces)}
    colours = colouring(
        [[index[other] for other in piece.neighbours if other in index] for piece in group.pieces]
    )
    return {number: _FILLS[colours[place] % len(_FILLS)] for number, place in index.items()}
