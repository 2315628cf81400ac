"""The few CSS properties that decide what an element covers."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree.ElementTree import Element

Style = dict[str, str]

INITIAL: Style = {
    "color": "black",
    "fill": "black",
    "fill-opacity": "1",
    "fill-rule": "nonzero",
    "clip-rule": "nonzero",
    "stroke": "none",
    "stroke-opacity": "1",
    "stroke-width": "1",
    "stroke-linecap": "butt",
    "stroke-linejoin": "miter",
    "stroke-dasharray": "none",
    "visibility": "visible",
    "font-family": "",
    "font-size": "16",
    "font-style": "normal",
    "font-weight": "normal",
    "letter-spacing": "normal",
    "text-anchor": "start",
    "dominant-baseline": "auto",
    "writing-mode": "lr",
}
"""The properties that children inherit."""
_NOT_INHERITED = ("display", "opacity", "clip-path", "mask", "overflow", "transform", "transform-origin")
_KNOWN = frozenset(
    (*INITIAL, *_NOT_INHERITED, "transform-box", "mask-type", "vector-effect", "font", "stop-color")
)

_COMPOUND = re.compile(r"(?:\*|[\w-]+)?(?:[.#][\w-]+)*")
_FONT = re.compile(r"((?:[\w-]+\s+){0,4}?)([\d.]+(?:[a-z]+|%))(?:\s*/\s*\S+)?\s+(.+)")
_SIZE = re.compile(r"((?:\d++\.?+\d*+|\.\d++)(?:e[-+]?\d++)?)\s*(px|pt|pc|mm|cm|in|rem|em|ex|%|)")
_SHARES_OF_THE_FONT = {"em": 1.0, "ex": 0.5, "%": 0.01}
_IMPORTANT = re.compile(r"\s*!\s*important$", re.IGNORECASE)


@dataclass(frozen=True)
class _Rule:
    rank: tuple[int, ...]
    steps: tuple[frozenset[str], ...]
    """What each element of the selector must be, the innermost last. An empty step is ">"."""
    declarations: Style


class Stylesheet:
    """The document's own style sheets: selectors of tag, class and id, also within one another."""

    def __init__(self, root: Element) -> None:
        self.incomplete = False
        """Some rule that might matter could not be followed."""
        self._parents = {child: parent for parent in root.iter() for child in parent}
        self._rules: dict[str, list[_Rule]] = {}
        self._declared: dict[Element, Style] = {}
        text = _uncommented("\n".join("".join(style.itertext()) for style in root.iter("style")))
        for order, (selectors, body) in enumerate(self._blocks(text)):
            for selector in selectors.split(",") if (declarations := _declarations(body)) else ():
                self._add(selector, declarations, order)

    def style(self, element: Element, parent: Style) -> Style:
        if element not in self._declared:
            self._declared[element] = self._cascade(element)
        style = {name: parent[name] for name in INITIAL} | self._declared[element]
        if "font-size" in self._declared[element]:
            style["font-size"] = _font_size(style["font-size"], parent["font-size"])
        return style

    def inherited(self, element: Element) -> Style:
        """What an element takes from where it stands in the document, whoever refers to it."""
        style = INITIAL
        for ancestor in reversed(list(self._ancestors(element))):
            style = self.style(ancestor, style)
        return style

    def _cascade(self, element: Element) -> Style:
        rules = [rule for name in _names(element) for rule in self._rules.get(name, ())]
        layers = [{name: value.strip() for name, value in element.items() if name in _KNOWN}]
        rules.sort(key=lambda rule: rule.rank)
        layers += [rule.declarations for rule in rules if self._matches(rule.steps, element)]
        layers.append(_declarations(_uncommented(element.get("style", ""))))
        declared = [pair for layer in layers for pair in (_font_parts(layer) | layer).items()]
        declared.sort(key=lambda pair: bool(_IMPORTANT.search(pair[1])))
        values = {name: _IMPORTANT.sub("", value) for name, value in declared}
        return {name: value for name, value in values.items() if value not in ("", "inherit")}

    def _blocks(self, text: str) -> Iterator[tuple[str, str]]:
        """The rules outside any @ block, such as one for a dark theme."""
        self.incomplete |= "@import" in text
        depth, before = 0, ["", ""]
        for token in re.split(r"([{}])", text):
            if token == "}" and depth == 1 and before[0] != "}":
                selectors = before[0].rpartition(";")[2].strip()
                if not selectors.startswith("@"):
                    yield selectors, before[1]
            if token in ("{", "}"):
                depth, before[0] = (depth + 1, before[1]) if token == "{" else (max(depth - 1, 0), "}")
                self.incomplete |= token == "}" and depth > 0 and bool(_declarations(before[1]))
            else:
                before[1] = token

    def _add(self, selector: str, declarations: Style, order: int) -> None:
        words = selector.replace(">", " > ").split()
        if (
            not words
            or ">" in (words[0], words[-1])
            or not all(w == ">" or _COMPOUND.fullmatch(w) for w in words)
        ):
            self.incomplete = True
            return
        steps = tuple(frozenset(re.findall(r"[.#]?[\w*-]+", word)) for word in words)
        rank = (selector.count("#"), selector.count("."), sum(word[0].isalpha() for word in words), order)
        self._rules.setdefault(min(steps[-1]), []).append(_Rule(rank, steps, declarations))

    def _matches(self, steps: tuple[frozenset[str], ...], element: Element) -> bool:
        places = {element}
        for step, inner in zip(steps[::-1], (frozenset[str](), *steps[:0:-1]), strict=True):
            if not step:
                places = {self._parents[place] for place in places if place in self._parents}
                continue
            if inner:
                places = {ancestor for place in places for ancestor in self._ancestors(place)}
            places = {place for place in places if step <= _names(place)}
            if not places:
                return False
        return True

    def _ancestors(self, element: Element) -> Iterator[Element]:
        while element in self._parents:
            element = self._parents[element]
            yield element


def _names(element: Element) -> set[str]:
    """Every simple selector that the element answers to."""
    return {
        "*",
        element.tag,
        f"#{element.get('id')}",
        *(f".{name}" for name in element.get("class", "").split()),
    }


def _declarations(text: str) -> Style:
    pairs = (declaration.partition(":") for declaration in text.split(";"))
    return {name.strip().lower(): value.strip() for name, _, value in pairs if name.strip().lower() in _KNOWN}


def _font_parts(layer: Style) -> Style:
    """What a shorthand such as "font: bold 12px Arial" stands for."""
    if not (match := _FONT.fullmatch(layer.get("font", ""))):
        return {}
    words = match[1].split()
    weight = next((word for word in words if word == "bold" or word.isdigit()), "normal")
    slant = "italic" if "italic" in words else "normal"
    return {"font-size": match[2], "font-family": match[3], "font-weight": weight, "font-style": slant}


def _font_size(own: str, parent: str) -> str:
    """The size as a length that no longer depends on the parent's."""
    match, outer = _SIZE.fullmatch(own.lower()), _SIZE.fullmatch(parent)
    if match is None or outer is None:
        return parent
    if match[2] not in _SHARES_OF_THE_FONT:
        return match[0]
    return f"{float(match[1]) * _SHARES_OF_THE_FONT[match[2]] * float(outer[1]):f}{outer[2]}"


def _uncommented(text: str) -> str:
    return re.sub(r"/\*.*?(\*/|\Z)", "", text, flags=re.DOTALL)
