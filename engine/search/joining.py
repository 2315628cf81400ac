"""Makes faces into pieces: halves those that are too large, and joins neighbours that fit together."""

from __future__ import annotations

import heapq
from collections.abc import Sequence

import shapely
from shapely import LineString, Polygon

from ..basics.steps import Pauses
from ..basics.tolerances import WORKING_FIT
from ..bounds import Bound
from ..geometry.noding import merged, noded
from ..geometry.parts import shared_lengths, split
from ..guides.claims import claimed, entered_zones
from ..guides.zones import NO_ZONES, Zones

_HALF = 0.9  # of a face: the most that a half may keep once it has taken its zones
_SOME = 1e-6  # of a face: cutting off less is only rounding


def fitting(faces: Sequence[Polygon], bound: Bound, zones: Zones = NO_ZONES) -> Pauses[list[Polygon]]:
    """The faces, halved across their longer side until they fit. The cuts go round the zones."""
    waiting, done = list(faces), []
    while waiting:
        yield
        face = waiting.pop()
        if (yield from bound.fit_steps(face, WORKING_FIT)):
            done.append(face)
        else:
            waiting += yield from _halved(face, bound, zones)
    return done if len(done) == len(faces) else noded(done)


def joined(pieces: Sequence[Polygon], bound: Bound) -> Pauses[list[Polygon]]:
    """Each piece, from the smallest up, joins the neighbour with the longest seam that it fits with."""
    alive = dict(enumerate(pieces))
    seams: dict[int, dict[int, float]] = {index: {} for index in alive}
    for (first, second), length in shared_lengths(pieces).items():
        seams[first][second] = seams[second][first] = length
    waiting = sorted((piece.area, index) for index, piece in alive.items())
    while waiting:
        area, index = heapq.heappop(waiting)
        if index not in alive or alive[index].area != area:
            continue
        yield
        for other in sorted(seams[index], key=lambda other: -seams[index][other]):
            if (union := (yield from _fitting_union(alive[index], alive[other], bound))) is not None:
                alive[other] = union
                del alive[index]
                for third, length in seams.pop(index).items():
                    del seams[third][index]
                    if third != other:
                        seams[third][other] = seams[other][third] = seams[other].get(third, 0.0) + length
                heapq.heappush(waiting, (union.area, other))
                break
    return list(alive.values())


def _halved(face: Polygon, bound: Bound, zones: Zones) -> Pauses[list[Polygon]]:
    """Smaller parts of a face. A zone that would make one of them nearly the whole is cut free instead."""
    halves = split(face, [_middle_line(face)])
    if not len(entered := entered_zones(halves, zones)):
        return halves
    parts = yield from claimed(halves, zones, bound)
    if all(part.area < _HALF * face.area or bound.fits(part, WORKING_FIT) for part in parts):
        return parts
    surround = max(zones.surrounds[entered], key=lambda surround: surround.area)
    parts = split(face, shapely.get_rings(surround))
    # Where a rule counts the holes in a zone, even that may be too large, and the zone is crossed.
    return parts if max(shapely.area(parts)) < face.area * (1 - _SOME) else halves


def _fitting_union(first: Polygon, second: Polygon, bound: Bound) -> Pauses[Polygon | None]:
    if first.area + second.area > bound.largest_area * (1 + 4 * WORKING_FIT):
        return None
    (a, b, c, d), (e, f, g, h) = first.bounds, second.bounds
    if max(c - e, g - a, d - f, h - b) > bound.reach * (1 + WORKING_FIT):
        return None
    hull = shapely.convex_hull(shapely.multipolygons([first, second]))
    if not bound.fits(hull, WORKING_FIT):  # under every rule the hull is no larger than the piece
        return None
    union = merged([first, second])
    return union if union is not None and (yield from bound.fit_steps(union, WORKING_FIT)) else None


def _middle_line(face: Polygon) -> LineString:
    x0, y0, x1, y1 = face.bounds
    if x1 - x0 > y1 - y0:
        return LineString([((x0 + x1) / 2, y0 - (x1 - x0)), ((x0 + x1) / 2, y1 + (x1 - x0))])
    return LineString([(x0 - (y1 - y0), (y0 + y1) / 2), (x1 + (y1 - y0), (y0 + y1) / 2)])
