"""Walking a document to list what it paints, in order."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from xml.etree.ElementTree import Element

import numpy as np

from ....basics.errors import PartitionError
from ....basics.limits import MAX_ELEMENTS, MAX_NESTING, refuse_too_many_corners
from ....geometry.parts import Floats
from ..drawings.curves import FEWER_NODES, moved
from ..drawings.figures import TextError, refuse_too_many_letters
from ..drawings.options import folded
from . import values
from .curves import SHAPES, chains_of
from .document import TOO_DEEP, TOO_MANY
from .layers import layer_name
from .painted import SHOWING, Painted, Place, Window, bounds_of, seen_through
from .paints import paint
from .references import References
from .styles import INITIAL, Style, Stylesheet
from .text import outlines_of

_GROUPS = ("svg", "g", "a", "switch")
_TEXTS = ("text", "flowRoot")
_NOT_GEOMETRY = {"image": "image", "foreignObject": "embedded object"}
# Clips that are themselves clipped twice double the work at each level.
_MOST_OPENINGS = 1000
_CHAINED = (
    f"One clip or mask in it leads to more than the limit of {_MOST_OPENINGS:,} others. "
    "Release the clips, and use a path intersection."
)


class SvgWalk:
    """`painted` is what the document paints. `left_out` counts the rest by kind, and `lost_text` by reason.

    A hidden layer is walked if it has a role in `given`, and is otherwise listed in `hidden_layers`.
    """

    def __init__(
        self, root: Element, matrix: Floats, viewport: tuple[float, float], given: dict[str, str]
    ) -> None:
        self._references, self.stylesheet = References(root), Stylesheet(root)
        self.left_out: Counter[str] = Counter()
        self.lost_text: Counter[str] = Counter()
        self.hidden_layers: dict[str, None] = {}
        self._chains: dict[tuple[Element, tuple[float, float], float], list[Floats]] = {}
        self._root, self._outermost, self._given = root, set(root), given
        self._open_windows: set[Element] = set()
        self._visits = self._openings = self._curves = self._letters = 0
        self.painted = self._visit(root, Place(matrix, viewport, INITIAL))

    def _visit(self, element: Element, above: Place, user: Element | None = None) -> list[Painted]:
        is_symbol = element.tag == "symbol" and user is not None
        if not (is_symbol or element.tag in (*_GROUPS, *SHAPES, "use", *_TEXTS, *_NOT_GEOMETRY)):
            return []
        place = self._enter(element, above)
        name = None if element is self._root else layer_name(element, element in self._outermost, self._given)
        place = replace(place, layers=(*place.layers, name)) if name else place
        if place.style.get("display", "").lower() == "none" and folded(name or "") not in self._given:
            self.left_out["hidden item"] += element.tag not in (*_TEXTS, *_NOT_GEOMETRY)
            self.hidden_layers |= {name: None} if name else {}
            return []
        place = replace(place, matrix=place.matrix @ self._transform(element, place, user))
        if element.tag == "use":
            place = replace(place, matrix=place.matrix @ values.placing(_position(element, place)))
        return self._windowed(self._content(element, place, user), place)

    def _enter(self, element: Element, above: Place) -> Place:
        self._visits += 1
        if above.depth >= MAX_NESTING:
            raise PartitionError(TOO_DEEP)
        if self._visits > 2 * MAX_ELEMENTS:  # Clips are walked once for each element that they clip.
            raise PartitionError(TOO_MANY)
        style = self.stylesheet.style(element, above.style)
        opacity = above.opacity * values.share_of(style.get("opacity", "1"))
        return replace(above, style=style, opacity=opacity, depth=above.depth + 1)

    def _transform(self, element: Element, place: Place, user: Element | None = None) -> Floats:
        style, matrix = place.style, values.transform(place.style)
        if "transform" not in style or not {"transform-origin", "transform-box"} & style.keys():
            return matrix
        box = np.array([(0.0, 0.0), place.viewport])
        if style.get("transform-box", "view-box") != "view-box":
            counts = self.left_out.copy(), self.lost_text.copy()
            shift = values.placing(_position(element, place)) if element.tag == "use" else np.eye(3)
            box = bounds_of(self._content(element, replace(place, matrix=shift), user), np.eye(3))
            self.left_out, self.lost_text = counts
        origin = values.origin(style, box)
        return np.asarray(values.placing(origin) @ matrix @ values.placing(-origin))

    def _content(self, element: Element, place: Place, user: Element | None) -> list[Painted]:
        if element.tag in SHAPES:
            key = element, place.viewport, values.font_size(place.style)
            if key not in self._chains:
                self._chains[key] = chains_of(element, *key[1], key[2])
            return self._painted(self._chains[key], place.style, place)
        if element.tag in _TEXTS:
            return self._text(element, place)
        if element.tag in _NOT_GEOMETRY:
            self.left_out[_NOT_GEOMETRY[element.tag]] += 1
            return []
        if element.tag == "use":
            target = self._references.find(element.get("href", ""))
            self.left_out["link"] += target is None
            return [] if target is None else self._visit(target, place, element)
        if element.tag in ("svg", "symbol") and element is not self._root:
            return self._viewport(element, place, user)
        children = list(element)
        if element.tag == "switch":
            children = [c for c in children if c.tag in (*SHAPES, *_GROUPS, "use", "text", "image")]
            children = [child for child in children if "requiredExtensions" not in child.attrib][:1]
        return self._children(children, place)

    def _children(self, children: list[Element], place: Place) -> list[Painted]:
        painted = []
        for child in children:
            painted += self._visit(child, place)
        return painted

    def _text(self, element: Element, place: Place) -> list[Painted]:
        if not (letters := "".join("".join(element.itertext()).split())):
            return []
        self._letters += len(letters)
        refuse_too_many_letters(self._letters)
        try:
            stretches = outlines_of(element, place.style, self.stylesheet, place.viewport)
        except TextError as reason:
            self.lost_text[str(reason)] += 1
            return []
        return [replace(each, is_text=True) for pair in stretches for each in self._painted(*pair, place)]

    def _painted(self, chains: list[Floats], style: Style, place: Place) -> list[Painted]:
        if style["visibility"].lower() in ("hidden", "collapse"):
            self.left_out["hidden item"] += 1
            return []
        chains = [moved(chain, place.matrix) for chain in chains]
        self._curves += sum(map(len, chains))
        refuse_too_many_corners(self._curves, FEWER_NODES)
        if place.clipping:
            return [Painted(chains, style | {"fill-rule": style["clip-rule"]})] * bool(chains)
        fill, stroke = (
            paint(name, style, place.opacity, self._references, self.stylesheet, self.left_out)
            for name in ("fill", "stroke")
        )
        diagonal = float(np.hypot(*place.viewport) / np.sqrt(2))
        width = values.length(style["stroke-width"], diagonal, values.font_size(style))
        stroke = None if fill and not width else stroke  # Without a fill, no width is CAD's hairline.
        pen = np.eye(2) if style.get("vector-effect") == "non-scaling-stroke" else place.matrix[:2, :2]
        return [Painted(chains, style, fill, stroke, width, pen, place.layers)] * bool(chains)

    def _viewport(self, element: Element, place: Place, user: Element | None) -> list[Painted]:
        """A nested drawing or a symbol, fitted into its rectangle and cut off at its edge."""
        width, height = (
            values.attribute(
                user if user is not None and name in user.attrib else element, name, whole, whole
            )
            for name, whole in zip(("width", "height"), place.viewport, strict=True)
        )
        corner = place.matrix @ values.placing(_position(element, place))
        *_, inner_width, inner_height = values.view_box(element) or (width, height)
        inside = replace(place, matrix=corner @ values.fitted(element, width, height))
        painted = self._children(list(element), replace(inside, viewport=(inner_width, inner_height)))
        if place.style.get("overflow") in ("visible", "auto"):
            return painted
        window = chains_of(Element("rect", width="100%", height="100%"), width, height)
        return seen_through(painted, (Painted([moved(chain, corner) for chain in window], INITIAL),))

    def _windowed(self, painted: list[Painted], place: Place, style: Style | None = None) -> list[Painted]:
        """The elements as seen through the clip and the mask that their style names."""
        for name, kind in (("clip-path", "clip"), ("mask", "mask")):
            link = (style or place.style).get(name, "none")
            if link == "none" or not painted:
                continue
            source = self._references.find(link)
            if source in self._open_windows:
                self.left_out[f"circular {kind}"] += 1
            elif source is None or any(e.tag == "image" or "filter" in e.attrib for e in source.iter()):
                self.left_out[kind] += 1
            else:
                self._openings = self._openings + 1 if self._open_windows else 0
                if self._openings > _MOST_OPENINGS:
                    raise PartitionError(_CHAINED)
                self._open_windows.add(source)
                painted = seen_through(painted, self._window(source, place, painted))
                self._open_windows.remove(source)
        return painted

    def _window(self, source: Element, place: Place, painted: list[Painted]) -> Window:
        inherited, is_clip = self.stylesheet.inherited(source), source.tag != "mask"
        inside = self._enter(source, replace(place, style=inherited, opacity=1.0, clipping=is_clip))
        matrix = inside.matrix @ values.transform(inside.style)
        if source.get("clipPathUnits" if is_clip else "maskContentUnits") == "objectBoundingBox":
            matrix = matrix @ values.placing(*bounds_of(painted, place.matrix))
        shapes = self._children(list(source), replace(inside, matrix=matrix))
        if inside.style.get("mask-type") == "alpha":
            shapes = [replace(s, fill=s.fill and SHOWING, stroke=s.stroke and SHOWING) for s in shapes]
        return tuple(self._windowed(shapes, replace(place, depth=inside.depth), inside.style))


def _position(element: Element, place: Place) -> tuple[float, float]:
    (width, height), em = place.viewport, values.font_size(place.style)
    return values.attribute(element, "x", width, em=em), values.attribute(element, "y", height, em=em)
