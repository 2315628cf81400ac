"""The layers and colours of SVG and DXF files, by which laser programs tell cuts from marks."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

import shapely

from ...artwork import Mark
from ...basics.steps import Steps
from ...geometry.parts import Floats, polygons
from .cut_paths import CutPath
from .drawing import lines, rings
from .names import colour_distance

CUT_LAYER, LABEL_LAYER, MARK_LAYER = "Cut", "Labels", "Marks"
CUT_COLOUR, LABEL_COLOUR = "#ff0000", "#0000ff"  # Red cuts and blue marks, by custom.
_CUT, _LABEL = ("cut", CUT_COLOUR), ("label", LABEL_COLOUR)
_SPARE_COLOURS = ["#000000", "#ff00ff", "#00ff00", "#00ffff", "#ffff00"]
_SPARE_COLOURS += ["#" + "".join(levels) for levels in product(("00", "80", "ff"), repeat=3)][:-1]  # no white
_CLEAR = (
    100  # in steps of red, green and blue. Programs take a nearer colour for the same one of their palette.
)

# Millimetres. Some lasers' drivers cut only a hairline, and engrave any wider line.
HAIRLINE, MARK_LINE = 0.025, 0.1


class Stroke(NamedTuple):
    """Runs of points of one piece that are drawn alike."""

    owner: CutPath
    layer: str
    colour: str
    width: float
    """Zero for a filled area."""
    runs: list[Floats]
    closed: bool


class Colours:
    """A colour for each line and area, such that no two operations look alike to a laser's program.

    Cutting, scoring lines, engraving areas and labelling are the operations. Marks keep their own colours
    as far as they can, and then cuts are red and labels blue.
    """

    def __init__(self, marks: Iterable[Mark]) -> None:
        own = sorted(dict.fromkeys(map(_wish, marks)), key=lambda wish: wish[0] == "cut")
        self._wishes, self._given = [*own, _CUT, _LABEL], dict[tuple[str, str], str]()
        for wish in dict.fromkeys(self._wishes):
            self._given[wish] = self._clear(*wish)
        self.cut, self.label = self._given[_CUT], self._given[_LABEL]
        self.changed = {wish: self._given[wish] for wish in (*own, _CUT) if self._given[wish] != wish[1]}
        """By operation and wanted colour, the other colour that some marks or the cuts have got."""

    def of(self, mark: Mark) -> str:
        return self._given[_wish(mark)]

    def _clear(self, operation: str, wanted: str) -> str:
        taken = [colour for (other, _), colour in self._given.items() if other != operation]
        if _apart(wanted, taken) >= _CLEAR:
            return wanted
        taken += [colour for other, colour in self._wishes if other != operation]
        spare = [CUT_COLOUR] * (operation == "cut") + _SPARE_COLOURS
        return max(spare, key=lambda colour: min(_apart(colour, taken), _CLEAR))


def strokes(paths: Sequence[CutPath], colours: Colours) -> Steps[list[Stroke]]:
    """All that is drawn, in the order of the work, since a piece drops once it is cut free.

    Marks and labels come first, then slits, then the outlines. Of those the smaller come first,
    so that a piece in another's hole is cut before the hole is.
    """
    marked: list[Stroke] = []
    slit: list[Stroke] = []
    cut = []
    for path in sorted(paths, key=lambda path: path.outline.convex_hull.area):
        for stroke in _marks(path, colours):
            (slit if stroke.width == HAIRLINE else marked).append(stroke)
        if not path.strokes.is_empty:
            marked.append(Stroke(path, LABEL_LAYER, colours.label, MARK_LINE, lines(path.strokes), False))
        cut.append(Stroke(path, CUT_LAYER, colours.cut, HAIRLINE, rings(path.outline), True))
        yield len(cut) / len(paths)
    return [*marked, *slit, *cut]


def _marks(path: CutPath, colours: Colours) -> Iterator[Stroke]:
    for mark in path.marks:
        if mark.filled:
            areas = shapely.MultiPolygon(polygons(mark.geometry))
            yield Stroke(path, _layer_of(mark), colours.of(mark), 0.0, rings(areas), True)
        else:
            width = HAIRLINE if mark.cuts else MARK_LINE
            yield Stroke(path, _layer_of(mark), colours.of(mark), width, lines(mark.geometry), False)


def _layer_of(mark: Mark) -> str:
    """Its own, but that nothing is cut on the labels' layer, and nothing is only marked on the cuts'."""
    name = mark.layer.strip()
    if mark.cuts:
        return CUT_LAYER if name.lower() in ("", CUT_LAYER.lower(), LABEL_LAYER.lower()) else name
    return f"{name} marks" if name.lower() in (CUT_LAYER.lower(), LABEL_LAYER.lower()) else name or MARK_LAYER


def _wish(mark: Mark) -> tuple[str, str]:
    """The mark's operation, and its own colour."""
    return "cut" if mark.cuts else "engrave" if mark.filled else "score", mark.colour.lower()


def _apart(colour: str, others: Iterable[str]) -> float:
    return min((colour_distance(colour, other) for other in others), default=math.inf)
