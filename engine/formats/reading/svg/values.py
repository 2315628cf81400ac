"""Lengths, transforms and paints. svgelements skips what it cannot parse, so each is checked first."""

from __future__ import annotations

import re
from enum import Enum
from xml.etree.ElementTree import Element

import numpy as np
import svgelements

from ....basics.errors import PartitionError
from ....geometry.parts import Floats
from .document import SAVE_AGAIN
from .styles import Style
from .tolerances import FAINT, WHITE

NUMBER = r"[-+]?(?:\d++\.?+\d*+|\.\d++)(?:[eE][-+]?\d++)?"
MILLIMETRE = 96 / 25.4
"""In pixels. svgelements rounds this to six digits, which would spoil exact fits."""
_PIXELS = {"": 1, "px": 1, "pt": 96 / 72, "pc": 16, "in": 96, "em": 16, "rem": 16, "ex": 8}
_PIXELS |= {"mm": MILLIMETRE, "cm": 10 * MILLIMETRE, "q": MILLIMETRE / 4}
_LENGTH = re.compile(rf"\s*({NUMBER})\s*([a-z]*|%)\s*")
_ARGUMENTS = {"matrix": (6,), "translate": (1, 2), "scale": (1, 2), "rotate": (1, 3)}
_ARGUMENTS |= {name + axis: (1,) for name in ("skew", "scale", "translate") for axis in "xy"}
_STEP = re.compile(rf"([a-z]+)\s*\(((?:[\s,]*+{NUMBER}(?:px|deg|rad|turn)?)++)\s*\)[\s,]*")


class Paint(Enum):
    NONE = "none"
    WHITE = "white"
    COLOUR = "colour"


def unreadable(what: str, text: str) -> PartitionError:
    shown = " ".join(text[:60].split())
    return PartitionError(f'The {what} "{shown}{"..." * (len(text) > 60)}" cannot be read. {SAVE_AGAIN}')


def numbers(text: str, what: str) -> list[float]:
    if not re.fullmatch(rf"(?:[\s,]|{NUMBER})*+", text):
        raise unreadable(what, text)
    return [float(number) for number in re.findall(NUMBER, text)]


def length(text: str, whole: float) -> float:
    """In user units. A percentage is of `whole`."""
    match = _LENGTH.fullmatch(text.lower())
    if not match or match[2] not in (*_PIXELS, "%") or not np.isfinite(float(match[1])):
        raise unreadable("length", text)
    return float(match[1]) * (whole / 100 if match[2] == "%" else _PIXELS[match[2]])


def attribute(element: Element, name: str, whole: float, default: float = 0.0) -> float:
    text = element.get(name, "").strip()
    return default if text in ("", "auto") else length(text, whole)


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
    if re.sub(r"[0\s.%]|px", "", style.get("transform-origin", "")) or "transform-box" in style:
        raise unreadable("transform origin", style.get("transform-origin") or style["transform-box"])
    return _matrix(plain_numbers(text))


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


def paint(style: Style, name: str, opacity: float) -> Paint:
    """What the fill or the stroke shows. A gradient or pattern counts as a colour."""
    text = style[name].lower()
    text = style["color"].lower() if text == "currentcolor" else text
    if text in ("none", "transparent") or opacity * share_of(style[f"{name}-opacity"]) < FAINT:
        return Paint.NONE
    try:
        colour = svgelements.Color(text)
    except (ValueError, OverflowError) as error:
        raise unreadable("colour", text) from error
    if colour.alpha < 255 * FAINT:
        return Paint.NONE
    return Paint.WHITE if min(colour.red, colour.green, colour.blue) >= WHITE else Paint.COLOUR


def share_of(opacity: str) -> float:
    return min(length(opacity, 1.0), 1.0)


def _matrix(text: str) -> Floats:
    try:
        parsed = svgelements.Matrix(text)
    except (ValueError, OverflowError) as error:  # A unit where none belongs, or an infinite angle.
        raise unreadable("transform", text) from error
    return np.array([[parsed.a, parsed.c, parsed.e], [parsed.b, parsed.d, parsed.f], [0, 0, 1]], dtype=float)
