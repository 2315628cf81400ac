"""The least scale at which the best of some convex polygons holds a convex hull, at any turn."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
import shapely
from shapely import Polygon

from ..basics.tolerances import FIT
from .angles import least_cost
from .calipers import Hull
from .containment import Container, Solved
from .parts import Floats, Points, as_pairs, turned

_TABLED_SIDES = 16  # the table of a container grows with the cube of its sides
_GLANCE = np.radians(np.arange(0, 360, 45))  # most hulls that fit do so at one of these angles


class Alternatives:
    """One or more convex polygons. A hull fits if any of them holds it."""

    def __init__(self, outlines: Sequence[Polygon]) -> None:
        self._outlines = outlines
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
        self._box = np.ptp(shapely.total_bounds(outlines).reshape(2, 2), axis=0)

    def tightest(self, hull: Hull, turning: bool, limit: float | None = None) -> tuple[float, float]:
        """The least scale found, and the angle of the polygons. For `limit`, see `least_cost`."""
        measure = self._measure(hull)

        def scales(angles: Floats) -> Floats:
            return np.asarray(measure(angles).min(axis=0))

        def boxed(angles: Floats) -> Floats:
            reach = hull.support(angles + np.arange(4)[:, None] * (np.pi / 2))
            return np.asarray(((reach[:2] + reach[2:]) / self._box[:, None]).max(axis=0))

        if not turning:
            return float(scales(np.zeros(1))[0]), 0.0
        if limit is not None and (glance := scales(_GLANCE)).min() <= limit:
            return float(glance.min()), float(_GLANCE[glance.argmin()])
        # A turn about the middle of its box moves no corner of the hull faster than this.
        radius = float(np.hypot(*np.ptp(hull.points, axis=0))) / 2
        return least_cost(scales, radius / self._size, limit, boxed)

    def roughly(self, hull: Hull, angles: Floats) -> float:
        """The least scale at any of these angles, or for polygons of many sides, a little more."""
        coarse, excess = self._coarse if self._grips is None else (self, 1.0)
        return float((excess * coarse._measure(hull)(angles)).min())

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
        """A function from angles to the least scale, by container and angle. Only the least is exact."""
        grips = self._grips
        solved: dict[Container, Solved] = {}

        def by_simplex(angles: Floats) -> Floats:
            coarse, excess = self._coarse
            least = coarse._measure(hull)(angles)
            scales = least * excess
            for one, row, promising in zip(self.containers, scales, least <= scales.min(), strict=True):
                if promising.any():
                    solved[one] = one.at_angles(hull, angles[promising], solved.get(one))
                    row[promising] = solved[one].scales
            return np.asarray(scales)

        if grips is None:
            return by_simplex

        def by_table(angles: Floats) -> Floats:
            sums = grips.reshape(-1, len(self._normals)) @ hull.support(self._normals[:, None] + angles)
            return np.asarray(sums.reshape(*grips.shape[:2], -1).max(axis=0))

        return by_table

    @cached_property
    def _coarse(self) -> tuple[Alternatives, Floats]:
        """Polygons of few sides round these, and a column of the scales at which these hold them."""
        step = 2 * np.pi / _TABLED_SIDES
        normals, outlines, excess = np.arange(_TABLED_SIDES) * step, [], []
        for outline, container in zip(self._outlines, self.containers, strict=True):
            hull = Hull(outline)
            reach = hull.support(normals)
            corners = (reach + 1j * (np.roll(reach, -1) - reach * np.cos(step)) / np.sin(step)) * np.exp(
                1j * normals
            )
            outlines.append(
                Polygon(as_pairs(corners) + hull.origin).convex_hull.simplify(FIT * container.size)
            )
            excess.append(np.maximum(container.at_angles(Hull(outlines[-1]), np.zeros(1)).scales, 1))
        return Alternatives(outlines), np.array(excess)
