"""From the zones and holes that the user named to areas that lie apart and each fit a piece."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon

from ..basics.steps import Pauses
from ..bounds import Bound
from ..geometry.parts import Flags, Geometries, polygons
from .clusters import as_array, batches, close_pairs, clusters, fits
from .holes import holes_within, whole_holes
from .lobes import lobes_of
from .sections import sections_of
from .zones import GAP_SHARE, NO_ZONES, Zones, surrounds_of

# Of the bound's span.
TOUCHING = 2e-5  # zones that are closer count as one
_WALL = 0.004  # round a zone: more than the half of a clearance that each piece loses at a seam
_WEB = 0.02  # a wider gap between zones is no hair, whatever the minimum width
_PINHOLE = 0.04  # a narrower hole does not part a zone that lies across it

_MOST = 0.8  # of the shape's area: in a larger zone, the fewest and shortest seams are the best crossings


def zones_of(
    shape: Polygon, given: Sequence[Polygon], bound: Bound, hole_width: float | None, min_width: float
) -> Pauses[Zones]:
    """The zones of an island, from those `given` near it and its holes up to `hole_width`."""
    wall = _WALL * bound.span
    hole_wall = max(wall, min_width)
    holes = yield from whole_holes(shape, bound, hole_width, hole_wall)
    whole, oversized = yield from _held_whole((yield from _clipped(given, shape, bound)), bound)
    for zone in oversized:
        parts_of = lobes_of if zone.area > _MOST * shape.area else sections_of
        whole += yield from parts_of(zone, bound, 4 * TOUCHING * bound.span)
    if not (holes or whole or oversized):
        return NO_ZONES
    areas, has_hole = yield from _with_holes(whole, holes, bound)
    walls = np.where(has_hole, hole_wall, wall)
    pairs, gaps = yield from close_pairs(areas, hole_wall / GAP_SHARE)
    np.minimum.at(walls, pairs.ravel(), np.tile(GAP_SHARE * gaps, 2))
    surrounds, walled = areas.copy(), []
    for batch in batches(len(areas)):
        surrounds[batch] = surrounds_of(areas[batch], walls[batch])
        for index in range(len(areas))[batch]:
            while not fits(surrounds[index], bound) and walls[index] > TOUCHING * bound.span:
                walls[index] /= 4
                surrounds[index] = surrounds_of(areas[[index]], walls[[index]])[0]
        some = np.flatnonzero(has_hole[batch]) + batch.start
        walled += polygons(shapely.buffer(areas[some], walls[some], quad_segs=4))
        yield
    crossed = shapely.union_all(oversized).simplify(wall / 4) if oversized else None
    shapely.prepare(crossed)
    optional = hole_width is None and not whole and not oversized
    return Zones(
        areas, walls, surrounds, crossed, as_array(walled), optional, min(min_width, _WEB * bound.span)
    )


def _clipped(given: Sequence[Polygon], shape: Polygon, bound: Bound) -> Pauses[list[Polygon]]:
    """The parts of the zones that lie on the shape."""
    if not len(given):
        return []
    rings = shapely.get_rings(shape)
    pinholes = set(shapely.to_wkb(shapely.get_exterior_ring(holes_within(shape, _PINHOLE * bound.span))))
    sheet = Polygon(rings[0], [ring for ring in rings[1:] if ring.wkb not in pinholes])
    shapely.prepare(sheet)
    parts = []
    for zone in given:
        if sheet.contains(zone):
            parts.append(zone)
        elif sheet.intersects(zone):
            parts += [part for part in polygons(zone & sheet) if _is_wide(part, bound)]
        yield
    return parts


def _is_wide(part: Polygon, bound: Bound) -> bool:
    """A zone that ends on the outline leaves hairs there once it is rounded."""
    return bool(part.area > TOUCHING * bound.span * part.length / 2)


def _held_whole(zones: list[Polygon], bound: Bound) -> Pauses[tuple[list[Polygon], list[Polygon]]]:
    """The areas that pieces can hold whole, and the zones that are too large for that."""
    gap, whole = TOUCHING * bound.span, []
    for shrink in (0, gap):  # zones that only touch come apart at the second try
        areas = as_array(polygons(shapely.buffer(as_array(zones), -shrink)) if shrink else zones)
        zones, oversized = [], []
        for cluster in clusters(len(areas), (yield from close_pairs(areas, gap))[0]):
            if fits(union := _union(areas[cluster], gap), bound):
                whole.append(union)
            else:
                zones += list(areas[cluster])
                oversized.append(union)
            yield
    return whole, oversized


def _with_holes(zones: list[Polygon], holes: list[Polygon], bound: Bound) -> Pauses[tuple[Geometries, Flags]]:
    """All as filled areas that lie apart, and which of them hold a hole. A hole yields to a zone."""
    gap = TOUCHING * bound.span
    filled = shapely.polygons(shapely.get_exterior_ring(as_array(zones + holes))) if zones or holes else []
    given, areas, has_hole = as_array(filled), [], []
    pairs, _ = yield from close_pairs(given, gap)
    for cluster in clusters(len(given), pairs):
        own = cluster[cluster < len(zones)]
        if len(cluster) == 1 or fits(_union(given[cluster], gap), bound):
            areas.append(Polygon(_union(given[cluster], gap).exterior))
            has_hole.append(not len(own))
        else:
            largest_first = sorted(given[own], key=lambda area: -area.area)
            for place, area in enumerate(largest_first):
                if not shapely.dwithin(as_array(largest_first[:place]), area, gap).any():
                    areas.append(area)
                    has_hole.append(False)
        yield
    return as_array(areas), np.array(has_hole, dtype=bool)


def _union(cluster: Geometries, gap: float) -> Polygon:
    """One polygon that holds all the areas of a cluster."""
    if len(cluster) == 1:
        return cluster[0]
    parts = polygons(shapely.union_all(cluster))
    if len(parts) > 1:
        parts = polygons(shapely.union_all(shapely.buffer(parts, gap, quad_segs=2)))
    return max(parts, key=lambda part: part.area)
