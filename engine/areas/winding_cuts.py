"""Cuts that follow the paper's wall and are then pulled straight. One always exists.

They are needed where no short cut has the area: half of three equal arms takes a strip of the third.
"""

from __future__ import annotations

import numpy as np
import shapely
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from ..geometry.parts import Floats, polygons
from ..paper.area_pieces import pieces_between
from ..paper.holes import slit
from ..paper.wall import hamiltonian_cycle
from .cuts import Halves, Offers, sound_halves

_STARTS = 8  # places round the cycle at which the first half may begin
_CLEARANCE = 0.5  # straightening leaves a seam at least this share of its distance from the outline


def winding_cuts(polygon: Polygon, areas: Floats) -> Offers:
    """The paper's cut for each area, from several starts."""
    cycle, made = hamiltonian_cycle(slit(polygon)), []
    for share in areas / polygon.area:
        for start in (np.arange(_STARTS) + 0.5) / _STARTS:
            wraps = start + share >= 1
            made.append(pieces_between(cycle, np.sort([start, start + share - wraps]))[:: -1 if wraps else 1])
    wanted, lengths = np.repeat(np.arange(len(areas)), _STARTS), shapely.length(made)
    seam = (lengths.sum(axis=1) - polygon.length) / 2

    def make(index: int) -> Halves | None:
        area = areas[wanted[index]]
        halves = sound_halves(made[index], polygon, area)
        return halves and (sound_halves(_straightened(halves), polygon, area) or halves)

    return Offers(wanted, seam, lengths[:, 0] - seam, make)


def _straightened(halves: Halves) -> list[Polygon]:
    """The halves with shorter seams between the same ends."""
    first, second = shapely.boundary(halves)
    outline = shapely.symmetric_difference(first, second)
    seams = list(shapely.get_parts(shapely.line_merge(shapely.intersection(first, second))))
    for index, seam in enumerate(seams):
        seams[index] = _pulled(seam, shapely.union_all([outline, *seams[:index], *seams[index + 1 :]]))
    faces = polygons(shapely.polygonize([outline, *seams]))
    return [max(faces, key=lambda face: face.intersection(half).area, default=Polygon()) for half in halves]


def _pulled(seam: LineString, obstacles: BaseGeometry) -> LineString:
    """Replace runs of corners by one corner that leaves the same area on each side, the longest first."""
    shapely.prepare(obstacles)
    points = shapely.get_coordinates(seam)
    gaps = shapely.distance(shapely.points(points), obstacles)
    span = len(points) - 1
    while span >= 3:
        start = 0
        while start + span < len(points):
            run = slice(start + 1, start + span)
            corner = _balancing_corner(points[start : start + span + 1])
            tried = np.vstack([points[: run.start], corner, points[run.stop :]])
            gap = gaps[run].min()
            if _is_clear(tried, start, obstacles, _CLEARANCE * gap):
                points, gaps = tried, np.concatenate([gaps[: run.start], [gap], gaps[run.stop :]])
            start += max(span // 3, 1) if points is not tried else 1
        span = min(span * 2 // 3 + (span == 4), len(points) - 1)
    return LineString(points)


def _balancing_corner(run: Floats) -> Floats:
    """The corner that makes the shortest path between the run's ends with the run's area."""
    x, y = (run - run[0]).T
    twice_area, chord = x[:-1] @ y[1:] - x[1:] @ y[:-1], run[-1] - run[0]
    return np.asarray(run[0] + chord / 2 + twice_area * np.array([chord[1], -chord[0]]) / (chord @ chord))


def _is_clear(points: Floats, start: int, obstacles: BaseGeometry, gap: float) -> bool:
    """Whether the two segments after `start` keep away from the obstacles and from the rest of the seam."""
    changed = points[start : start + 3].copy()
    if start == 0:  # the seam's own ends lie on the outline
        changed[0] = (changed[0] + changed[1]) / 2
    if start + 3 == len(points):
        changed[2] = (changed[2] + changed[1]) / 2
    if shapely.dwithin(obstacles, LineString(changed), gap):
        return False
    seam = LineString(points)
    return seam.is_simple and not shapely.crosses(obstacles, seam) and shapely.touches(obstacles, seam)
