"""Mends lines so that they part a shape: ends that nearly meet are joined, and loose ones led on."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import LineString
from shapely.geometry.base import BaseGeometry

from ..geometry.parts import Floats, Geometries, as_complex, as_pairs, edges
from .matching import nearness, size_of

NEAR_MISS = 0.005  # of the shape's size: a gap or a tail so short was not meant, and needs no word

_AIM = np.radians(10)  # A loose end that another points at so nearly is the rest of the same seam.
_PAST = 1e-6  # of the nearness: a line passes what it meets by this, so that rounding leaves no bridge


def snapped(lines: Geometries, onto: Geometries, near: float) -> Geometries:
    """The lines, with each corner moved to the first corner of `onto` that is `near`."""
    points, targets = shapely.get_coordinates(lines), shapely.get_coordinates(onto)
    point, target = shapely.STRtree(shapely.points(targets)).query(shapely.points(points), "dwithin", near)
    first = np.full(len(points), len(targets))
    np.minimum.at(first, point, target)
    points[point] = targets[first[point]]
    return np.asarray(shapely.set_coordinates(lines.copy(), points))


def paths(lines: Geometries) -> Geometries:
    """The same lines, each from one junction or loose end to the next."""
    lines = lines[shapely.length(lines) > 0]
    return (
        np.asarray(shapely.get_parts(shapely.line_merge(shapely.union_all(lines)))) if len(lines) else lines
    )


@dataclass(frozen=True)
class Lead:
    """From a loose end of a path to what lies ahead of it."""

    line: LineString
    path: LineString


class Rim:
    """The outline of a shape, as what lines end on."""

    def __init__(self, shape: BaseGeometry) -> None:
        self._shape, self._near, self._size = shape, nearness(shape), size_of(shape)
        shapely.prepare(shape)
        self._edges = np.stack(
            edges(shapely.orient_polygons(shapely.remove_repeated_points(shape)))[:2], axis=1
        )
        self._tree = shapely.STRtree(shapely.linestrings(self._edges))

    def met(self, lines: Geometries) -> Geometries:
        """The lines, with each corner that only rounding parts from the outline moved onto it or past it."""
        pairs = shapely.get_coordinates(lines)
        (point, edge), gaps = self._tree.query_nearest(
            shapely.points(pairs), 2 * self._near, return_distance=True, all_matches=False
        )
        points, (start, end) = as_complex(pairs[point]), as_complex(self._edges[edge]).T
        along = (end - start) / np.abs(end - start)
        outside = start + along * (((points - start) / along).real - 1j * _PAST * self._near)
        moved = np.where(shapely.contains_xy(self._shape, points.real, points.imag), outside, points)
        # A corner draws a point that is off the outline. One that is on it was put there on purpose.
        reach = np.where(gaps < 10 * _PAST * self._near, 10 * _PAST, 2) * self._near
        for corner in (start, end):
            moved = np.where(np.abs(points - corner) <= reach, corner, moved)
        pairs[point] = as_pairs(moved)
        return np.asarray(shapely.set_coordinates(lines.copy(), pairs))

    def leads(self, network: Geometries, stops: Geometries) -> Iterator[Lead]:
        """For each loose end within the shape, the way to the outline, another path or one of the `stops`."""
        corners = [
            as_complex(shapely.get_coordinates(shapely.remove_repeated_points(path))) for path in network
        ]
        tips = np.array([own[some] for own in corners for some in ([0, 1], [-1, -2])]).reshape(-1, 2)
        _, index, uses = np.unique(tips[:, 0], return_index=True, return_counts=True)
        loose = index[uses == 1]
        loose = loose[shapely.contains_xy(self._shape, tips[loose, 0].real, tips[loose, 0].imag)]
        others = shapely.STRtree(np.concatenate([network, stops]))
        for tip in loose.tolist():
            end, before = tips[tip]
            ahead = (end - before) / abs(end - before)
            ray = shapely.linestrings(as_pairs(np.array([end, end + 2 * self._size * ahead])))
            hits = as_complex(np.concatenate([self._hits(tree, ray) for tree in (self._tree, others)]))
            distances = np.abs(hits - end)
            distance = distances[distances > self._near].min(initial=self._size)
            goal = end + ahead * (distance + _PAST * self._near)
            gaps = (tips[loose[loose != tip], 0] - end) / ahead
            meant = (np.abs(np.angle(gaps)) < _AIM) | (np.abs(gaps) < NEAR_MISS * self._size)
            if (meant := meant & (np.abs(gaps) <= distance + self._near)).any():
                goal = tips[loose[loose != tip], 0][meant][np.abs(gaps[meant]).argmin()]
            yield Lead(shapely.linestrings(as_pairs(np.array([end, goal]))), network[tip // 2])

    @staticmethod
    def _hits(tree: shapely.STRtree, ray: LineString) -> Floats:
        return np.asarray(
            shapely.get_coordinates(shapely.intersection(tree.geometries[tree.query(ray)], ray))
        )
