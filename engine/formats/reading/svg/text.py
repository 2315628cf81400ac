"""Text as outlines, where its font is installed."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from ....geometry.parts import Floats
from ..drawings.figures import TextError
from . import values
from .styles import Style, Stylesheet

_ANCHORS = {"middle": 0.5, "end": 1.0}
_WEIGHTS = {"bold": 700, "bolder": 700, "lighter": 300}
_REGULAR = 400
# In ems: how far the baseline lies below the given point, in a usual Latin font.
_BASELINES = {"middle": 0.26, "central": 0.35, "hanging": 0.72, "text-before-edge": 0.9}
# Letters from here on may join, stack or run from right to left, which takes a text shaper.
_SHAPED = re.compile("[\u0300-\u036f\u0590-\u1cff\ufb1d-\ufdff\ufe70-\ufeff]")
_POSITIONS = ("x", "y", "dx", "dy")


@dataclass
class _Line:
    """Letters that one anchor moves together."""

    start: float
    anchor: float
    end: float = 0.0
    words: list[tuple[list[Floats], Style]] = field(default_factory=list)


def outlines_of(
    text: Element, style: Style, stylesheet: Stylesheet, viewport: tuple[float, float]
) -> list[tuple[list[Floats], Style]]:
    """The chains of each stretch of a text element, with its style. Raises `TextError`."""
    lines: list[_Line] = []
    x = y = 0.0
    for letters, own, given in _stretches(text, style, stylesheet, viewport):
        x, y = given.get("x", x) + given.get("dx", 0), given.get("y", y) + given.get("dy", 0)
        if not lines or "x" in given:
            lines.append(_Line(x, _ANCHORS.get(own["text-anchor"], 0.0), x))
        letters = letters if lines[-1].words else letters.lstrip()
        if letters:
            size = values.font_size(own)
            chains, width = _lettering(letters.rstrip(), own)
            baseline = y + size * _BASELINES.get(own["dominant-baseline"], 0.0)
            lines[-1].words.append(([chain * (size, -size) + (x, baseline) for chain in chains], own))
            lines[-1].end = x + size * width if chains else lines[-1].end
            x += size * (width + _lettering(" " * letters.endswith(" "), own)[1])
    return [
        ([chain - (line.anchor * (line.end - line.start), 0) for chain in chains], own)
        for line in lines
        for chains, own in line.words
    ]


def _stretches(
    element: Element, style: Style, stylesheet: Stylesheet, viewport: tuple[float, float]
) -> Iterator[tuple[str, Style, dict[str, float]]]:
    """Letters in one style, with the positions that are given for the first of them."""
    if element.tag not in ("text", "tspan", "a") or {"rotate", "textLength"} & element.attrib.keys():
        raise TextError("it follows a path, flows in a frame or is stretched")
    if style["writing-mode"].startswith(("tb", "vertical")):
        raise TextError("it runs downwards")
    positions = {
        name: [values.length(word, whole, values.font_size(style)) for word in _words(element.get(name, ""))]
        for name, whole in zip(_POSITIONS, viewport * 2, strict=True)
    }
    letters = _spaced(element.text)
    count = max(1, *map(len, positions.values()))
    for index in range(count):
        given = {name: each[index] for name, each in positions.items() if index < len(each)}
        yield letters[index : None if index == count - 1 else index + 1], style, given
    for child in element:
        inner = stylesheet.style(child, style)
        if child.tag not in ("title", "desc") and inner.get("display") != "none":
            yield from _stretches(child, inner, stylesheet, viewport)
        yield _spaced(child.tail), style, {}


def _lettering(letters: str, style: Style) -> tuple[list[Floats], float]:
    if not letters:
        return [], 0.0
    families = [name for each in style["font-family"].split(",") if (name := each.strip(" '\""))]
    if not families:
        raise TextError("it names no font")
    from ..drawings.fonts import find_font, lettering

    weight = style["font-weight"]
    file = find_font(
        families,
        int(weight) if re.fullmatch("[0-9]{1,4}", weight) else _WEIGHTS.get(weight, _REGULAR),
        style["font-style"] in ("italic", "oblique"),
    )
    if file is None:
        raise TextError(f'the font "{families[0]}" is not installed')
    size, spacing = values.font_size(style), style["letter-spacing"]
    extra = 0.0 if spacing == "normal" or not size else values.length(spacing, size, size) / size
    if _SHAPED.search(letters) or (outlines := lettering(letters, file, extra)) is None:
        raise TextError(f'its letters cannot be set in "{families[0]}"')
    return outlines


def _spaced(text: str | None) -> str:
    return re.sub(r"[ \t\r\n]+", " ", text or "")


def _words(text: str) -> list[str]:
    return text.replace(",", " ").split()
