"""Which of a drawing's figures make up each material."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
import shapely

from .figures import Figure, Figures
from .roles import CHOSEN, GUESSED, Roles
from .tolerances import COAT


@dataclass
class PlyFigures:
    """The figures of one ply, in the order that they are painted."""

    layer: str
    colour: str
    filled: bool
    figures: list[Figure] = field(default_factory=list)


def ply_figures(source: Figures, roles: Roles) -> list[PlyFigures]:
    """The figures that may be material, by layer and by the colour of their fill, the lowest ply first.

    Lines and white fills belong to the fill of their layer that they lie on. A colour that is painted again
    over a later one starts a new ply.
    """
    lettering = [each for each in roles.having("mark") if each.is_text and roles.why(each) == GUESSED]
    material = {*roles.having("cut"), *(() if source.is_cad else lettering)}
    figures = [figure for figure in source.figures if figure in material]
    has_layers = len({roles.layer(figure) for figure in figures}) > 1
    if not has_layers and len({figure.colour for figure in figures}) < 2:
        return []
    fills = shapely.STRtree([figure.region for figure in figures])
    plies: list[PlyFigures] = []
    place: dict[Figure, int] = {}
    latest: dict[tuple[str, str, bool], int] = {}
    for index, figure in enumerate(figures):
        layer, is_fill = roles.layer(figure), figure.region is not None
        under = [place[figures[other]] for other in _fills_under(figure, fills) if other < index]
        own = [ply for ply in under if plies[ply].layer == layer]
        key = (layer, figure.colour * (is_fill or not has_layers), is_fill)
        if figure.border_of in place:
            found = place[figure.border_of]
        elif own and (not is_fill or (figure.is_white and roles.why(figure) != CHOSEN)):
            found = max(own)
        elif key in latest and latest[key] >= max(under, default=0):
            found = latest[key]
        else:
            found = latest[key] = len(plies)
            plies.append(PlyFigures(layer, figure.colour, is_fill))
        place[figure] = found
        plies[found].figures.append(figure)
    # Unless it has a layer to itself, white that lies on nothing is the page.
    first = plies[0]
    is_page = first.filled and first.figures[0].is_white and roles.why(first.figures[0]) != CHOSEN
    return plies[1:] if is_page and any(ply.layer == first.layer for ply in plies[1:]) else plies


def material_names(plies: list[PlyFigures]) -> list[str]:
    """For each ply its layer's name, with its colour where the layer has several, or its colour alone."""
    colours = {ply.layer: {other.colour for other in plies if other.layer == ply.layer} for ply in plies}
    if len(colours) < 2:
        return [ply.colour for ply in plies]
    return [
        ply.layer if ply.layer and len(colours[ply.layer]) < 2 else f"{ply.layer} {ply.colour}".strip()
        for ply in plies
    ]


def _fills_under(figure: Figure, fills: shapely.STRtree) -> list[int]:
    """The fills that the figure overlaps by more than their edges."""
    if figure.region is None:
        return list(fills.query(shapely.multipoints(np.concatenate(figure.lines)), "intersects"))
    near = fills.query(figure.region, "intersects")
    others = fills.geometries[near]
    smaller = np.minimum(shapely.area(others), figure.region.area)
    is_under = shapely.covers(others, figure.region)
    rest = ~is_under
    is_under[rest] = (
        shapely.area(shapely.intersection(others[rest], figure.region)) > (1 - COAT) * smaller[rest]
    )
    return list(near[is_under])
