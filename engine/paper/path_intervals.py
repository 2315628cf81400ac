"""Section 3.1 for geodesic diameter and perimeter: an interval is closed by a shortest path."""

from __future__ import annotations

from functools import partial

import numpy as np
from shapely import LineString, Polygon

from ..geometry.parts import Floats
from .funnels import Funnel, SimplePolygon
from .intervals import Boundary, Interval
from .prefix import FITS, longest_prefix
from .ring import Position


class PathBoundary(Boundary):
    """The boundary of a simple polygon, under a rule that measures paths inside it."""

    def __init__(self, polygon: Polygon, longest_path: float) -> None:
        self.polygon = SimplePolygon(polygon)
        self.ring, self.longest_path = self.polygon.ring, longest_path

    def longest_segment(self, edge: int) -> float:
        return self.longest_path

    def closing_path(self, interval: Interval) -> LineString:
        """The shortest path from the interval's start to its end."""
        points = self.polygon.paths(interval.start, interval.end)[-1].points()
        points[-1] = self.ring.point(interval.end)
        return LineString(points)

    def _fill(self, walked: float, path: float) -> float:
        """The fill for a point that is `walked` away along the boundary and `path` away inside."""
        return path / self.longest_path

    def _stop(self, source: Position, end: Position) -> Position:
        """Where a point that moves on from the source makes the fill pass 1; at the latest, `end`."""
        lengths = self.ring.lengths
        walked = lengths[source.edge] - source.offset
        for edge, funnel in enumerate(self.polygon.funnels(source), source.edge + 1):
            if Position(edge) >= end:
                break
            if self._fill(walked + lengths[edge], funnel.chain[-1].length) > FITS:
                fill = partial(self._fill_on_edge, edge, funnel, walked)
                return min(end, Position(edge, longest_prefix(fill, lengths[edge], self.longest_path)))
            walked += lengths[edge]
        return end

    def _fill_on_edge(self, edge: int, funnel: Funnel, walked: float, offset: float) -> float:
        return self._fill(walked + offset, funnel.to(self.polygon.point(Position(edge, offset))).length)


class PerimeterBoundary(PathBoundary):
    """The interval and its closing path are together at most twice `longest_path`."""

    def maximal_end(self, start: Position) -> Position:
        return self._stop(start, self.ring.end)

    def _fill(self, walked: float, path: float) -> float:
        return (walked + path) / (2 * self.longest_path)


class GeodesicBoundary(PathBoundary):
    """No two points of the interval are more than `longest_path` apart."""

    def maximal_end(self, start: Position) -> Position:
        """The earliest stop of the start and of the corners after it. Few of them need to be tried.

        For points s, c, q, e in boundary order the paths s-q and c-e cross, so
        d(c, q) <= d(s, q) + d(c, e) - d(s, e). The distances from one source s and from the end e
        thus clear most corners c after s.
        """
        end = self._stop(start, self.ring.end)
        sources = [start, *map(Position, range(start.edge + 1, min(end.edge + 1, self.ring.end.edge)))]
        doubtful = np.ones(len(sources), dtype=bool)
        index, limit, to_end = 0, self.longest_path * FITS, self._distances(end, start)[::-1]
        while True:
            doubtful[index] = False
            onward = self._distances(sources[index], end)
            farthest = np.maximum.accumulate(onward[::-1])[::-1]
            doubtful = doubtful[: len(to_end)]
            doubtful[index + 1 :] &= farthest[1:] + to_end[index + 1 :] - onward[-1] > limit
            if not doubtful.any():
                return end
            worst = int(np.where(doubtful, to_end, 0).argmax())
            index = worst if to_end[worst] > limit else int(doubtful.argmax())
            if (stop := self._stop_of_corner(sources[index], end)) < end:
                end, to_end = stop, self._distances(stop, start)[::-1]

    def _stop_of_corner(self, corner: Position, end: Position) -> Position:
        if self.ring.lengths[corner.edge] > self.longest_path * FITS:
            return min(end, Position(corner.edge, self.longest_path))
        return self._stop(corner, end)

    def _distances(self, source: Position, target: Position) -> Floats:
        return np.array([path.length for path in self.polygon.paths(source, target)])
