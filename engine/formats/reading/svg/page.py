"""The size of the page, and of the units on it."""

from __future__ import annotations

import re
from dataclasses import dataclass
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from ....geometry.parts import Floats
from ..drawings.figures import Unit
from ..drawings.options import UNITS, Options
from . import values
from .document import BY_ILLUSTRATOR, INKSCAPE
from .values import MILLIMETRE

# What a browser gives a drawing that states no size. Only percentages depend on it.
_DEFAULT_PAGE = (300.0, 150.0)
# Pixels to the inch.
_STANDARD, _OLD_INKSCAPE, _ILLUSTRATOR = 96, 90, 72
_FIRST_INKSCAPE_AT_96 = (0, 92)


@dataclass(frozen=True)
class Viewport:
    matrix: Floats
    """From the root's coordinates to millimetres, with y upwards from the page's top left corner."""
    viewport: tuple[float, float]
    outline: shapely.Polygon | None
    unit: Unit


def page_of(root: Element, options: Options) -> Viewport:
    """The page and its scale. With a unit in the options, one of the root's own units is that long."""
    units, dpi = options.units, options.dpi
    width, height = _size_in_pixels(root)
    box = values.view_box(root)
    *_, inner_width, inner_height = box or (width, height)
    fitted = values.fitted(root, width, height)
    is_physical = bool(re.search(r"mm|cm|in|pt|pc|q", f"{root.get('width')} {root.get('height')}".lower()))
    per_inch, program = _pixels_per_inch(root)
    if units:
        scale, unit = UNITS[units] / fitted[0, 0], Unit(f"Read in {units}, as set.")
    elif is_physical and (box or not (program or dpi)):
        stated = "Read at the size that the file states."
        unused = f"{stated} It has no pixels, so their number to the inch was not used."
        scale, unit = 1 / MILLIMETRE, Unit(stated, unused * bool(dpi))
    elif dpi:
        scale, unit = _STANDARD / dpi / MILLIMETRE, Unit(f"Read at {dpi:g} pixels to the inch, as set.")
    else:
        scale = _STANDARD / per_inch / MILLIMETRE
        sentence = f"The file gives its size in pixels, read at {per_inch} to the inch"
        doubt = (
            f"{sentence}. Illustrator and Affinity mean {_ILLUSTRATOR} and Inkscape before 0.92 means "
            f"{_OLD_INKSCAPE}; for another number, {options.wording.dpi}."
        )
        unit = Unit(f"{sentence}, as {program} means them.") if program else Unit(f"{sentence}.", doubt)
    page_scale = 1 / MILLIMETRE if is_physical and not units else scale
    has_page = "viewBox" in root.attrib or "width" in root.attrib
    outline = shapely.box(0, -height * page_scale, width * page_scale, 0) if has_page else None
    return Viewport(np.diag([scale, -scale, 1]) @ fitted, (inner_width, inner_height), outline, unit)


def _pixels_per_inch(root: Element) -> tuple[int, str]:
    """With the program that means another number than the standard. Inkscape keeps others' comments."""
    if version := re.match(r"(\d{1,3})\.(\d{1,3})", root.get(f"{INKSCAPE}version", "")):
        is_old = (int(version[1]), int(version[2])) < _FIRST_INKSCAPE_AT_96
        return (_OLD_INKSCAPE, f"Inkscape {version[0]}") if is_old else (_STANDARD, "")
    return (_ILLUSTRATOR, "Illustrator") if BY_ILLUSTRATOR in root.attrib else (_STANDARD, "")


def _size_in_pixels(root: Element) -> tuple[float, float]:
    """A side that is missing or a percentage follows from the other and the viewBox."""
    *_, box_width, box_height = values.view_box(root) or _DEFAULT_PAGE
    width, height = (
        0.0 if "%" in root.get(name, "") else values.attribute(root, name, 0.0)
        for name in ("width", "height")
    )
    if min(width, height) < 0:
        raise values.unreadable("page size", f"{root.get('width')} x {root.get('height')}")
    scale = width / box_width or height / box_height or 1.0
    return width or box_width * scale, height or box_height * scale
