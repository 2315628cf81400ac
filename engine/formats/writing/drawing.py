"""The lines of a piece in the order to cut them, and the SVG that draws such lines."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from ...geometry.parts import Floats, polygons
from .names import number_text, xml_text

CUT_LAYER, LABEL_LAYER = "Cut", "Labels"


def rings(outline: BaseGeometry) -> list[Floats]:
    """Each ring, without its repeated end. Holes come first, as a piece drops once it is cut free."""
    parts = polygons(shapely.orient_polygons(outline))
    ordered = [hole for part in parts for hole in part.interiors] + [part.exterior for part in parts]
    return [shapely.get_coordinates(ring)[:-1] for ring in ordered]


def lines(strokes: BaseGeometry) -> list[Floats]:
    return [shapely.get_coordinates(line) for line in shapely.get_parts(strokes)]


class Page:
    """An SVG page that shows a rectangle of the plane. A unit is a millimetre, and y runs down."""

    def __init__(self, bounds: Sequence[float]) -> None:
        self._left, bottom, right, self._top = bounds
        self._width, self._height = right - self._left, self._top - bottom

    def point(self, x: float, y: float) -> tuple[str, str]:
        return number_text(x - self._left), number_text(self._top - y)

    def path(self, runs: Iterable[Floats], *, closed: bool) -> str:
        """The `d` of one path through all the runs of points."""
        return " ".join(
            "M" + " L".join(",".join(self.point(x, y)) for x, y in run.tolist()) + " Z" * closed
            for run in runs
        )

    def document(self, title: str, content: Iterable[str], *, scale: float = 1.0) -> bytes:
        """The file, `scale` times the true size."""
        width, height = number_text(scale * self._width), number_text(scale * self._height)
        return "\n".join(
            [
                '<?xml version="1.0" encoding="UTF-8"?>',
                '<svg xmlns="http://www.w3.org/2000/svg" '
                'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" '
                f'width="{width}mm" height="{height}mm" '
                f'viewBox="0 0 {number_text(self._width)} {number_text(self._height)}">',
                f"<title>{xml_text(title)}</title>",
                *content,
                "</svg>\n",
            ]
        ).encode()


def layer(name: str, style: str, content: Iterable[str]) -> list[str]:
    """A group that drawing programs show as a layer."""
    return [
        f'<g id="{name.lower()}" inkscape:groupmode="layer" inkscape:label="{name}" {style}>',
        *content,
        "</g>",
    ]
