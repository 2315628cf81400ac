"""The steps from an SVG file to a shape."""

from __future__ import annotations

import re
from dataclasses import dataclass
from math import isfinite
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np
import shapely
from shapely import MultiPolygon

from ....basics.arguments import choice
from ....basics.errors import PartitionError
from ....geometry.repair import repair
from ....geometry.tracing import counted, without_specks
from . import values
from .document import load
from .marks import Walk
from .painting import Painting
from .tolerances import SLACK
from .values import MILLIMETRE, Paint

_READERS = {"auto": Painting.automatic, "painted": Painting.painted, "outlines": Painting.outlines}
READINGS = tuple(_READERS)

_REMEDIES = {
    "text object": "Convert text to paths to cut it.",
    "image": "Trace an image to paths to cut it.",
    "embedded object": "Convert it to paths to cut it.",
    "hidden item": "Show it to cut it.",
    "link": "It leads outside the file or nowhere: embed what it shows.",
    "mask": "What it hides is cut too: use a clip or a path difference.",
    "clip": "What it hides is cut too: use a path intersection.",
}
# What a browser gives a drawing that states no size. Only percentages depend on it.
_DEFAULT_PAGE = (300.0, 150.0)


@dataclass(frozen=True)
class Drawing:
    """The shape in a file."""

    shape: MultiPolygon
    """In millimetres, with y upwards and the lower left of its bounds at the origin."""
    warnings: tuple[str, ...]
    """What was left out, and what could have been meant another way."""
    slack: float = SLACK
    """The share by which the file's rounding may have enlarged the shape."""


def read_svg(path: str | Path, *, size: float | None = None, reading: str = "auto") -> Drawing:
    """The shape at its true size, or with `size` millimetres as its longer side.

    `reading` is "painted" for all that is painted, strokes at their width; "outlines" for every path as
    a cut line; or "auto" for coloured fills as material and bare strokes as cut lines.
    """
    choice("reading", reading, READINGS)
    if size is not None and not (isfinite(size) and size > 0):
        raise PartitionError(f"The size is {size:g}. Set it to a number greater than zero.")
    try:
        # Numbers too large for floats are refused once they reach a coordinate.
        with np.errstate(all="ignore"):
            return _read(load(Path(path)), size, reading)
    except PartitionError as error:
        raise PartitionError(f'Cannot read "{Path(path).name}". {error}') from error


def _read(root: Element, size: float | None, reading: str) -> Drawing:
    width, height = _page(root)
    *_, inner_width, inner_height = values.view_box(root) or (width, height)
    walk = Walk(root, values.fitted(root, width, height), (inner_width, inner_height))
    warnings = [
        f"{counted(count, kind)} left out. {_REMEDIES[kind]}" for kind, count in (+walk.left_out).items()
    ]
    if walk.stylesheet.incomplete:
        warnings.append("Some style rules were not followed. If the shape is wrong, save it as plain SVG.")
    marks = [m for m in walk.marks if reading == "outlines" or not (m.fill is m.stroke is Paint.NONE)]
    if unpainted := len(walk.marks) - len(marks):
        warnings.append(f'{counted(unpainted, "unpainted path")} left out. To cut along it, read "outlines".')
    found = _READERS[reading](Painting(marks)) if marks else None
    if found is None or found.shape.is_empty:
        raise PartitionError(
            " ".join(["It has no filled shape or closed outline.", *(warnings or ["Draw one."])])
        )
    cleaned = without_specks(found.shape)
    warnings += [*found.warnings, *cleaned.warnings, *_page_warnings(root, cleaned.shape, width, height)]
    warnings += _unit_warnings(root) if size is None else []
    left, top, right, bottom = cleaned.shape.bounds
    scale = 1 / MILLIMETRE if size is None else size / max(right - left, bottom - top)
    shape = shapely.transform(cleaned.shape, lambda points: (points - (left, bottom)) * (scale, -scale))
    return Drawing(shapely.normalize(repair(shape).shape), tuple(warnings))


def _page(root: Element) -> tuple[float, float]:
    """The page in pixels. A side that is missing or a percentage follows from the other and the viewBox."""
    *_, box_width, box_height = values.view_box(root) or _DEFAULT_PAGE
    width, height = (
        0.0 if "%" in root.get(name, "") else values.attribute(root, name, 0.0)
        for name in ("width", "height")
    )
    if min(width, height) < 0:
        raise values.unreadable("page size", f"{root.get('width')} x {root.get('height')}")
    scale = width / box_width or height / box_height or 1.0
    return width or box_width * scale, height or box_height * scale


def _page_warnings(root: Element, shape: MultiPolygon, width: float, height: float) -> list[str]:
    has_page = "viewBox" in root.attrib or "width" in root.attrib
    outside = int(shapely.disjoint(shapely.get_parts(shape), shapely.box(0, 0, width, height)).sum())
    warning = f"{counted(outside, 'island')} found off the page, and kept. Delete any that is not wanted."
    return [warning] * (has_page and outside > 0)


def _unit_warnings(root: Element) -> list[str]:
    if re.search(r"mm|cm|in|pt|pc|q", f"{root.get('width')} {root.get('height')}".lower()):
        return []
    return [
        "The file gives its size in pixels, read at 96 to the inch. Illustrator means 72 and Inkscape "
        "before 0.92 means 90: check the size, or set it."
    ]
