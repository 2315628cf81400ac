"""Shortest paths from a point of the boundary to the edges that follow it, one edge at a time.

This is the shortest path tree of section 3.1, grown only as far along the boundary as it is read.
Points are complex numbers here, which Python handles faster than pairs.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
from shapely import Polygon

from ..geometry.parts import Floats, as_complex
from .ring import Position, Ring
from .tour import tour
from .triangles import triangulated


class Path(NamedTuple):
    """A shortest path, by its last point and the path to the corner before that."""

    end: complex
    length: float
    before: Path | None

    def extended(self, point: complex) -> Path:
        return Path(point, self.length + abs(point - self.end), self)

    def points(self) -> Floats:
        steps = [self]
        while steps[-1].before is not None:
            steps.append(steps[-1].before)
        return np.array([(step.end.real, step.end.imag) for step in reversed(steps)])


class Funnel(NamedTuple):
    """The corners round which paths into an edge bend last, from its nearer end to its farther one."""

    chain: list[Path]
    apex: int
    sense: int
    """1 if the boundary is followed forwards, -1 if backwards."""

    def tangent(self, point: complex) -> int:
        """The place in the chain of the last corner on the way to a point on or beyond the edge."""
        chain, apex, sense = self
        low, high = 0, len(chain) - 1
        while low < high:
            middle = (low + high) // 2
            corner = chain[middle].end
            side = sense * ((chain[middle + 1].end - corner).conjugate() * (point - corner)).imag
            # Before the apex, paths run against the order of the chain.
            low, high = (middle + 1, high) if (side > 0) == (middle >= apex) else (low, middle)
        return low

    def to(self, point: complex) -> Path:
        """The path to a point of the edge.

        If the edge lies in line with the paths, rounding decides the tangent. One end then leads there.
        """
        paths = (self.chain[place].extended(point) for place in (self.tangent(point), 0, -1))
        return min(paths, key=lambda path: path.length)


class SimplePolygon:
    """A triangulated polygon without holes."""

    def __init__(self, polygon: Polygon) -> None:
        mesh = triangulated(polygon)
        walk = tour(mesh)
        self.ring = Ring(mesh.points[walk.ring])
        self._corners: list[complex] = as_complex(self.ring.corners).tolist()
        a, b, c = (np.roll(walk.numbered, -k, axis=1).ravel().tolist() for k in range(3))
        self._left_of: dict[tuple[int, int], int] = dict(zip(zip(a, b, strict=True), c, strict=True))

    def point(self, position: Position) -> complex:
        return complex(*self.ring.point(position))

    def funnels(self, source: Position, sense: int = 1) -> Iterator[Funnel]:
        """The funnel of each edge after the source's own, or of each edge before it."""
        corners, count = self._corners, self.ring.end.edge
        own = source.edge, (source.edge + 1) % count
        (far, near), third = own[::sense], self._left_of[own]
        root = Path(self.point(source), 0.0, None)
        to_near, to_third, to_far = (root.extended(corners[corner]) for corner in (near, third, far))
        waiting = [
            (third, far, Funnel([to_third, root, to_far], 1, sense)),
            (near, third, Funnel([to_near, root, to_third], 1, sense)),
        ]
        while waiting:
            near, far, funnel = waiting.pop()
            if (near + sense) % count == far:
                yield funnel
                continue
            third = self._left_of[(far, near) if sense > 0 else (near, far)]
            chain, apex, _ = funnel
            place = funnel.tangent(corners[third])
            path = chain[place].extended(corners[third])
            waiting.append((third, far, Funnel([path, *chain[place:]], max(apex - place, 0) + 1, sense)))
            waiting.append((near, third, Funnel([*chain[: place + 1], path], min(apex, place), sense)))

    def paths(self, source: Position, target: Position) -> list[Path]:
        """The paths to each corner on the way along the boundary to the target, then to the target."""
        source, target = self._on_an_edge(source), self._on_an_edge(target)
        sense = 1 if source < target else -1
        if source.edge == target.edge:
            return [Path(self.point(source), 0.0, None).extended(self.point(target))]
        funnels = list(islice(self.funnels(source, sense), abs(target.edge - source.edge)))
        return [*(funnel.chain[0] for funnel in funnels), funnels[-1].to(self.point(target))]

    def _on_an_edge(self, position: Position) -> Position:
        """The end of the ring, as the end of its last edge."""
        return position if position < self.ring.end else Position(position.edge - 1, self.ring.lengths[-1])
