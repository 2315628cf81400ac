"""The least scale at which a convex polygon, or the best of several, holds a convex hull."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from shapely import Polygon

from ..basics.tolerances import ROUNDING
from .angles import best_angle
from .calipers import Hull
from .parts import Floats, Indices, Points, turned

_TABLED_SIDES = 16  # the table of a container grows with the cube of its sides
_NOISE = 1000 * ROUNDING  # of a unit vector, after a few matrix operations


class Solved(NamedTuple):
    """A container round a hull, for each of some angles."""

    angles: Floats
    scales: Floats
    """The least that hold the hull."""
    middles: Floats
    """Where the container's middle then lies, in its own axes and from the hull's origin."""
    sides: Indices
    """The three that touch the hull."""


class Container:
    """A convex polygon, as the half-planes that bound it."""

    def __init__(self, polygon: Polygon) -> None:
        hull = Hull(polygon)
        self.normals = hull.normals
        self.middle = np.array(polygon.centroid.coords[0])
        self.units = np.column_stack([np.cos(self.normals), np.sin(self.normals)])
        self.offsets = ((hull.points + hull.origin - self.middle) * self.units).sum(axis=1)
        """How far each side lies from `middle`."""
        self.size = float(self.offsets.min())

    def at_angles(self, hull: Hull, angles: Floats, earlier: Solved | None = None) -> Solved:
        """How the container holds the hull at each of its turns.

        This is a linear programme in three unknowns. The dual simplex method solves all at once,
        starting from the sides that touched at the nearest `earlier` angle.
        """
        # Side j holds the hull if sides[j] . (shift, scale) >= the hull's support over offsets[j].
        sides = np.column_stack([self.units * (self.size / self.offsets[:, None]), np.ones(len(self.units))])
        needed = hull.support(angles[:, None] + self.normals) / self.offsets
        basis = np.tile(self._sides_that_enclose(), (len(angles), 1))
        if earlier is not None:
            basis = earlier.sides[np.abs(angles[:, None] - earlier.angles).argmin(axis=1)]
        rows = np.arange(len(angles))
        for _ in range(4 * len(sides)):
            inverse = np.linalg.inv(sides[basis])
            solution = np.einsum("aij,aj->ai", inverse, needed[rows[:, None], basis])
            excess = needed - solution @ sides.T
            entering = excess.argmax(axis=1)
            unsolved = excess[rows, entering] > ROUNDING * needed.max()
            if not unsolved.any():
                break
            share = np.einsum("ai,aij->aj", sides[entering], inverse)
            usable = share > _NOISE
            ratio = np.where(usable, inverse[:, 2] / np.where(usable, share, 1), np.inf)
            basis[rows[unsolved], ratio.argmin(axis=1)[unsolved]] = entering[unsolved]
        # With the excess added the scale holds the hull, even had the method stopped early.
        scales = solution[:, 2] + np.maximum(excess.max(axis=1), 0)
        return Solved(angles, scales, solution[:, :2] * self.size, basis)

    def grips(self) -> Floats:
        """A row of weights on the sides for each two or three of them that can hold a hull fast.

        These are the corners of the dual programme: the least scale is the largest weighted sum
        of the hull's supports.
        """
        trios = np.array(list(combinations(range(len(self.units)), 3)))
        x, y = np.moveaxis(self.units[trios], -1, 0)
        weights = np.cross(x, y)  # with these the three normals add up to nothing
        holding = (weights > -_NOISE).all(axis=1) & (weights.max(axis=1) > _NOISE)
        rows = np.zeros((len(trios), len(self.units)))
        np.put_along_axis(rows, trios, np.where(weights > _NOISE / 1000, weights, 0), axis=1)
        rows = rows[holding] / (rows[holding] @ self.offsets)[:, None]
        return np.asarray(rows[np.unique(rows > 0, axis=0, return_index=True)[1]])

    def _sides_that_enclose(self) -> list[int]:
        """Three sides whose normals leave no half-plane empty: the method's first basis."""
        opposite = int(np.searchsorted(self.normals, self.normals[0] + np.pi))
        return [0, opposite - 1, opposite] if opposite < len(self.normals) else [0, 1, opposite - 1]


class Alternatives:
    """One or more convex polygons. A hull fits if any of them holds it."""

    def __init__(self, outlines: Sequence[Polygon]) -> None:
        self.containers = [Container(outline) for outline in outlines]
        normals = np.concatenate([container.normals for container in self.containers])
        # Sides that face the same way share a column, so that the hull is measured there once.
        _, first, column = np.unique(np.exp(1j * normals).round(12), return_index=True, return_inverse=True)
        self._normals = normals[first]
        ends = np.cumsum([len(container.normals) for container in self.containers])
        columns = np.split(column, ends[:-1])
        self._limits = np.full((len(outlines), len(first)), np.inf)
        for limits, container, own in zip(self._limits, self.containers, columns, strict=True):
            limits[own] = container.offsets + container.units @ container.middle
        self._grips: Floats | None = None  # by grip, container and column
        if max(map(len, columns)) <= _TABLED_SIDES:
            grips = [container.grips() for container in self.containers]
            self._grips = np.zeros((max(map(len, grips)), len(outlines), len(first)))
            for index, (rows, own) in enumerate(zip(grips, columns, strict=True)):
                self._grips[: len(rows), index] = rows @ np.eye(len(first))[own]
        self._size = min(container.size for container in self.containers)

    def tightest(self, hull: Hull, turning: bool, limit: float | None = None) -> tuple[float, float]:
        """The least scale found, and the angle of the polygons. For `limit`, see `best_angle`."""
        least, measure = np.inf, self._measure(hull)

        def scales(angles: Floats) -> Floats:
            nonlocal least
            found = measure(angles).min(axis=0)
            least = found.min()
            return np.asarray(found)

        if not turning:
            return float(scales(np.zeros(1))[0]), 0.0
        angle = best_angle(scales, np.abs(hull.points).max() / self._size, limit)
        return float(least), angle

    def origin(self, hull: Hull, angle: float) -> Floats:
        """Where the polygons' origin lies when they are turned by `angle` and leave the hull most room."""
        angles = np.array([angle])
        container = self.containers[int(self._measure(hull)(angles).argmin())]
        return hull.origin + turned(container.at_angles(hull, angles).middles[0] - container.middle, angle)

    def overhang(self, hull: Hull, turns: Floats, places: Points) -> Floats:
        """How far the hull reaches out of the best polygon, when turned and with its origin at each place."""
        moved = (places[:, None] * np.exp(-1j * self._normals)).real
        reach = hull.support(self._normals - turns[:, None]) + moved
        return np.asarray((reach[:, None] - self._limits).max(axis=2).min(axis=1))

    def _measure(self, hull: Hull) -> Callable[[Floats], Floats]:
        """A function from angles to the least scale, by container and angle."""
        grips = self._grips
        solved: dict[Container, Solved] = {}

        def by_simplex(angles: Floats) -> Floats:
            solved.update({one: one.at_angles(hull, angles, solved.get(one)) for one in self.containers})
            return np.array([one.scales for one in solved.values()])

        if grips is None:
            return by_simplex

        def by_table(angles: Floats) -> Floats:
            sums = grips.reshape(-1, len(self._normals)) @ hull.support(self._normals[:, None] + angles)
            return np.asarray(sums.reshape(*grips.shape[:2], -1).max(axis=0))

        return by_table
