"""Lengths, transforms and paints. svgelements skips what it cannot parse, so each is checked first."""

from __future__ import annotations

import re
from xml.etree.ElementTree import Element

import numpy as np
import svgelements

from ....basics.errors import PartitionError
from ....geometry.parts import Floats
from .document import SAVE_AGAIN
from .styles import Style
from .tolerances import FAINT

NUMBER = r"[-+]?(?:\d++\.?+\d*+|\.\d++)(?:[eE][-+]?\d++)?"
MILLIMETRE = 96 / 25.4
"""In pixels. svgelements rounds this to six digits, which would spoil exact fits."""
EM = 16.0
"""In pixels: the size of a font that is given none."""
_PIXELS = {"": 1, "px": 1, "pt": 96 / 72, "pc": 16, "in": 96, "rem": EM}
_PIXELS |= {"mm": MILLIMETRE, "cm": 10 * MILLIMETRE, "q": MILLIMETRE / 4}
_LENGTH = re.compile(rf"\s*({NUMBER})\s*([a-z]*|%)\s*")
_ARGUMENTS = {"matrix": (6,), "translate": (1, 2), "scale": (1, 2), "rotate": (1, 3)}
_ARGUMENTS |= {name + axis: (1,) for name in ("skew", "scale", "translate") for axis in "xy"}
_SIDES = {"left": "0%", "top": "0%", "center": "50%", "right": "100%", "bottom": "100%"}
_STEP = re.compile(rf"([a-z]+)\s*\(((?:[\s,]*+{NUMBER}(?:px|deg|rad|turn)?)++)\s*\)[\s,]*")


def unreadable(what: str, text: str) -> PartitionError:
    shown = " ".join(text[:60].split())
    return PartitionError(f'The {what} "{shown}{"..." * (len(text) > 60)}" cannot be read. {SAVE_AGAIN}')


def numbers(text: str, what: str) -> list[float]:
    if not re.fullmatch(rf"(?:[\s,]|{NUMBER})*+", text):
        raise unreadable(what, text)
    return [float(number) for number in re.findall(NUMBER, text)]


def length(text: str, whole: float, em: float = EM) -> float:
    """In user units. A percentage is of `whole`, and `em` is the size of the font."""
    units = _PIXELS | {"%": whole / 100, "em": em, "ex": em / 2}
    match = _LENGTH.fullmatch(text.lower())
    if not match or match[2] not in units or not np.isfinite(float(match[1])):
        raise unreadable("length", text)
    return float(match[1]) * units[match[2]]


def attribute(element: Element, name: str, whole: float, default: float = 0.0, em: float = EM) -> float:
    text = element.get(name, "").strip()
    return default if text in ("", "auto") else length(text, whole, em)


def plain_numbers(text: str) -> str:
    """Without the full stop of "10.", which is legal and which svgelements stops at."""
    return re.sub(r"(?<=\d)\.(?!\d)", "", text)


def transform(style: Style) -> Floats:
    """The element's own transform as a 3 x 3 matrix."""
    text = style.get("transform", "none").lower()
    if text == "none":
        return np.eye(3)
    steps = _STEP.findall(text)
    if _STEP.sub("", text) or any(
        len(re.findall(NUMBER, given)) not in _ARGUMENTS.get(name, ()) for name, given in steps
    ):
        raise unreadable("transform", text)
    return _matrix(plain_numbers(text))


def origin(style: Style, box: Floats) -> Floats:
    """The point that the element's transform turns about, in a box given as its corner and size."""
    words = [*style.get("transform-origin", "left top").lower().split()[:2], "center"][:2]
    if words[0] in ("top", "bottom") or words[1] in ("left", "right"):
        words.reverse()
    shift = [
        length(_SIDES.get(word, word), size, font_size(style))
        for word, size in zip(words, box[1], strict=True)
    ]
    return np.asarray(box[0] + shift)


def view_box(element: Element) -> list[float] | None:
    box = numbers(element.get("viewBox", ""), "viewBox")
    if box and not (len(box) == 4 and np.isfinite(box).all() and min(box[2:]) > 0):
        raise unreadable("viewBox", element.attrib["viewBox"])
    return box or None


def fitted(element: Element, width: float, height: float) -> Floats:
    """The matrix that takes the element's viewBox into a viewport at the origin."""
    if (box := view_box(element)) is None:
        return np.eye(3)
    aspect = element.get("preserveAspectRatio", "").lower()
    scale = np.array([width / box[2], height / box[3]])
    if "none" not in aspect:
        scale[:] = scale.max() if "slice" in aspect else scale.min()
    share = [0 if f"{axis}min" in aspect else 1 if f"{axis}max" in aspect else 0.5 for axis in "xy"]
    return placing(((width, height) - scale * box[2:]) * share - scale * box[:2], scale)


def placing(shift: Floats | tuple[float, float], scale: Floats | tuple[float, float] = (1, 1)) -> Floats:
    return np.array([[scale[0], 0, shift[0]], [0, scale[1], shift[1]], [0, 0, 1]], dtype=float)


def colour(text: str, style: Style, opacity: float) -> str | None:
    """A colour as "#rrggbb", or None where it shows nothing."""
    text = (style["color"] if text.lower() == "currentcolor" else text).lower()
    if text in ("none", "transparent") or opacity < FAINT:
        return None
    try:
        parsed = svgelements.Color(text)
    except (ValueError, OverflowError) as error:
        raise unreadable("colour", text) from error
    if parsed.value is None or parsed.alpha < 255 * FAINT:
        return None
    return f"#{parsed.red:02x}{parsed.green:02x}{parsed.blue:02x}"


def font_size(style: Style) -> float:
    return length(style["font-size"], EM)


def share_of(opacity: str) -> float:
    return min(length(opacity, 1.0), 1.0)


def _matrix(text: str) -> Floats:
    try:
        parsed = svgelements.Matrix(text)
    except (ValueError, OverflowError) as error:  # A unit where none belongs, or an infinite angle.
        raise unreadable("transform", text) from error
    return np.array([[parsed.a, parsed.c, parsed.e], [parsed.b, parsed.d, parsed.f], [0, 0, 1]], dtype=float)
