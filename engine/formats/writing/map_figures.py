"""How the map draws a piece, its marks and its number."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from ...artwork import Mark
from .drawing import Page, lines, paint, rings
from .names import number_text, xml_text

FONT = 'font-family="sans-serif"'
KEY_FILL = "#8a6d4b"

_BASELINE = 0.36  # of a digit's height, below its middle
_HALO = 0.12  # of a digit's height
_DIGITS_IN_CIRCLE = 3.2  # a number's height, times its digits and one, over the radius that holds it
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
    x, y = shapely.get_coordinates(radius)[0].tolist()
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


def number(page: Page, value: int, place: Widest, usual: float) -> str:
    """At the usual height where there is room. It overlaps a thin piece sooner than become unreadable."""
    height = min(usual, max(usual / 2, _DIGITS_IN_CIRCLE * place.radius / (1 + len(str(value)))))
    return text(page, str(value), place.x, place.y - _BASELINE * height, height)


def text(page: Page, words: str, x: float, y: float, height: float) -> str:
    return '<text x="{}" y="{}" font-size="{}">{}</text>'.format(
        *page.point(x, y), number_text(height), xml_text(words)
    )


def pen(width: float) -> str:
    """The attributes of a group of outlines."""
    return f'fill-rule="evenodd" stroke="#333" stroke-width="{number_text(width)}" stroke-linejoin="round"'


def halo(height: float) -> str:
    """The attributes of a group of numbers of this height, which must stay readable on any artwork."""
    rim = f'stroke="#fff" stroke-width="{number_text(_HALO * height)}" paint-order="stroke"'
    return f'{FONT} text-anchor="middle" {rim}'
