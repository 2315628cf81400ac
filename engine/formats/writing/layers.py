"""The layers and colours of SVG and DXF files, by which laser programs tell cuts from marks."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import shapely

from ...artwork import Mark
from ...basics.steps import Steps
from ...geometry.parts import Floats, polygons
from .cut_paths import CutPath
from .drawing import lines, rings

CUT_LAYER, LABEL_LAYER, MARK_LAYER = "Cut", "Labels", "Marks"
CUT_COLOUR, LABEL_COLOUR = "#ff0000", "#0000ff"  # Red cuts and blue marks, by custom.
_SPARE_COLOURS = ("#000000", "#ff00ff", "#00ff00", "#00ffff", "#ffff00")

# Millimetres. Some lasers' drivers cut only a hairline, and engrave any wider line.
HAIRLINE, MARK_LINE = 0.025, 0.1


@dataclass(frozen=True)
class Colours:
    """Those of the cuts and the labels."""

    cut: str
    label: str


class Stroke(NamedTuple):
    """Runs of points of one piece that are drawn alike."""

    owner: CutPath
    layer: str
    colour: str
    width: float
    """Zero for a filled area."""
    runs: list[Floats]
    closed: bool


def colours_beside(marks: Iterable[Mark]) -> Colours:
    """Red and blue, unless a laser would then cut a mark or a label right through."""
    kinds = {(mark.colour.lower(), mark.cuts) for mark in marks}
    cut = _first_free(CUT_COLOUR, {colour for colour, cuts in kinds if not cuts} | {LABEL_COLOUR})
    return Colours(cut, _first_free(LABEL_COLOUR, {colour for colour, cuts in kinds if cuts} | {cut}))


def strokes(paths: Sequence[CutPath], colours: Colours) -> Steps[list[Stroke]]:
    """All that is drawn, in the order of the work, since a piece drops once it is cut free.

    Marks and labels come first, then slits, then the outlines. Of those the smaller come first,
    so that a piece in another's hole is cut before the hole is.
    """
    marked: list[Stroke] = []
    slit: list[Stroke] = []
    cut = []
    for path in sorted(paths, key=lambda path: path.outline.convex_hull.area):
        for stroke in _marks(path):
            (slit if stroke.width == HAIRLINE else marked).append(stroke)
        if not path.strokes.is_empty:
            marked.append(Stroke(path, LABEL_LAYER, colours.label, MARK_LINE, lines(path.strokes), False))
        cut.append(Stroke(path, CUT_LAYER, colours.cut, HAIRLINE, rings(path.outline), True))
        yield len(cut) / len(paths)
    return [*marked, *slit, *cut]


def _marks(path: CutPath) -> Iterator[Stroke]:
    for mark in path.marks:
        if mark.filled:
            areas = shapely.MultiPolygon(polygons(mark.geometry))
            yield Stroke(path, _layer_of(mark), mark.colour, 0.0, rings(areas), True)
        else:
            width = HAIRLINE if mark.cuts else MARK_LINE
            yield Stroke(path, _layer_of(mark), mark.colour, width, lines(mark.geometry), False)


def _layer_of(mark: Mark) -> str:
    """Its own, but that nothing is cut on the labels' layer, and nothing is only marked on the cuts'."""
    name = mark.layer.strip()
    if mark.cuts:
        return CUT_LAYER if name.lower() in ("", CUT_LAYER.lower(), LABEL_LAYER.lower()) else name
    return f"{name} marks" if name.lower() in (CUT_LAYER.lower(), LABEL_LAYER.lower()) else name or MARK_LAYER


def _first_free(wish: str, taken: set[str]) -> str:
    greys = (f"#{level:06x}" for level in range(len(taken) + 1))
    return next(colour for colour in chain([wish], _SPARE_COLOURS, greys) if colour not in taken)
