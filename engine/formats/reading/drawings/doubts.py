"""Warnings about material that may have been meant as engraving, a border or a background."""

from __future__ import annotations

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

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

    border = set(roles.border)
    if not border or roles.why(roles.border[0]) != GUESSED:
        return
    frame = shapely.MultiLineString([line for stroke in border for line in stroke.lines])
    shell, inner = frame.envelope, [ring for index, ring in enumerate(cuts.rings) if index != largest]
    is_page, size = _is_page(shell, source), extent([np.reshape(shell.bounds, (2, 2))])
    large = [ring for ring in inner if extent([ring]) > _PART_SIZED * size]
    is_mostly_holes, is_other_pen = cuts.shape.area < MOSTLY * shell.area, len(others) > MOSTLY * len(owners)
    shapely.prepare(frame)
    if (
        len(cuts.shape.geoms) > 1
        or len(large) > 1
        or (is_page and cuts.shape.area < (1 - _LONE_PART) * shell.area and bool(large))
        or (is_page + is_mostly_holes + is_other_pen > 1)
        or any(shapely.dwithin(frame, shapely.LineString(ring), cuts.gap) for ring in inner)
    ):
        text = "The rectangle in {which} round the drawing was cut as a plate. If it is a border, {setting}."
        is_alone = all(_differ(each, main) for each in roles.having("cut") if each not in border)
        roles.lists_border = not is_alone
        advice.about(roles.border[:1], text, "ignore", key=None if is_alone else BORDER)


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
