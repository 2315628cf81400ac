"""Shortest paths inside a triangulated polygon, by the funnel method."""

from __future__ import annotations

import heapq
from dataclasses import dataclass
from math import hypot, inf

import numpy as np

from .parts import Floats, Indices
from .triangulation import Triangulation

# The corners that paths into an edge can bend round last, from the edge's right end over the
# apex to its left end, and the place of the apex in that list.
Funnel = tuple[list[int], int]


@dataclass(frozen=True, eq=False)
class PathTree:
    """Shortest paths from one source. The source is the last point, after those of the mesh."""

    points: Floats
    distance: Floats
    """Infinite at the corners that a limit kept the walk from."""
    parent: list[int]
    """The corner before each one on its path, or -1."""

    def path(self, corner: int) -> Floats:
        """The points of the path from the source to a corner."""
        steps = [corner]
        while self.parent[steps[-1]] >= 0:
            steps.append(self.parent[steps[-1]])
        return np.asarray(self.points[steps[::-1]])


class _Walk:
    """Corners with their distances, found triangle by triangle."""

    def __init__(self, mesh: Triangulation, source: Floats, start: int) -> None:
        x, y, self.triangles, self.neighbours = mesh.lists
        self.x, self.y = [*x, float(source[0])], [*y, float(source[1])]
        self.distance, self.parent = [inf] * len(x) + [0.0], [-1] * (len(x) + 1)
        corners = self.triangles[start]
        for corner in corners:
            self.distance[corner] = hypot(x[corner] - self.x[-1], y[corner] - self.y[-1])
            self.parent[corner] = len(x)
        self.first: list[tuple[int, int, Funnel]] = [
            (beyond, start, ([corners[k], len(x), corners[k - 2]], 1))
            for k, beyond in enumerate(self.neighbours[start])
            if beyond >= 0
        ]

    def tangent(self, funnel: Funnel, px: float, py: float) -> int:
        """The place in the funnel of the last corner on the path to a point beyond it."""
        (chain, apex), x, y = funnel, self.x, self.y
        low, high = 0, len(chain) - 1
        while low < high:
            middle = (low + high) >> 1
            a, b = chain[middle], chain[middle + 1]
            side = (x[b] - x[a]) * (py - y[a]) - (y[b] - y[a]) * (px - x[a])
            # Paths run against the list on the right of the apex and with it on the left.
            if side > 0 if middle >= apex else side <= 0:
                low = middle + 1
            else:
                high = middle
        return low

    def length_via(self, corner: int, px: float, py: float) -> float:
        return self.distance[corner] + hypot(px - self.x[corner], py - self.y[corner])


def shortest_path_tree(mesh: Triangulation, source: Floats, start: int, limit: float = inf) -> PathTree:
    """Paths from a point of triangle `start` to the corners of a mesh without holes.

    Every corner within `limit` is reached. The time is O(n log n) and the copying of funnels.
    """
    walk = _Walk(mesh, source, start)
    x, y, distance, parent = walk.x, walk.y, walk.distance, walk.parent
    waiting = walk.first
    while waiting:
        triangle, before, funnel = waiting.pop()
        chain, apex = funnel
        around = walk.neighbours[triangle]
        entry = around.index(before)
        corner = walk.triangles[triangle][entry - 1]
        place = walk.tangent(funnel, x[corner], y[corner])
        parent[corner] = last = chain[place]
        distance[corner] = distance[last] + hypot(x[corner] - x[last], y[corner] - y[last])
        if around[entry - 2] >= 0 and distance[chain[min(apex, place)]] <= limit:
            waiting.append((around[entry - 2], triangle, ([*chain[: place + 1], corner], min(apex, place))))
        if around[entry - 1] >= 0 and distance[chain[max(apex, place)]] <= limit:
            waiting.append(
                (around[entry - 1], triangle, ([corner, *chain[place:]], max(apex - place, 0) + 1))
            )
    return PathTree(np.vstack([mesh.points, source]), np.array(distance), parent)


def cut_open(mesh: Triangulation, source: Floats, start: int) -> Triangulation:
    """The same triangles without holes: slit apart where paths from the source meet behind one.

    Corners on a slit are doubled. No distance gets shorter, and those from the source barely grow.
    """
    walk = _Walk(mesh, source, start)
    x, y = walk.x, walk.y
    centres = mesh.points[mesh.triangles].mean(axis=1).tolist()
    triangles: Indices = np.full_like(mesh.triangles, -1)
    triangles[start] = mesh.triangles[start]
    reached = {start}
    waiting: list[tuple[float, int, int, Funnel]] = []

    def offer(triangle: int, before: int, funnel: Funnel) -> None:
        if triangle >= 0 and triangle not in reached:
            last = funnel[0][walk.tangent(funnel, *centres[triangle])]
            heapq.heappush(waiting, (walk.length_via(last, *centres[triangle]), triangle, before, funnel))

    for step in walk.first:
        offer(*step)
    while waiting:
        _, triangle, before, (chain, apex) = heapq.heappop(waiting)
        if triangle in reached:
            continue
        reached.add(triangle)
        around = walk.neighbours[triangle]
        entry = around.index(before)
        original, corner = walk.triangles[triangle][entry - 1], len(x)
        place = walk.tangent((chain, apex), x[original], y[original])
        walk.distance.append(walk.length_via(chain[place], x[original], y[original]))
        x.append(x[original])
        y.append(y[original])
        triangles[triangle] = chain[-1], chain[0], corner
        offer(around[entry - 2], triangle, ([*chain[: place + 1], corner], min(apex, place)))
        offer(around[entry - 1], triangle, ([corner, *chain[place:]], max(apex - place, 0) + 1))
    used, index = np.unique(triangles, return_inverse=True)
    return Triangulation.of(np.column_stack([x, y])[used], index.reshape(-1, 3))
