"""Chooses the holes that stay in one piece."""

from __future__ import annotations

import numpy as np
import shapely
from shapely import Polygon

from ..basics.steps import Pauses
from ..basics.tolerances import FIT
from ..bounds import Bound
from ..geometry.parts import Geometries, Indices, polygons
from .clusters import close_pairs, clusters, fits
from .zones import GAP_SHARE

WHOLE_HOLES_SHARE = 0.12  # of the bound's span, where no width is given
_PERFORATED = 40  # holes for each piece, past which no straight seam finds a way between them
_DENSE = 12  # likewise for small holes in a pattern, between whose rows only a tidy cut finds the way
_PATTERN, _ALIKE = 12, 1.02  # so many holes, with areas within this ratio, are a lattice or a pegboard
_LARGEST_CLUSTER = 0.5  # of the bound: a larger cluster of holes would cost pieces
_LINK = 0.05  # of the wall: half the width of the bar that ties two close holes together


def holes_within(shape: Polygon, width: float) -> Geometries:
    """The holes that fit in a circle `width` across, as polygons."""
    holes = shapely.polygons(shapely.get_rings(shape)[1:])
    sides = np.ptp(shapely.bounds(holes).reshape(-1, 2, 2), axis=1)
    within = np.hypot(*sides.T) <= width
    unsure = ~within & (sides.max(axis=1) <= width * (1 + FIT))
    within[unsure] = 2 * shapely.minimum_bounding_radius(holes[unsure]) <= width * (1 + FIT)
    return np.asarray(holes[within])


def pattern_holes(shape: Polygon, bound: Bound, narrowest: float = 0.0) -> Geometries:
    """As polygons, the holes with many alike: those over `narrowest` across that fit the bound."""
    holes = shapely.polygons(shapely.get_rings(shape)[1:])
    areas, sides = shapely.area(holes), np.ptp(shapely.bounds(holes).reshape(-1, 2, 2), axis=1)
    alike = np.diff(np.sort(areas).searchsorted([areas / _ALIKE, areas * _ALIKE]), axis=0)[0]
    holes = holes[(alike >= _PATTERN) & (sides <= bound.cell).all(axis=1)]
    return np.asarray(
        holes[2 * shapely.minimum_bounding_radius(holes) > narrowest * (1 + FIT)] if narrowest else holes
    )


def is_perforated(shape: Polygon, bound: Bound) -> bool:
    """Whether the shape has so many holes that the search does not steer its seams round them."""
    pieces, holes = (
        max(2, Polygon(shape.exterior).area / bound.largest_area),
        shapely.get_num_interior_rings(shape),
    )
    if not _DENSE * pieces < holes <= _PERFORATED * pieces:
        return bool(holes > _PERFORATED * pieces)
    small = len(pattern_holes(shape, bound)) - len(
        pattern_holes(shape, bound, WHOLE_HOLES_SHARE * bound.span)
    )
    return bool(small > _DENSE * pieces)


def whole_holes(shape: Polygon, bound: Bound, width: float | None, wall: float) -> Pauses[list[Polygon]]:
    """The areas that keep holes whole. Holes with no room for a seam and two walls between them share one.

    Where such a cluster is large, the default rule (`width` is None) gives it up. Otherwise its holes
    stay whole one by one, and seams halve the walls between them.
    """
    if width == 0 or (width is None and is_perforated(shape, bound)):
        return []
    holes = holes_within(shape, WHOLE_HOLES_SHARE * bound.span if width is None else width)
    pairs, gaps = yield from close_pairs(holes, wall / GAP_SHARE)
    small, waiting, areas = bound.scaled(_LARGEST_CLUSTER), np.ones(len(holes), dtype=bool), []
    for linked in (pairs, pairs[:, gaps < 2 * wall]):
        for cluster in clusters(len(holes), linked):
            if not waiting[cluster[0]]:
                continue
            if len(cluster) == 1:
                areas.append(holes[cluster[0]])
            elif fits(shapely.multipolygons(holes[cluster]).convex_hull, small):
                areas += _tied(holes, linked[:, np.isin(linked[0], cluster)], wall)
                yield
            else:
                continue
            waiting[cluster] = False
    return [area for area in (*areas, *(holes[waiting] if width else ())) if fits(area, bound)]


def _tied(holes: Geometries, pairs: Indices, wall: float) -> list[Polygon]:
    bars = shapely.buffer(shapely.shortest_line(*holes[pairs]), _LINK * wall, cap_style="square")
    return polygons(shapely.union_all([*holes[np.unique(pairs)], *bars]))
