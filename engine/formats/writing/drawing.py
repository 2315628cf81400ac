"""The lines of a piece as runs of points, and the SVG that draws such runs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...geometry.parts import Floats, Geometries, polygons
from .names import number_text, rounded, xml_text


def rings(outline: BaseGeometry) -> list[Floats]:
    """Each ring, without its repeated end. Holes come first, as a piece drops once it is cut free."""
    oriented = shapely.orient_polygons(outline)
    holes, outers = list[Floats](), []
    for part in [oriented] if isinstance(oriented, shapely.Polygon) else polygons(oriented):
        has_holes = shapely.get_num_interior_rings(part)
        outer, *own = _runs(shapely.get_rings(part)) if has_holes else [shapely.get_coordinates(part)]
        outers.append(outer)
        holes += own
    return [run[:-1] for run in (*holes, *outers) if len(run)]


def lines(strokes: BaseGeometry) -> list[Floats]:
    """The points of each line."""
    return [run for run in _runs(shapely.get_parts(strokes)) if len(run)]


def _runs(curves: Geometries) -> list[Floats]:
    points, ends = shapely.get_coordinates(curves), shapely.get_num_coordinates(curves).cumsum().tolist()
    return [points[start:end] for start, end in pairwise([0, *ends])]


class Page:
    """An SVG page that shows a rectangle of the plane. A unit is a millimetre, and y runs down."""

    def __init__(self, bounds: Sequence[float], *, mirrored: bool = False, digits: int = 6) -> None:
        """`mirrored` shows the plane from below. Paths are rounded to so many `digits` after the point."""
        left, bottom, right, top = bounds
        self._width, self._height, self._digits = right - left, top - bottom, digits
        self._corner = np.array([right if mirrored else left, top])
        self._signs = np.array([-1.0 if mirrored else 1.0, -1.0])

    def point(self, x: float, y: float) -> tuple[str, str]:
        across, down = (((x, y) - self._corner) * self._signs).tolist()
        return number_text(across), number_text(down)

    def path(self, runs: Iterable[Floats], *, closed: bool) -> str:
        """The `d` of one path through all the runs of points."""
        runs = list(runs)
        if not runs:
            return ""
        template = " ".join("M%.15g,%.15g" + " L%.15g,%.15g" * (len(run) - 1) + " Z" * closed for run in runs)
        points = (np.concatenate(runs) - self._corner) * self._signs
        return template % tuple(rounded(points.round(self._digits)).ravel().tolist())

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


def layer(name: str, style: str, content: Iterable[str], identifier: str = "") -> list[str]:
    """A group that drawing programs show as a layer. A name that is the user's text needs an `identifier`."""
    label = f'inkscape:groupmode="layer" inkscape:label="{xml_text(name)}"'
    return [f'<g id="{identifier or name.lower()}" {label} {style}>', *content, "</g>"]


def paint(colour: str, width: float) -> str:
    """The attributes of a line of this width, or for a width of zero, of a filled area."""
    if not width:
        return f'fill="{xml_text(colour)}" stroke="none"'
    return f'fill="none" stroke="{xml_text(colour)}" stroke-width="{number_text(width)}"'
