"""Warnings about material that may have been meant as engraving, a border or a background."""

from __future__ import annotations

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ....geometry.filling import fill_rings
from ....geometry.tracing import extent
from .advice import Advice
from .borders import BORDER
from .cut_lines import CutLines
from .figures import Figure, Figures
from .roles import CHOSEN, GUESSED, Roles
from .tolerances import MOSTLY

# Of its area: a rectangle fills the smallest one round it to within this.
_SQUARE_CORNERS = 1e-3
# Of the page's area: a rectangle that covers this much may stand for the page.
_PAGE_SIZED = 0.8
# Of a rectangle's longer side: a loop within it that is wider than this may be a part, and not a hole.
_PART_SIZED = 0.1
# Of a rectangle's area: one such loop alone may be a part if it covers this much.
_LONE_PART = 0.05
# Of 255: colours whose channels differ by no more than this are one colour, converted twice.
_SAME_COLOUR = 4


def doubt_outlines(cuts: CutLines, source: Figures, roles: Roles, advice: Advice) -> None:
    """Warn of loops drawn otherwise than the largest outline, and of a rectangle round all the rest."""
    if cuts.shape.is_empty:
        return
    largest = int(np.argmax([np.ptp(ring, axis=0).prod() for ring in cuts.rings]))
    owners = list(cuts.owners)
    main = owners.pop(largest)
    others = [
        each for each in owners if _differ(each, main) or (source.is_cad and each.layers != main.layers)
    ]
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
    is_other_pen = len(others) > MOSTLY * len(owners)
    if _may_be_border(cuts, largest, shell, _is_page(shell, source), is_other_pen):
        text = "The rectangle in {which} round the drawing was cut as a plate. If it is a border, "
        roles.lists_border = bool(roles.border) and not is_other_pen
        by_hand = 'delete it, or move it to a layer named "Guide".'
        remedy = "{setting}." if is_other_pen or roles.border else by_hand
        advice.about([main], text + remedy, "ignore", BORDER if roles.lists_border else None)


def _may_be_border(
    cuts: CutLines, largest: int, shell: BaseGeometry, is_page: bool, is_other_pen: bool
) -> bool:
    """Whether the loops within a rectangle look more like parts than like a plate's holes."""
    inner = [ring for index, ring in enumerate(cuts.rings) if index != largest]
    large = sum(extent([ring]) > _PART_SIZED * extent([cuts.rings[largest]]) for ring in inner)
    taken, frame = 1 - cuts.shape.area / shell.area, shell.boundary
    shapely.prepare(frame)
    return (
        len(cuts.shape.geoms) > 1
        or large > 1
        or (is_page and large == 1 and taken > _LONE_PART)
        or sum([is_page, taken > MOSTLY, is_other_pen]) > 1
        or any(frame.dwithin(shapely.LineString(ring), cuts.gap) for ring in inner)
    )


def doubt_background(lowest: Figure, rest: list[Figure], source: Figures, advice: Advice) -> None:
    """Warn if the lowest fill is a rectangle over the page, with other colours on it."""
    region = lowest.region
    if _is_rectangle(region) and _is_page(region, source) and any(_differ(each, lowest) for each in rest):
        text = "The rectangle in {which} behind the drawing was read as material."
        advice.about([lowest], text + " If it is a background, {setting}.", "ignore")


def _differ(one: Figure, other: Figure) -> bool:
    channels = zip(bytes.fromhex(one.colour[1:]), bytes.fromhex(other.colour[1:]), strict=True)
    return any(abs(a - b) > _SAME_COLOUR for a, b in channels)


def _is_rectangle(region: BaseGeometry) -> bool:
    """Rounded corners and holes are more likely a plate's."""
    return bool(np.isclose(region.area, region.oriented_envelope.area, rtol=_SQUARE_CORNERS, atol=0))


def _is_page(region: BaseGeometry, source: Figures) -> bool:
    return source.page is not None and region.intersection(source.page).area > _PAGE_SIZED * source.page.area
