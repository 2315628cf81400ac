"""Warnings about material that may have been meant as engraving, a border or a background."""

from __future__ import annotations

import numpy as np
from shapely.geometry.base import BaseGeometry

from ....geometry.filling import fill_rings
from .advice import Advice
from .cut_lines import CutLines
from .figures import Figure, Figures
from .roles import CHOSEN, GUESSED, Roles
from .tolerances import MOSTLY

# Of its area: a rectangle fills the smallest one round it to within this.
_SQUARE_CORNERS = 1e-3
# Of the page's area: a rectangle that covers this much may stand for the page.
_PAGE_SIZED = 0.8
# Of 255: colours whose channels differ by no more than this are one colour, converted twice.
_SAME_COLOUR = 4


def doubt_outlines(cuts: CutLines, sheet: Figures, roles: Roles, advice: Advice) -> None:
    """Warn of loops drawn otherwise than the largest outline, and of a rectangle round all the rest."""
    if cuts.shape.is_empty:
        return
    largest = int(np.argmax([np.ptp(ring, axis=0).prod() for ring in cuts.rings]))
    owners = list(cuts.owners)
    main = owners.pop(largest)
    others = [each for each in owners if _differ(each, main) or (sheet.is_cad and each.layers != main.layers)]
    unsure = [
        each
        for each in others
        if roles.why(each) == GUESSED or (roles.why(each) != CHOSEN and each.layers == main.layers)
    ]
    text = f"Closed lines in {{which}} were cut, like the outline in {main.colour}."
    advice.about(unsure, text + " If they are engraving, {setting}.", "mark")

    shell = fill_rings([cuts.rings[largest]])
    if roles.why(main) != GUESSED or not _is_rectangle(shell) or not shell.envelope.covers(cuts.shape):
        return
    is_page, is_mostly_holes = _is_page(shell, sheet), cuts.shape.area < MOSTLY * shell.area
    has_islands = len(cuts.shape.geoms) > 1
    text = "The rectangle in {which} round the drawing was cut as a plate. If it is a border, "
    if others and len(others) > MOSTLY * len(owners) and (has_islands or is_mostly_holes or is_page):
        advice.about([main], text + "{setting}.", "ignore")
    elif has_islands or (is_mostly_holes and is_page):
        advice.about([main], text + 'delete it, or move it to a layer named "Guide".', "ignore")


def doubt_background(lowest: Figure, rest: list[Figure], sheet: Figures, advice: Advice) -> None:
    """Warn if the lowest fill is a rectangle over the page, with other colours on it."""
    region = lowest.region
    if _is_rectangle(region) and _is_page(region, sheet) and any(_differ(each, lowest) for each in rest):
        text = "The rectangle in {which} behind the drawing was read as material."
        advice.about([lowest], text + " If it is a background, {setting}.", "ignore")


def _differ(one: Figure, other: Figure) -> bool:
    channels = zip(bytes.fromhex(one.colour[1:]), bytes.fromhex(other.colour[1:]), strict=True)
    return any(abs(a - b) > _SAME_COLOUR for a, b in channels)


def _is_rectangle(region: BaseGeometry) -> bool:
    """Rounded corners and holes are more likely a plate's."""
    return bool(np.isclose(region.area, region.oriented_envelope.area, rtol=_SQUARE_CORNERS, atol=0))


def _is_page(region: BaseGeometry, sheet: Figures) -> bool:
    return sheet.page is not None and region.intersection(sheet.page).area > _PAGE_SIZED * sheet.page.area
