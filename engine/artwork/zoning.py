"""The places that seams and labels should keep off."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import MultiPolygon

from ..bounds import Bound
from ..geometry.parts import Geometries, polygons
from .mark import Mark, parts_of
from .tolerances import HINGE_GAP, LINE_WIDTH, MARGIN, MOST_ZONES, SMALL_MARK, WORD_GAP

# Zones are rough, so a quarter circle of two steps will do.
_ROUND_STEPS = 2


def zones(marks: Sequence[Mark], bound: Bound) -> MultiPolygon:
    """Where no seam should run: small marks, and each group of slits that fits on one piece.

    A word stays whole if it is small, and otherwise each of its letters does.
    """
    span = bound.span
    engraved = _single_parts([mark for mark in marks if not mark.cuts])
    hulls = shapely.convex_hull(engraved[_widths(engraved) <= SMALL_MARK * span])
    words = _groups(hulls, WORD_GAP * span, MARGIN * span)
    is_short = _widths(words) <= SMALL_MARK * span
    in_long_words = np.unique(shapely.STRtree(hulls).query(words[~is_short], predicate="intersects")[1])
    letters = _groups(hulls[in_long_words], 0.0, MARGIN * span)
    slits = _single_parts([mark for mark in marks if mark.cuts])
    hinges = _groups(slits, HINGE_GAP * span, MARGIN * span)
    kept = [*words[is_short], *letters[_widths(letters) <= SMALL_MARK * span]]
    # A hinge too long for one piece must be crossed. Its slits are still kept whole where they can be.
    for hinge in hinges:
        single = (
            [hinge] if bound.fits(hinge) else _grown(slits[shapely.intersects(hinge, slits)], MARGIN * span)
        )
        kept += [zone for zone in single if bound.fits(zone)]
    whole = polygons(shapely.union_all(kept))
    largest = sorted(whole, key=lambda zone: -zone.area)[:MOST_ZONES]
    return MultiPolygon([zone for zone in largest if bound.fits(zone)])


def covered_area(marks: Sequence[Mark], line_width: float = LINE_WIDTH) -> MultiPolygon:
    """What the marks cover, with lines at this width: the area that labels keep off, or that is engraved."""
    lines = parts_of([mark.geometry for mark in marks if not mark.filled], 1)
    grooves = shapely.buffer(lines, line_width / 2, quad_segs=_ROUND_STEPS)
    fills = [mark.geometry for mark in marks if mark.filled]
    return MultiPolygon(polygons(shapely.union_all([*grooves, *fills])))


def _single_parts(marks: Sequence[Mark]) -> Geometries:
    geometries = np.array([mark.geometry for mark in marks], dtype=object)
    return np.concatenate([parts_of(geometries, 1), parts_of(geometries, 2)])


def _widths(geometries: Geometries) -> np.typing.NDArray[np.float64]:
    return np.asarray(2 * shapely.minimum_bounding_radius(geometries))


def _grown(geometries: Geometries, margin: float) -> Geometries:
    return np.asarray(shapely.buffer(geometries, margin, quad_segs=_ROUND_STEPS))


def _groups(parts: Geometries, gap: float, margin: float) -> Geometries:
    """The convex hull, with a margin, of each group of parts that lie within `gap` or touch margins."""
    if not len(parts):
        return parts
    reaches = np.array(polygons(shapely.union_all(_grown(parts, max(gap / 2, margin)))), dtype=object)
    group, part = shapely.STRtree(parts).query(reaches, predicate="intersects")
    return _grown(shapely.convex_hull(shapely.geometrycollections(parts[part], indices=group)), margin)
