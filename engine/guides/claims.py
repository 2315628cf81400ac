"""Gives each zone that a seam enters to one piece, so that the seam runs round it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon

from ..basics.steps import Pauses
from ..basics.tolerances import WORKING_FIT
from ..bounds import Bound
from ..geometry.parts import Geometries, Indices, inner_points, polygons
from .clusters import as_array
from .faces import absorbed, seam_segments
from .zones import Zones

_BATCH = 40  # zones in one overlay
_SCRAP = 0.25  # of a piece's area: a smaller part that a zone cuts off from it goes to a neighbour
_SHARE_DIGITS = 3  # shares of a zone that agree to this many digits are a tie


def entered_zones(pieces: Sequence[Polygon], zones: Zones) -> Indices:
    """The zones that the seams between the pieces enter."""
    return np.unique(zones.entered(seam_segments(pieces)[0])[1]) if len(zones) else np.zeros(0, dtype=int)


def claimed(pieces: Sequence[Polygon], zones: Zones, bound: Bound | None = None) -> Pauses[list[Polygon]]:
    """Pieces with the same union, whose seams enter no zone. They may be too large.

    A zone goes to the piece that has most of it. Given a bound, pieces that fit with it come first.
    """
    pieces = list(pieces)
    entered = entered_zones(pieces, zones)
    entered = entered[np.argsort(shapely.bounds(zones.areas[entered])[:, 1], kind="stable")]
    for first in range(0, len(entered), _BATCH):
        yield
        batch = entered[first : first + _BATCH]
        webs, close = zones.webs(batch, entered)
        surrounds = zones.surrounds[np.append(batch, np.setdiff1d(close, batch))]
        near = set(shapely.STRtree(pieces).query(np.append(surrounds, webs), "intersects")[1].tolist())
        others = [piece for index, piece in enumerate(pieces) if index not in near]
        pieces = others + (
            yield from _reshaped(as_array([pieces[i] for i in sorted(near)]), surrounds, webs, bound)
        )
    return pieces


def _reshaped(
    pieces: Geometries, surrounds: Geometries, webs: Geometries, bound: Bound | None
) -> Pauses[list[Polygon]]:
    lines = shapely.union_all(shapely.boundary(np.concatenate([pieces, surrounds, webs])))
    faces = as_array(polygons(shapely.polygonize([lines])))
    yield
    points = shapely.STRtree(inner_points(faces))
    owner, zone_of, web_of = np.full((3, len(faces)), -1)
    for labels, areas in ((owner, pieces), (zone_of, surrounds), (web_of, webs)):
        area, face = points.query(areas, "intersects")
        labels[face] = area
    # A web goes with the nearer zone. Left to its old piece, it would be a hair on that.
    loose = (web_of >= 0) & (zone_of < 0)
    zone_of[loose] = shapely.STRtree(surrounds).nearest(points.geometries[loose])
    faces, zone_of, owner = faces[owner >= 0], zone_of[owner >= 0], owner[owner >= 0]
    sizes, hulls = shapely.area(faces), shapely.convex_hull(pieces)
    places = shapely.get_coordinates(shapely.centroid(pieces))
    for zone in np.unique(zone_of[zone_of >= 0]):
        inside = zone_of == zone
        shares = np.bincount(owner[inside], sizes[inside], len(pieces)) / sizes[inside].sum()
        # Ties go the same way all along a seam, which keeps it straight through a row of equal zones.
        order = np.lexsort((places.sum(axis=1), -shares.round(_SHARE_DIGITS)))
        owner[inside] = _taker(order[shares[order] > 0], hulls, faces[inside], bound)
        yield
    parts: list[Polygon] = []
    scraps = []
    for index, piece in enumerate(pieces):
        for part in polygons(shapely.union_all(faces[owner == index])):
            scraps += [len(parts)] * (part.area < _SCRAP * piece.area)
            parts.append(part)
        yield
    return absorbed(parts, scraps)


def _taker(rivals: Indices, hulls: Geometries, zone: Geometries, bound: Bound | None) -> int:
    """The first rival that fits with the zone, or else the first. Its hull grows."""
    for rival in rivals.tolist() if bound is not None and len(rivals) > 1 else ():
        hull = shapely.multipolygons([hulls[rival], *zone]).convex_hull
        if bound is not None and bound.fits(hull, WORKING_FIT):
            hulls[rival] = hull
            return int(rival)
    return int(rivals[0])
