"""The steps from a file's figures to a shape with its artwork."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import shapely
from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from ....artwork import Artwork, Mark, Ply, Stack, clipped
from ....basics.errors import PartitionError
from ....geometry.parts import Floats
from ....geometry.repair import repair
from ....geometry.tracing import counted_were, extent, open_line_warnings, without_specks
from .advice import Advice
from .corner_loops import without_corner_loops
from .figures import Figure, Figures
from .marking import artwork_on
from .material import Interpreter
from .open_lines import check_gaps, cut_along
from .options import Options
from .plies import material_names, ply_figures
from .roles import Layer, Roles
from .tolerances import MOST_PLIES, SLACK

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
    stack: Stack | None = None
    """Its layers or colours as materials of their own. None if it has just one."""
    corner: tuple[float, float] = (0.0, 0.0)
    """Where the shape's lower left lay: from the lower left of an SVG's page, or from a DXF's origin."""

    @property
    def artwork(self) -> Artwork:
        return Artwork(self.marks, self.avoid, self.seams, self.stack)


def read(path: Path, figures_of: Callable[[Path, Options], Figures], options: Options) -> Drawing:
    """The drawing in a file, given the function that lists the figures in its format."""
    try:
        # Numbers too large for floats are refused once they reach a coordinate.
        with np.errstate(all="ignore"):
            return _interpreted(figures_of(path, options), options)
    except PartitionError as error:
        raise PartitionError(f'Cannot read "{path.name}". {error}') from error


def _interpreted(source: Figures, options: Options) -> Drawing:
    roles, advice = Roles(source, options), Advice(source, options)
    advice.add(*source.warnings, *roles.warnings)
    stack = _stack(source, roles, options, advice.warnings)
    shape, artwork = _cut_out(source, roles, options, advice)
    doubts = [*_page_warnings(source, shape), *_unit_warnings(source, shape, options)]

    low, high = np.reshape(shape.bounds, (2, 2))
    scale = 1.0 if options.size is None else options.size / (high - low).max()

    def placed(points: Floats) -> Floats:
        return np.asarray((points - low) * scale)

    stack = stack and replace(stack, warnings=(*stack.warnings, *doubts))
    artwork = replace(artwork, stack=stack).transformed(placed)
    x, y = scale * (low - (source.page.bounds[:2] if source.page else 0))
    return Drawing(
        shapely.normalize(repair(shapely.transform(shape, placed)).shape),
        (*advice.warnings, *doubts),
        SLACK,
        artwork.marks,
        artwork.avoid,
        artwork.seams,
        roles.report(),
        source.unit.sentence if options.size is None else f"Scaled to {options.size:g} mm.",
        artwork.stack,
        (float(x), float(y)),
    )


def _cut_out(source: Figures, roles: Roles, options: Options, advice: Advice) -> tuple[MultiPolygon, Artwork]:
    """The shape that the figures with the role "cut" make, and what the others draw on it."""
    size = extent([line for figure in roles.having("cut") for line in figure.lines])
    material = _READERS[options.reading](Interpreter(source, roles, options, advice, size))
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
    shape, slits = cut_along(cleaned.shape, material.cuts, roles, advice, source.is_cad)
    return shape, artwork_on(shape, slits, material.erasers, source, roles, advice)


def _stack(source: Figures, roles: Roles, options: Options, warnings: list[str]) -> Stack | None:
    """Each layer or colour, read as if it were alone. The other marks go to the highest ply under them."""
    groups = ply_figures(source, roles)
    if not 1 < len(groups) <= MOST_PLIES:
        return None
    advice, plies = Advice(source, options), []
    drawn_on: list[Figure] = []
    for group, name in zip(groups, material_names(groups), strict=True):
        own = Advice(source, options)
        try:
            shape, artwork = _cut_out(source, roles.narrowed(group.figures), options, own)
        except PartitionError:  # Lines that enclose nothing make no material.
            drawn_on += group.figures
        else:
            plies.append(Ply(name, group.colour, shape, group.filled, artwork.marks))
            advice.add(*own.warnings)
    if len(plies) < 2:
        return None
    advice.about(drawn_on, "Lines in {which} close no outline, and were read as marks.", "mark")
    used = {figure for group in groups for figure in group.figures}
    marking = roles.narrowed([], [*drawn_on, *(each for each in roles.having("mark") if each not in used)])
    marks = artwork_on(Stack(tuple(plies)).shape, {}, {}, source, marking, advice).marks
    above: BaseGeometry = MultiPolygon()
    for index, ply in reversed(list(enumerate(plies)) if marks else []):
        plies[index] = replace(ply, marks=ply.marks + clipped(marks, ply.shape - above))
        above |= ply.shape
    return Stack(tuple(plies), (*warnings, *dict.fromkeys(advice.warnings)))


def _page_warnings(source: Figures, shape: MultiPolygon) -> list[str]:
    outside = 0 if source.page is None else int(shapely.disjoint(shapely.get_parts(shape), source.page).sum())
    warning = (
        f"{counted_were(outside, 'island')} found off the page, and kept. Delete any that is not wanted."
    )
    return [warning] * bool(outside)


def _unit_warnings(source: Figures, shape: MultiPolygon, options: Options) -> list[str]:
    width, height = np.ptp(np.reshape(shape.bounds, (2, 2)), axis=0)
    least, most = source.unit.likely_sizes
    if options.size is not None or (not source.unit.doubt and least <= max(width, height) <= most):
        return []
    return [
        f"{source.unit.doubt or source.unit.sentence} That makes it {width:.5g} x {height:.5g} mm. "
        f"If that is wrong, {options.wording.units}, or set the size."
    ]
