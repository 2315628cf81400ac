"""Walking a document to list what it paints, in order."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from xml.etree.ElementTree import Element

import numpy as np

from ....basics.errors import PartitionError
from ....basics.limits import MAX_COORDINATE, MAX_ELEMENTS, MAX_NESTING, refuse_too_many_corners
from ....geometry.parts import Floats
from . import values
from .curves import SHAPES, chains_of
from .document import TOO_DEEP, TOO_MANY
from .references import FEWER_NODES, References
from .styles import INITIAL, Style, Stylesheet
from .values import Paint

_NOT_GEOMETRY = {
    "text": "text object",
    "flowRoot": "text object",
    "image": "image",
    "foreignObject": "embedded object",
}


@dataclass(frozen=True, eq=False)
class Mark:
    """One painted element, on the page."""

    chains: list[Floats]
    style: Style
    fill: Paint = Paint.COLOUR
    stroke: Paint = Paint.NONE
    stroke_width: float = 0.0
    clips: tuple[Clip, ...] = ()


Clip = tuple[Mark, ...]
"""Only what these marks cover shows."""


@dataclass(frozen=True)
class _Place:
    """What an element takes from those above it."""

    matrix: Floats
    viewport: tuple[float, float]
    style: Style
    opacity: float = 1.0
    clipping: bool = False
    depth: int = 0


class Walk:
    """`marks` is what the document paints, and `left_out` counts the rest by kind."""

    def __init__(self, root: Element, matrix: Floats, viewport: tuple[float, float]) -> None:
        self._references, self.stylesheet = References(root), Stylesheet(root)
        self.left_out: Counter[str] = Counter()
        self._chains: dict[tuple[Element, tuple[float, float]], list[Floats]] = {}
        self._root, self._visits, self._curves = root, 0, 0
        self.marks = self._visit(root, _Place(matrix, viewport, INITIAL))

    def _visit(self, element: Element, above: _Place, user: Element | None = None) -> list[Mark]:
        is_group = element.tag in ("svg", "g", "a", "switch") or (
            element.tag == "symbol" and user is not None
        )
        if not (is_group or element.tag in (*SHAPES, "use", *_NOT_GEOMETRY)):
            return []
        place = self._enter(element, above)
        if place.style.get("display", "").lower() == "none":
            self.left_out["hidden item"] += is_group or element.tag not in _NOT_GEOMETRY
            return []
        if element.tag == "use":
            place = replace(place, matrix=place.matrix @ values.placing(_position(element, place)))
        marks = self._content(element, place, user)
        self.left_out["mask"] += bool(marks) and place.style.get("mask", "none") != "none"
        clip = self._references.find(place.style.get("clip-path", ""))
        self.left_out["clip"] += clip is None and place.style.get("clip-path", "none") != "none"
        return _clipped(marks, self._clip(clip, place, marks)) if marks and clip is not None else marks

    def _enter(self, element: Element, above: _Place) -> _Place:
        self._visits += 1
        if above.depth >= MAX_NESTING:
            raise PartitionError(TOO_DEEP)
        if self._visits > 2 * MAX_ELEMENTS:  # Clips are walked once for each element that they clip.
            raise PartitionError(TOO_MANY)
        style = self.stylesheet.style(element, above.style)
        opacity = above.opacity * values.share_of(style.get("opacity", "1"))
        matrix = above.matrix @ values.transform(style)
        return replace(above, matrix=matrix, style=style, opacity=opacity, depth=above.depth + 1)

    def _content(self, element: Element, place: _Place, user: Element | None) -> list[Mark]:
        if element.tag in SHAPES:
            return self._shape(element, place)
        if element.tag in _NOT_GEOMETRY:
            kind = _NOT_GEOMETRY[element.tag]
            self.left_out[kind] += kind != "text object" or bool("".join(element.itertext()).strip())
            return []
        if element.tag == "use":
            target = self._references.find(element.get("href", ""))
            self.left_out["link"] += target is None
            return [] if target is None else self._visit(target, place, element)
        if element.tag in ("svg", "symbol") and element is not self._root:
            return self._viewport(element, place, user)
        children = list(element)
        if element.tag == "switch":
            children = [
                c for c in children if c.tag in (*SHAPES, "g", "a", "use", "svg", "switch", "text", "image")
            ]
            children = [child for child in children if "requiredExtensions" not in child.attrib][:1]
        return self._children(children, place)

    def _children(self, children: list[Element], place: _Place) -> list[Mark]:
        marks = []
        for child in children:
            marks += self._visit(child, place)
        return marks

    def _shape(self, element: Element, place: _Place) -> list[Mark]:
        style, key = place.style, (element, place.viewport)
        if style["visibility"].lower() in ("hidden", "collapse"):
            self.left_out["hidden item"] += 1
            return []
        if key not in self._chains:
            self._chains[key] = chains_of(element, *place.viewport)
        chains = [_moved(chain, place.matrix) for chain in self._chains[key]]
        self._curves += sum(map(len, chains))
        refuse_too_many_corners(self._curves, FEWER_NODES)
        if place.clipping:
            return [Mark(chains, style | {"fill-rule": style["clip-rule"]})] * bool(chains)
        fill, stroke = (values.paint(style, name, place.opacity) for name in ("fill", "stroke"))
        width = values.length(style["stroke-width"], float(np.hypot(*place.viewport) / np.sqrt(2)))
        width *= float(np.sqrt(abs(np.linalg.det(place.matrix))))
        return [Mark(chains, style, fill, stroke, width)] * bool(chains)

    def _viewport(self, element: Element, place: _Place, user: Element | None) -> list[Mark]:
        """A nested drawing or a symbol, fitted into its rectangle and cut off at its edge."""
        width, height = (
            values.attribute(
                user if user is not None and name in user.attrib else element, name, whole, whole
            )
            for name, whole in zip(("width", "height"), place.viewport, strict=True)
        )
        corner = place.matrix @ values.placing(_position(element, place))
        *_, inner_width, inner_height = values.view_box(element) or (width, height)
        matrix = corner @ values.fitted(element, width, height)
        marks = self._children(
            list(element), replace(place, matrix=matrix, viewport=(inner_width, inner_height))
        )
        if place.style.get("overflow") in ("visible", "auto"):
            return marks
        window = chains_of(Element("rect", width="100%", height="100%"), width, height)
        return _clipped(marks, (Mark([_moved(chain, corner) for chain in window], INITIAL),))

    def _clip(self, clip: Element, place: _Place, marks: list[Mark]) -> Clip:
        inside = self._enter(clip, replace(place, style=INITIAL, clipping=True))
        if clip.get("clipPathUnits") == "objectBoundingBox":
            own = np.linalg.pinv(place.matrix)
            ends = np.concatenate([_moved(chain[:, ::3], own) for mark in marks for chain in mark.chains])
            box = values.placing(ends.min(axis=(0, 1)), np.ptp(ends, axis=(0, 1)))
            inside = replace(inside, matrix=inside.matrix @ box)
        shapes = self._children(list(clip), inside)
        outer = self._references.find(inside.style.get("clip-path", ""))
        if outer is not None:
            shapes = _clipped(shapes, self._clip(outer, replace(place, depth=inside.depth), marks))
        return tuple(shapes)


def _position(element: Element, place: _Place) -> tuple[float, float]:
    return values.attribute(element, "x", place.viewport[0]), values.attribute(
        element, "y", place.viewport[1]
    )


def _clipped(marks: list[Mark], clip: Clip) -> list[Mark]:
    return [replace(mark, clips=(*mark.clips, clip)) for mark in marks]


def _moved(points: Floats, matrix: Floats) -> Floats:
    moved = points @ matrix[:2, :2].T + matrix[:2, 2]
    if not (np.abs(moved) < MAX_COORDINATE).all():
        raise PartitionError("A coordinate in it is too large, or not a finite number. Delete that path.")
    return np.asarray(moved)
