"""The geometry of one element, as chains of cubic curves, and those as straight steps."""

from __future__ import annotations

import re
from functools import cache
from xml.etree.ElementTree import Element

import numpy as np
import svgelements

from ....geometry.parts import Floats, as_complex, as_pairs
from ..drawings.curves import arc, straight
from .values import EM, NUMBER, attribute, numbers, plain_numbers, unreadable

SHAPES = ("path", "rect", "circle", "ellipse", "line", "polyline", "polygon")

_PATH_DATA = re.compile(rf"\s*(?=m)(?:z\s*|[mlhvcsqta](?:[\s,]*+{NUMBER})++[\s,]*)++", re.IGNORECASE)
# What programs write for thousands of straight-sided outlines. It is read faster without svgelements.
_POLYGONS = re.compile(r"\s*+(?:M[\d\s,.+\-]++(?:L[\d\s,.+\-]++)*+(?:[Zz]\s*+)?)++")
_NUMBERS = re.compile(NUMBER)


class _Path(svgelements.Path):
    """svgelements lets S and T mirror the handle of any curve. Each may mirror only one of its own kind."""

    def smooth_quad(self, *points: object, **options: object) -> object:
        if isinstance(self[-1], svgelements.QuadraticBezier):
            return super().smooth_quad(*points, **options)
        return self.quad(self.current_point, *points, **options)

    def smooth_cubic(self, *points: object, **options: object) -> object:
        if isinstance(self[-1], svgelements.CubicBezier):
            return super().smooth_cubic(*points, **options)
        return self.cubic(self.current_point, *points, **options)


def chains_of(element: Element, width: float, height: float, em: float = EM) -> list[Floats]:
    """For each subpath its control points, with shape (n, 4, 2).

    Percentages are of the width and height, and `em` is the size of the font.
    """
    if element.tag in ("polyline", "polygon"):
        values = numbers(element.get("points", ""), "list of points")
        if len(values) % 2:
            raise unreadable("list of points", element.attrib["points"])
        points = np.reshape(values + values[:2] * (element.tag == "polygon"), (-1, 2))
        return [straight(points[:-1], points[1:])] * (len(points) > 1)
    if element.tag != "path":
        return _basic_shape(element, width, height, em)
    data = element.get("d", "")
    if data.strip() in ("", "none"):
        return []
    if not _PATH_DATA.fullmatch(data):
        raise unreadable("path", data)
    if _POLYGONS.fullmatch(data) and (chains := _polygon_chains(data)) is not None:
        return chains
    try:
        return _chains(_Path(plain_numbers(data)))
    except (ValueError, TypeError, AttributeError, ArithmeticError) as error:  # Too few or too large numbers.
        raise unreadable("path", data) from error


def _polygon_chains(data: str) -> list[Floats] | None:
    """The chains of path data that matches `_POLYGONS`. None if a command has half a point."""
    lines = []
    for subpath in data.split("M")[1:]:
        runs = [_NUMBERS.findall(run) for run in subpath.split("L")]
        if any(len(run) % 2 for run in runs):
            return None
        values = [value for run in runs for value in run]
        lines.append(values + values[:2] * subpath.rstrip().endswith(("Z", "z")))
    points = np.array([float(value) for line in lines for value in line]).reshape(-1, 2)
    owner = np.repeat(np.arange(len(lines)), [len(line) // 2 for line in lines])
    drawn = np.flatnonzero((np.diff(owner) == 0) & (points[:-1] != points[1:]).any(axis=1))
    chains = np.split(straight(points[drawn], points[drawn + 1]), np.flatnonzero(np.diff(owner[drawn])) + 1)
    return chains if len(drawn) else []


def _basic_shape(element: Element, width: float, height: float, em: float = EM) -> list[Floats]:
    def across(name: str, default: float = 0.0) -> float:
        return attribute(element, name, width, default, em)

    def down(name: str, default: float = 0.0) -> float:
        return attribute(element, name, height, default, em)

    if element.tag == "line":
        return [straight(np.array([[across("x1"), down("y1")]]), np.array([[across("x2"), down("y2")]]))]
    rx, ry = across("rx", down("ry")), down("ry", across("rx"))
    if element.tag == "rect":
        x, y, wide, high = across("x"), down("y"), across("width"), down("height")
        rx, ry = (min(rx, wide / 2), min(ry, high / 2)) if min(rx, ry) > 0 else (0, 0)
    else:
        if element.tag == "circle":
            rx = ry = attribute(element, "r", float(np.hypot(width, height) / np.sqrt(2)), em=em)
        x, y, wide, high = across("cx") - rx, down("cy") - ry, 2 * rx, 2 * ry
    return [_rounded_box(x, y, wide, high, rx, ry)] if min(wide, high) > 0 else []


def _rounded_box(x: float, y: float, wide: float, high: float, rx: float, ry: float) -> Floats:
    """From the right-hand side, towards rising y. An ellipse is a box that is all corners."""
    centres = np.array([(1, 1), (0, 1), (0, 0), (1, 0)]) * (wide - 2 * rx, high - 2 * ry) + (x + rx, y + ry)
    corners = _quarter_circles() * (rx, ry) + centres[:, None, None]
    sides = straight(corners[:, -1, 3], np.roll(corners[:, 0, 0], -1, axis=0))
    chain = np.concatenate([corners, sides[:, None]], axis=1).reshape(-1, 4, 2)
    return np.asarray(chain[(chain[:, 0] != chain[:, 3]).any(axis=1)])


@cache
def _quarter_circles() -> Floats:
    (circle,) = _chains(_Path("M1 0A1 1 0 0 1 0 1 1 1 0 0 1-1 0 1 1 0 0 1 0-1 1 1 0 0 1 1 0"))
    return circle.reshape(4, -1, 4, 2)


def _chains(path: svgelements.Path) -> list[Floats]:
    chains: list[list[tuple[complex, ...]]] = [[]]
    for segment in path:
        if not isinstance(segment, svgelements.Move):
            chains[-1] += _cubics(segment)
        if isinstance(segment, svgelements.Move | svgelements.Close):
            chains.append([])
    return [np.array(chain).view(float).reshape(-1, 4, 2) for chain in chains if chain]


def _cubics(segment: svgelements.PathSegment) -> list[tuple[complex, ...]]:
    start, end = complex(segment.start), complex(segment.end)
    if isinstance(segment, svgelements.CubicBezier):
        return [(start, complex(segment.control1), complex(segment.control2), end)]
    if isinstance(segment, svgelements.QuadraticBezier):
        control = complex(segment.control)
        return [(start, (start + 2 * control) / 3, (end + 2 * control) / 3, end)]
    if isinstance(segment, svgelements.Arc) and segment.sweep:
        return _arc_cubics(segment)
    return [(start, (2 * start + end) / 3, (start + 2 * end) / 3, end)] * (start != end)


def _arc_cubics(segment: svgelements.Arc) -> list[tuple[complex, ...]]:
    turn = np.exp(1j * float(segment.get_rotation()))
    centre, first, second = as_pairs(
        np.array([complex(segment.center), turn * segment.rx, 1j * turn * segment.ry])
    )
    chain = as_complex(arc(centre, first, second, segment.get_start_t(), segment.sweep))
    chain[0, 0], chain[-1, 3] = complex(segment.start), complex(segment.end)
    return list(map(tuple, chain))
