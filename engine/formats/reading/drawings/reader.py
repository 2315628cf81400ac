"""The steps from a file's figures to a shape with its artwork."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely
from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from ....artwork import Artwork, Mark
from ....basics.errors import PartitionError
from ....geometry.parts import Floats
from ....geometry.repair import repair
from ....geometry.tracing import counted, extent, open_line_warnings, without_specks
from .advice import Advice
from .corner_loops import without_corner_loops
from .figures import Figures
from .marking import artwork_on
from .material import Interpreter
from .open_lines import check_gaps, cut_along
from .options import Options
from .roles import Layer, Roles
from .tolerances import SLACK

_READERS = {"auto": Interpreter.automatic, "painted": Interpreter.painted, "outlines": Interpreter.outlines}


@dataclass(frozen=True)
class Drawing:
    """The shape in a file, and what is drawn on it."""

    shape: MultiPolygon
    """In millimetres, with y upwards and the lower left of its bounds at the origin."""
    warnings: tuple[str, ...]
    """What was left out, and what could have been meant another way."""
    slack: float = SLACK
    """The share by which the file's rounding may have enlarged the shape."""
    marks: tuple[Mark, ...] = ()
    avoid: BaseGeometry | None = None
    """The zones that seams must keep out of."""
    seams: BaseGeometry | None = None
    """The lines that seams must follow."""
    layers: tuple[Layer, ...] = ()
    unit: str = ""
    """A sentence that says which unit was taken, and why."""

    @property
    def artwork(self) -> Artwork:
        return Artwork(self.marks, self.avoid, self.seams)


def read(path: Path, sheet_of: Callable[[Path, Options], Figures], options: Options) -> Drawing:
    """The drawing in a file, given the function that lists the figures in its format."""
    try:
        # Numbers too large for floats are refused once they reach a coordinate.
        with np.errstate(all="ignore"):
            return _interpreted(sheet_of(path, options), options)
    except PartitionError as error:
        raise PartitionError(f'Cannot read "{path.name}". {error}') from error


def _interpreted(sheet: Figures, options: Options) -> Drawing:
    roles, advice = Roles(sheet, options), Advice(sheet, options)
    advice.add(*sheet.warnings, *roles.warnings)
    size = extent([line for figure in roles.having("cut") for line in figure.lines])
    material = _READERS[options.reading](Interpreter(sheet, roles, options, advice, size))
    check_gaps(material.shape, material.cuts, advice)
    if material.shape.is_empty:
        advice.add(*open_line_warnings(len(material.cuts.unused)))
        marks = roles.having("mark")
        advice.add(*["Convert text to paths to cut it."] * any(mark.is_text for mark in marks))
        advice.about(marks, "What is in {which} was read as marks. To cut it, {setting}.", "cut")
        raise PartitionError(
            " ".join(["It has no filled shape or closed outline.", *(advice.warnings or ["Draw one."])])
        )
    plain = without_corner_loops(material.shape, size)
    cleaned = without_specks(plain.shape)
    advice.add(*material.cuts.warnings, *plain.warnings, *cleaned.warnings)
    shape, slits = cut_along(cleaned.shape, material.cuts, roles, advice, sheet.is_cad)
    artwork = artwork_on(shape, slits, material.erasers, sheet, roles, advice)
    advice.add(*_page_warnings(sheet, shape), *_unit_warnings(sheet, shape, options))

    low, high = np.reshape(shape.bounds, (2, 2))
    scale = 1.0 if options.size is None else options.size / (high - low).max()

    def placed(points: Floats) -> Floats:
        return np.asarray((points - low) * scale)

    shape, artwork = (
        shapely.normalize(repair(shapely.transform(shape, placed)).shape),
        artwork.transformed(placed),
    )
    unit = sheet.unit.sentence if options.size is None else f"Scaled to {options.size:g} mm."
    return Drawing(
        shape,
        tuple(advice.warnings),
        SLACK,
        artwork.marks,
        artwork.avoid,
        artwork.seams,
        roles.report(),
        unit,
    )


def _page_warnings(sheet: Figures, shape: MultiPolygon) -> list[str]:
    outside = 0 if sheet.page is None else int(shapely.disjoint(shapely.get_parts(shape), sheet.page).sum())
    warning = f"{counted(outside, 'island')} found off the page, and kept. Delete any that is not wanted."
    return [warning] * bool(outside)


def _unit_warnings(sheet: Figures, shape: MultiPolygon, options: Options) -> list[str]:
    width, height = np.ptp(np.reshape(shape.bounds, (2, 2)), axis=0)
    least, most = sheet.unit.likely_sizes
    if options.size is not None or (not sheet.unit.doubt and least <= max(width, height) <= most):
        return []
    return [
        f"{sheet.unit.doubt or sheet.unit.sentence} That makes it {width:.5g} x {height:.5g} mm. "
        f"If that is wrong, {options.wording.units}, or set the size."
    ]
