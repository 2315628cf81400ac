"""Exact path lengths in a polygon with holes, over the graph of its inward corners."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import Polygon

from .parts import Flags, Floats, Indices, Points, as_complex, as_pairs, ranges, spacing

# Of the polygon's size: corners move this far inside, so that no path touches the outline.
_CLEARANCE = 1e-9
_CLEARANCE_GAPS = 16  # the least that it comes to, in gaps between floats
_GRAZING = 1e-9  # a product of two sines: a line that cuts into a corner by less only touches it
# Beyond these, the graph takes longer to make than a measure may.
_MOST_BENDS = 2500
_MOST_LINES = 100_000


@dataclass(frozen=True, eq=False)
class Links:
    """Straight lines from points to the bends that they touch, in the order of the points."""

    point: Indices
    bend: Indices
    length: Floats


class Routes:
    """A shortest path bends only at inward corners, and touches each without cutting into it."""

    def __init__(self, polygon: Polygon) -> None:
        self.polygon = polygon
        shapely.prepare(polygon)
        size = float(np.ptp(np.reshape(polygon.bounds, (2, 2)), axis=0).max())
        clearance = max(_CLEARANCE * size, _CLEARANCE_GAPS * spacing(polygon))
        self._corners, self._back, self._ahead = _inward_corners(polygon, clearance)
        # The sum of the edges halves a sharp corner precisely, and their difference a flat one.
        inward = 1j * (self._ahead - self._back) - (self._ahead + self._back)
        self._bends = self._corners + clearance * inward / np.abs(inward)

    @cached_property
    def affordable(self) -> bool:
        """Whether the polygon has few enough corners to be measured this way."""
        return len(self._bends) <= _MOST_BENDS and len(self._tangents[0]) <= _MOST_LINES

    def clear(self, starts: Points, ends: Points) -> Flags:
        """For each start and end, whether the straight line between them stays inside."""
        lines = shapely.linestrings(as_pairs(np.column_stack([starts, ends])))
        return np.asarray(shapely.contains_properly(self.polygon, lines))

    def bent_lengths(self, points: Points) -> Floats:
        """For n inner points, the n x n lengths of the shortest paths that bend; infinite where none does.

        This is the distance of any two points whose straight line is not `clear`.
        """
        point, bend = np.nonzero(self._touching(points))
        clear = self.clear(points[point], self._bends[bend])
        point, bend = point[clear], bend[clear]
        links = Links(point, bend, np.abs(points[point] - self._bends[bend]))
        lengths = np.full((len(points), len(points)), np.inf)
        if len(point):
            linked, first = np.unique(point, return_index=True)
            by_link = self._to_bends(links, len(points))[:, bend] + links.length
            lengths[:, linked] = np.minimum.reduceat(by_link, first, axis=1)
        return lengths

    @cached_property
    def _tangents(self) -> tuple[Indices, ...]:
        """The pairs of bends whose line touches both."""
        touching = self._touching(self._corners)
        return np.nonzero(np.triu(touching & touching.T, 1))

    @cached_property
    def _graph(self) -> Links:
        """The tangents that stay inside, in both directions."""
        a, b = self._tangents
        clear = self.clear(self._bends[a], self._bends[b])
        a, b = np.append(a[clear], b[clear]), np.append(b[clear], a[clear])
        order = a.argsort()
        return Links(a[order], b[order], np.abs(self._bends[a] - self._bends[b])[order])

    def _touching(self, points: Points) -> Flags:
        """points x bends: whether the line from the point has both edges of the bend on one side."""
        x, y = self._corners.real - points.real[:, None], self._corners.imag - points.imag[:, None]
        back, ahead = (x * edge.imag - y * edge.real for edge in (self._back, self._ahead))
        return np.asarray(back * ahead >= -_GRAZING * (x * x + y * y))

    def _to_bends(self, links: Links, count: int) -> Floats:
        """points x bends: the distances, by Bellman and Ford's method from all points at once."""
        graph, bends = self._graph, len(self._bends)
        first = np.searchsorted(graph.point, np.arange(bends + 1))
        degree = np.diff(first)
        distance = np.full(count * bends, np.inf)
        changed = links.point * bends + links.bend
        distance[changed] = links.length
        while len(changed):
            bend = changed % bends
            source, line = np.repeat(changed, degree[bend]), ranges(first[bend], degree[bend])
            target = source - graph.point[line] + graph.bend[line]
            length = distance[source] + graph.length[line]
            shorter = length < distance[target] * (1 - _GRAZING)
            np.minimum.at(distance, target[shorter], length[shorter])
            changed = np.unique(target[shorter])
        return distance.reshape(count, bends)


def _inward_corners(polygon: Polygon, shortest_edge: float) -> tuple[Points, Points, Points]:
    """The corners that point into the polygon, and the unit directions to the corners before and after."""
    found = []
    for ring in shapely.get_rings(shapely.orient_polygons(polygon)):
        points = as_complex(shapely.get_coordinates(ring))
        corners = points[:-1][np.abs(np.diff(points)) > shortest_edge]
        if len(corners) > 2:
            ahead = np.append(corners[1:], corners[0]) - corners
            ahead /= np.abs(ahead)
            back = -np.append(ahead[-1], ahead[:-1])
            found.append(np.array([corners, back, ahead])[:, (back.conj() * ahead).imag > 0])
    corners, back, ahead = np.concatenate([np.zeros((3, 0), dtype=complex), *found], axis=1)
    return corners, back, ahead
