"""Slices a zone that no piece can hold, so that seams cross its narrow parts and never run along them."""

from __future__ import annotations

import numpy as np
import shapely
from shapely import Polygon

from ..basics.steps import Pauses
from ..bounds import Bound
from ..geometry.parts import Geometries, as_complex, as_pairs, edges, polygons
from .clusters import as_array, batches, fits
from .lobes import lobes_of

_LARGEST = 0.9  # of the bound: a section leaves its piece some room to be placed
_WIDEST = 0.6  # of the bound's narrow side: across a wider zone, one place is about as good as the next
# Of the bound's span.
_GAP = 0.02  # between two sections: room for one seam and its walls
_STEP = 0.02  # between the places that are tried
_APART = 0.1  # between the gaps, at least. With so many to choose from, the sections cost few pieces
_MOST_PLACES = 3000  # a zone with a longer outline is a pattern all over the shape


def sections_of(zone: Polygon, bound: Bound, least_gap: float) -> Pauses[list[Polygon]]:
    """Parts of the zone that each fit, and lie `least_gap` apart or more. Seams pass between them.

    Its thick parts stay whole. What is too stout to be sliced is left out.
    """
    lobes = yield from lobes_of(zone, bound, least_gap)
    if zone.length > _MOST_PLACES * _STEP * bound.span:
        return lobes
    crossings = yield from _crossings(zone, bound)
    crossings = np.delete(crossings, shapely.STRtree(crossings).query(as_array(lobes), "intersects")[1])
    gaps = shapely.buffer(_spaced(crossings, _APART * bound.span), _GAP * bound.span / 2, cap_style="square")
    yield
    small, sections = bound.scaled(_LARGEST), []
    for part in polygons(zone - shapely.union_all(gaps)):
        if fits(part, small):
            sections.append(part)
        yield
    taken = shapely.STRtree(sections).query(as_array(lobes), "dwithin", least_gap)[0]
    return sections + list(np.delete(as_array(lobes), taken))


def _crossings(zone: Polygon, bound: Bound) -> Pauses[Geometries]:
    """Short lines right across the zone, each square to its outline at one end."""
    step, longest = _STEP * bound.span, _WIDEST * min(bound.cell)
    plain = shapely.orient_polygons(zone.simplify(step / 16))
    starts, ends = map(as_complex, edges(shapely.segmentize(plain, step))[:2])
    middles, inwards = (starts + ends) / 2, 1j * np.exp(1j * np.angle(ends - starts))
    origins = shapely.points(as_pairs(middles))
    rays = shapely.linestrings(as_pairs(middles[:, None] + inwards[:, None] * (-step / 16, longest + step)))
    found = []
    for batch in batches(len(rays)):
        lines, ray = shapely.get_parts(shapely.intersection(rays[batch], plain), return_index=True)
        lengths = shapely.length(lines)
        own = shapely.dwithin(lines, origins[batch][ray], step / 1000)
        found += list(lines[own & (lengths > 0) & (lengths < longest)])
        yield
    return as_array(found)


def _spaced(lines: Geometries, distance: float) -> Geometries:
    """Some of the lines, `distance` apart or more. Of two that are closer, the shorter stays."""
    tree, free, chosen = shapely.STRtree(lines), np.ones(len(lines), dtype=bool), []
    # Lengths that differ only by rounding keep their order along the outline, which spaces them evenly.
    for index in np.argsort(np.round(shapely.length(lines) / distance, 2), kind="stable").tolist():
        if free[index]:
            chosen.append(index)
            free[tree.query(lines[index], "dwithin", distance)] = False
    return np.asarray(lines[chosen])
