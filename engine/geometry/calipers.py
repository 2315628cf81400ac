"""Exact measures of a convex hull, by rotating calipers."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import combinations

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..basics.tolerances import ROUNDING
from .parts import Floats, as_complex

_FEW = 48  # corners up to which trying all pairs is quicker than calipers


class Hull:
    """The convex hull of a geometry, which may be a point or a segment."""

    def __init__(self, geometry: BaseGeometry) -> None:
        points = shapely.get_coordinates(shapely.convex_hull(geometry))
        if len(points) > 2:
            points = points[:0:-1]  # GEOS gives a closed, clockwise ring
        self._corners = points
        self.origin: Floats = points[0]
        self.points: Floats = points - self.origin  # small numbers round less

    @cached_property
    def normals(self) -> Floats:
        """The rising angles of the edges' outward normals."""
        # Not from `points`: their rounding can turn a tiny edge round, or leave nothing of it.
        steps = np.concatenate([self._corners[1:], self._corners[:1]]) - self._corners
        normals = np.arctan2(-steps[:, 0], steps[:, 1])
        # A corner turns by 0 to pi, so a turn far outside that is the wrap of the angle.
        turns = (np.diff(normals) + np.pi / 2) % (2 * np.pi) - np.pi / 2
        return np.asarray(normals[0] + np.concatenate([[0], np.cumsum(np.maximum(turns, 0))]))

    def farthest(self, angles: Floats) -> Floats:
        """The corner that lies farthest in each direction, relative to `origin`."""
        wrapped = (angles - self.normals[0]) % (2 * np.pi) + self.normals[0]
        return np.asarray(self.points[np.searchsorted(self.normals, wrapped) % len(self.points)])

    def support(self, angles: Floats) -> Floats:
        """How far the hull reaches from `origin` in each direction."""
        corners = self.farthest(angles)
        return np.asarray(corners[..., 0] * np.cos(angles) + corners[..., 1] * np.sin(angles))

    def diameter(self) -> float:
        """The greatest distance between two points."""
        if len(self.points) <= _FEW:
            points = as_complex(self.points)
            return float(np.abs(points[:, None] - points).max())
        spans = self._across(_middles(self.normals % np.pi))
        return float(np.hypot(spans[:, 0], spans[:, 1]).max())

    def tightest_box(self, width: float, height: float) -> tuple[float, float]:
        """The least scale at which a width x height box holds the hull, and the angle of its width.

        While the same four corners touch the box, each of its sides is a concave function of the
        angle. The larger of the two is thus least where those corners change or where they cross.
        """
        changes = np.concatenate([self.normals % np.pi, (self.normals + np.pi / 2) % np.pi, [0, np.pi / 2]])
        between = _middles(changes)
        along, across = self._across(between) / width, self._across(between + np.pi / 2) / height
        crossings = np.arctan2(across[:, 1] - along[:, 0], along[:, 1] + across[:, 0]) % np.pi
        angles = np.concatenate([changes[::-1], crossings])
        reach = self.support(angles + np.arange(4)[:, None] * (np.pi / 2))
        scales = np.maximum((reach[0] + reach[2]) / width, (reach[1] + reach[3]) / height)
        best = scales.argmin()
        return float(scales[best]), float(angles[best])

    def circle(self) -> tuple[float, complex]:
        """The radius and centre, relative to `origin`, of the least circle around the hull.

        This is Elzinga and Hearn's method. GEOS's radius is too large where corners almost coincide.
        """
        points = as_complex(self.points)
        rim: tuple[complex, ...] = (0j,)
        centre, radius = 0j, 0.0
        while True:
            distances = np.abs(points - centre)
            far = complex(points[distances.argmax()])
            if distances.max() > radius * (1 + ROUNDING / 10):
                grown, middle, through = min(_circles(far, rim), key=lambda circle: circle[0])
                if grown > radius:
                    rim, centre, radius = through, middle, grown
                    continue
            return float(distances.max()), centre

    def _across(self, angles: Floats) -> Floats:
        return np.asarray(self.farthest(angles) - self.farthest(angles + np.pi))


def _circles(far: complex, rim: tuple[complex, ...]) -> Iterator[tuple[float, complex, tuple[complex, ...]]]:
    """Centres between `far` and one or two points of the rim, with the radius that holds all of them."""
    for some in (*combinations(rim, 1), *combinations(rim, 2)):
        a, b = some[0] - far, some[-1] - far
        turn = (a.conjugate() * b).imag
        centre = far + (1j * (a * abs(b) ** 2 - b * abs(a) ** 2) / (2 * turn) if turn else a / 2)
        yield max(abs(point - centre) for point in (far, *rim)), centre, (far, *some)


def _middles(angles: Floats) -> Floats:
    """An angle inside each gap between angles that repeat after half a turn."""
    ordered = np.sort(angles)
    return np.asarray((ordered + np.append(ordered[1:], ordered[0] + np.pi)) / 2)
