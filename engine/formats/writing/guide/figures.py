"""How the guide draws a piece, its marks and its number."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from ....artwork import Mark
from ..drawing import Page, lines, paint, rings
from ..names import number_text, xml_text

FONT = 'font-family="sans-serif"'
KEY_FILL = "#8a6d4b"

_BASELINE = 0.36  # of a digit's height, below its middle
_HALO = 0.16  # of a digit's height
_DIGITS_IN_CIRCLE = 3.2  # a number's height, times its digits and one, over the radius that holds it
_AS_WIDE = 0.8  # of the room at the widest place: with this much, a number stands at the centroid
_MOST_HOLES = 200  # that a number keeps off; more take long, and leave it no room anyway
_CLOSE_ENOUGH = 0.04  # of the side of a square as large as the piece: how well its widest place is found


class Widest(NamedTuple):
    """The middle and the radius of the largest circle in a piece."""

    x: float
    y: float
    radius: float


def widest(outline: BaseGeometry) -> Widest:
    """Near enough for a number."""
    tolerance = _CLOSE_ENOUGH * outline.area**0.5
    if shapely.get_num_interior_rings(outline) > _MOST_HOLES:
        outer, *holes = shapely.get_rings(outline)
        outline = shapely.Polygon(outer, sorted(holes, key=lambda hole: -hole.length)[:_MOST_HOLES])
    radius = shapely.maximum_inscribed_circle(outline.simplify(tolerance / 2), tolerance)
    # In a strip, any place along it is the widest.
    middle, room = outline.centroid, _AS_WIDE * radius.length
    is_central = outline.contains(middle) and outline.boundary.distance(middle) > room
    x, y = shapely.get_coordinates(middle if is_central else radius)[0].tolist()
    return Widest(x, y, radius.length)


def area(page: Page, outline: BaseGeometry, fill: str, title: str = "") -> str:
    """A filled outline, whose title a viewer shows under the pointer."""
    data = page.path(rings(outline), closed=True)
    return f'<path fill="{fill}" d="{data}"><title>{xml_text(title)}</title></path>'


def artwork(page: Page, marks: Iterable[Mark], line: float) -> Iterator[str]:
    """The marks in their own colours. `line` is the width of those that are lines."""
    for mark in marks:
        data = page.path((rings if mark.filled else lines)(mark.geometry), closed=mark.filled)
        yield f'<path {paint(mark.colour, 0 if mark.filled else line)} d="{data}"/>'


def numbers(page: Page, places: Iterable[tuple[int, Widest]], usual: float) -> Iterator[str]:
    """Pieces' numbers, with a white rim that keeps them readable on any artwork.

    They have the usual height where there is room, and overlap a thin piece sooner than become unreadable.
    """
    labels = []
    for value, place in places:
        height = min(usual, max(usual / 2, _DIGITS_IN_CIRCLE * place.radius / (1 + len(str(value)))))
        labels.append(text(page, str(value), place.x, place.y - _BASELINE * height, height))
    rim = f'stroke="#fff" stroke-width="{number_text(_HALO * usual)}" stroke-linejoin="round"'
    # Twice, since not every viewer can draw a stroke under its fill.
    yield from (f'<g text-anchor="middle" {rim}>', *labels, "</g>")
    yield from ('<g class="numbers" text-anchor="middle">', *labels, "</g>")


def digits(scale: float) -> int:
    """The decimals that are needed in a picture of this scale, to draw to a two-hundredth of a millimetre."""
    return max(0, math.ceil(math.log10(100 * scale)))


def text(page: Page, words: str, x: float, y: float, height: float) -> str:
    return '<text x="{}" y="{}" font-size="{}">{}</text>'.format(
        *page.point(x, y), number_text(height), xml_text(words)
    )


def pen(width: float) -> str:
    """The attributes of a group of outlines."""
    return f'fill-rule="evenodd" stroke="#333" stroke-width="{number_text(width)}" stroke-linejoin="round"'
