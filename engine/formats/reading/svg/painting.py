"""The lines and areas that painted elements show, as figures."""

from __future__ import annotations

from functools import partial
from itertools import groupby

import numpy as np
import shapely
from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from ....geometry.filling import chained, fill_rings, joined, refuse_tangle, segments_of
from ....geometry.loops import points_of
from ....geometry.parts import Floats, polygons
from ....geometry.welding import refuse_crossed_fills
from ..drawings.curves import Flattener
from ..drawings.figures import Figure
from ..drawings.tolerances import FLATNESS
from .painted import Painted, Window
from .tolerances import DARK

_CAPS = {"round": "round", "square": "square"}
_JOINS = {"round": "round", "bevel": "bevel"}
_MITRE_LIMIT = 4


class Painting:
    """Some painted elements. Each curve is flattened once, and each clip or mask is worked out once."""

    def __init__(self, elements: list[Painted]) -> None:
        self._elements = elements
        self._flattener = Flattener([chain for element in elements for chain in element.chains])
        self._lines: dict[Painted, list[Floats]] = {}
        self._windows: dict[Window, BaseGeometry] = {}

    def fills_and_strokes(self) -> list[Figure]:
        figures = []
        for element in self._elements:
            fill = None
            if element.fill and not (region := self._fill(element)).is_empty:
                fill = Figure(element.fill, element.layers, region=region, is_text=element.is_text)
                figures.append(fill)
            if element.stroke and (stroke := self._stroke(element, element.stroke, fill)).strokes:
                figures.append(stroke)
        return figures

    def paths(self) -> list[Figure]:
        """Every element as a stroke, however it is painted."""
        figures = [self._stroke(each, each.stroke or each.fill or "#000000", None) for each in self._elements]
        return [figure for figure in figures if figure.strokes]

    def _stroke(self, element: Painted, colour: str, fill: Figure | None) -> Figure:
        return Figure(
            colour,
            element.layers,
            self._shown_lines(element),
            is_text=element.is_text,
            is_dashed=element.style["stroke-dasharray"].strip("0, ") not in ("none", ""),
            width=element.pen_width * float(np.sqrt(abs(np.linalg.det(element.pen)))),
            band=partial(self._band, element) if element.stroke else None,
            border_of=fill,
        )

    def _fill(self, element: Painted) -> BaseGeometry:
        region = fill_rings(self._flat(element), even_odd=element.style["fill-rule"] == "evenodd")
        return self._shown(region, element)

    def _band(self, element: Painted) -> BaseGeometry:
        """The stroke is widened where its pen is round, and then stretched with the rest."""
        lines, pen = shapely.MultiLineString(self._flat(element)), element.pen
        refuse_tangle(lines)
        band = shapely.transform(lines, lambda points: points @ np.linalg.pinv(pen).T).buffer(
            element.pen_width / 2,
            cap_style=_CAPS.get(element.style["stroke-linecap"], "flat"),
            join_style=_JOINS.get(element.style["stroke-linejoin"], "mitre"),
            mitre_limit=_MITRE_LIMIT,
        )
        stretched = shapely.make_valid(shapely.transform(band, lambda points: points @ pen.T))
        return self._shown(MultiPolygon(polygons(stretched)), element)

    def _shown(self, region: BaseGeometry, element: Painted) -> BaseGeometry:
        for window in map(self._opening, element.windows):
            region = region if window.covers(region) else MultiPolygon(polygons(region.intersection(window)))
        return region

    def _shown_lines(self, element: Painted) -> list[Floats]:
        """A line along the edge of a clip, such as the page's, is still within it."""
        lines = self._flat(element)
        for window in map(self._opening, element.windows):
            if window.covers(drawn := shapely.MultiLineString(lines)):
                continue
            wider = window.buffer(FLATNESS * self._flattener.size, join_style="mitre")
            if not wider.covers(drawn):
                lines = points_of(chained(segments_of(points_of(drawn.intersection(wider)))))
        return lines

    def _opening(self, window: Window) -> BaseGeometry:
        """What shows through: light paint opens it, and dark paint closes it again."""
        if window not in self._windows:
            coats = [
                (max(bytes.fromhex(colour[1:])) >= DARK, region_of(element))
                for element in window
                for colour, region_of in ((element.fill, self._fill), (element.stroke, self._band))
                if colour
            ]
            refuse_crossed_fills([region for _, region in coats])
            opening = MultiPolygon()
            for is_light, group in groupby(coats, key=lambda coat: coat[0]):
                region = joined([region for _, region in group])
                opening = joined([opening, region]) if is_light else opening.difference(region)
            shapely.prepare(opening)
            self._windows[window] = opening
        return self._windows[window]

    def _flat(self, element: Painted) -> list[Floats]:
        if element not in self._lines:
            self._lines[element] = list(map(self._flattener.points, element.chains))
        return self._lines[element]
