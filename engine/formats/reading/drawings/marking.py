"""The figures that are not cut, as marks, zones and seam lines."""

from __future__ import annotations

import shapely
from shapely import MultiLineString, MultiPolygon
from shapely.geometry.base import BaseGeometry

from ....artwork import Artwork, Mark, clipped
from ....geometry.filling import fill_rings, joined
from ....geometry.loops import find_loops
from ....geometry.parts import Floats
from ....geometry.tracing import END_GAP, distinct
from ....geometry.welding import refuse_crossed_fills
from .advice import Advice
from .figures import Figure, Figures
from .fills import Regions, regions_of, uncovered
from .roles import CHOSEN, GUESSED, Roles
from .tolerances import AVOIDED_LINE, NOTICEABLE_LOSS, WIDE_MARK, WIDE_STROKE


def artwork_on(
    shape: MultiPolygon,
    slits: dict[Figure, list[Floats]],
    erasers: Regions,
    source: Figures,
    roles: Roles,
    advice: Advice,
) -> Artwork:
    """Marks are cut off at the shape's edge, with a warning where that loses any."""
    left, bottom, right, top = shape.bounds
    size = max(right - left, top - bottom)
    groups: dict[tuple[str, str, bool], dict[Figure, BaseGeometry]] = {}
    showing = _drawn(source, roles, erasers, size)
    hidden = [figure for figure in roles.having("mark") if figure not in showing and not figure.is_white]
    advice.about(hidden, "Marks in {which} were left out where later fills hide them.", "mark")
    for figure, drawn in showing.items():
        groups.setdefault((roles.layer(figure), figure.colour, drawn.area > 0), {})[figure] = drawn
    marks: list[Mark] = []
    overhanging = []
    for (layer, colour, filled), members in groups.items():
        parts, measure = list(members.values()), shapely.area if filled else shapely.length
        whole = _united(parts) if filled else shapely.multilinestrings(shapely.get_parts(parts))
        marks += (kept := clipped([Mark(layer, colour, whole)], shape))
        if sum(measure(mark.geometry) for mark in kept) < (1 - NOTICEABLE_LOSS) * measure(whole):
            overhanging.append(next(iter(members)))
    text = "Marks in {which} were left out where they lie off the material. To cut them, {setting}."
    advice.about(overhanging, text, "cut")
    for figure, lines in slits.items():
        marks += clipped([Mark(roles.layer(figure), figure.colour, MultiLineString(lines), cuts=True)], shape)
    seams = distinct([line for figure in roles.having("seam") for line in figure.lines])
    return Artwork(
        tuple(marks), _zones(roles.having("avoid"), size), MultiLineString(seams) if seams else None
    )


def _drawn(source: Figures, roles: Roles, erasers: Regions, size: float) -> dict[Figure, BaseGeometry]:
    """What shows of each mark. White rubs out the marks under it, and is a mark where it finds none.

    The material's own fills rub out only guessed marks: a layer of engraving may well lie under its plate.
    """
    drawn: dict[Figure, BaseGeometry] = {}
    for figure in roles.having("mark"):
        if figure.region is not None:
            drawn[figure] = figure.region
        elif lines := distinct(figure.lines):
            is_wide = figure.width > max(WIDE_MARK, WIDE_STROKE * size)
            drawn[figure] = figure.band() if figure.band and is_wide else MultiLineString(lines)
    fills = regions_of(drawn)
    tree = shapely.STRtree([region for fill, region in fills.items() if not fill.is_white])
    white = {
        fill: region
        for fill, region in fills.items()
        if fill.is_white and roles.why(fill) != CHOSEN and len(tree.query(region, "intersects"))
    }
    order = {figure: index for index, figure in enumerate(source.figures)}
    guessed = {figure: drawn[figure] for figure in drawn if roles.why(figure) == GUESSED}
    named = {figure: drawn[figure] for figure in drawn if figure not in guessed and figure not in white}
    return uncovered(named | uncovered(guessed, erasers, order), white, order)


def _zones(figures: list[Figure], size: float) -> MultiPolygon | None:
    """Fills, all that closed lines run round, and a strip along each open line."""
    lines = distinct([line for figure in figures if figure.region is None for line in figure.lines])
    loops = find_loops(lines, END_GAP * size)
    strips = [shapely.LineString(line).buffer(AVOIDED_LINE * size, quad_segs=2) for line in loops.unused]
    zones = _united([*regions_of(figures).values(), *(fill_rings([ring]) for ring in loops.rings), *strips])
    return None if zones.is_empty else zones


def _united(regions: list[BaseGeometry]) -> MultiPolygon:
    refuse_crossed_fills(regions)
    return joined(regions)
