"""Triangulation by a plane sweep, in place of Chazelle's, for polygons of very many corners."""

from __future__ import annotations

from bisect import bisect_left
from collections import deque
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon

from ..geometry.parts import Floats, Indices, as_complex, number_points, turned
from ..geometry.triangulation import Triangulation
from .ring import rings_of
from .tolerances import PARTING, STRAIGHT

# Radians. Upright edges are then met in order, and diagonals are so nearly upright that their boxes
# seldom overlap, on which the time of every later validity test depends.
_SWEEP_ANGLE = 1e-6


def swept(polygon: Polygon) -> Triangulation:
    """The triangulation that a line makes as it moves from left to right."""
    if not polygon.boundary.is_simple:  # an overlay puts a corner on both rings where they touch
        polygon = shapely.union(polygon, polygon)
    rings = [ring.corners[:-1] for ring in rings_of(polygon)]
    points = np.concatenate(rings)
    numbers = np.split(np.arange(len(points)), np.cumsum([len(ring) for ring in rings])[:-1])
    apart, before = _parted(points, np.concatenate([np.roll(ring, 1) for ring in numbers]))
    order = np.lexsort(turned(apart, _SWEEP_ANGLE).T[::-1])
    before = np.argsort(order)[before[order]]
    sweep = _Sweep(apart[order], before.tolist(), np.argsort(before).tolist())
    for corner in range(len(points)):
        sweep.visit(corner)
    distinct, index = number_points(points[order])
    return Triangulation.of(distinct, index[np.array(sweep.triangles)])


def _parted(points: Floats, before: Indices) -> tuple[Floats, Indices]:
    """Where rings touch, each wedge of the inside gets one of the corners, moved a little into it."""
    given, index = as_complex(points), number_points(points)[1]
    moved, linked, after = given.copy(), before.copy(), np.argsort(before)
    shared = np.flatnonzero(np.bincount(index)[index] > 1)
    for corner in shared:
        leaving = given[after[corner]] - given[corner]
        arrivals = before[shared[index[shared] == index[corner]]]
        wedges = np.angle((given[arrivals] - given[corner]) / leaving) % (2 * np.pi)
        linked[corner] = arrivals[wedges.argmin()]
        moved[corner] += leaving * np.exp(0.5j * wedges.min()) * PARTING
    return np.column_stack([moved.real, moved.imag]), linked


@dataclass(eq=False, slots=True)
class _Gap:
    """The part of the polygon between two edges that the sweep line crosses."""

    front: deque[int]
    """What is triangulated ends at these corners, from the lower edge's start to the upper edge's."""


class _Sweep:
    """Corners are numbered in the order in which the sweep line meets them."""

    def __init__(self, points: Floats, before: list[int], after: list[int]) -> None:
        self.points: list[complex] = as_complex(points).tolist()
        self.before, self.after = before, after
        self.triangles: list[tuple[int, int, int]] = []
        self.gaps: list[_Gap] = []
        # The gap above the edge that leaves each corner, and below the edge that arrives at it.
        self.above: dict[int, _Gap] = {}
        self.below: dict[int, _Gap] = {}

    def visit(self, corner: int) -> None:
        before, after = self.before[corner], self.after[corner]
        if before < corner < after:
            self._advance_lower(self.above.pop(before), corner)
        elif after < corner < before:
            self._advance_upper(self.below.pop(after), corner)
        elif corner < before:
            self._open(corner)
        else:
            self._close(corner, self.below.pop(after), self.above.pop(before))

    def _open(self, corner: int) -> None:
        """Both edges lie ahead: a gap starts, or one is split at its foremost corner."""
        place = self._gaps_below(corner)
        if self._turn(self.before[corner], corner, self.after[corner]) > 0:
            upper = self.above[corner] = self.below[corner] = _Gap(deque([corner]))
        else:
            lower = self.gaps[place - 1]
            upper, foremost = _Gap(deque()), max(lower.front)
            while lower.front[-1] != foremost:
                upper.front.appendleft(lower.front.pop())
            upper.front.appendleft(foremost)
            self.below[upper.front[-1]] = upper
            self._advance_upper(lower, corner)
            self._advance_lower(upper, corner)
        self.gaps.insert(place, upper)

    def _close(self, corner: int, lower: _Gap, upper: _Gap) -> None:
        """Both edges lie behind: a gap ends, or two merge."""
        del self.gaps[self.gaps.index(upper, max(self._gaps_below(corner) - 1, 0))]
        if lower is upper:
            self.triangles += [(a, corner, b) for a, b in pairwise(lower.front)]
            return
        self._advance_upper(lower, corner)
        self._advance_lower(upper, corner)
        lower.front.pop()
        lower.front += upper.front
        self.below[lower.front[-1]] = lower

    def _advance_lower(self, gap: _Gap, corner: int) -> None:
        front = gap.front
        while len(front) > 1 and (front[1] > front[0] or self._turn(front[1], front[0], corner) > STRAIGHT):
            self.triangles.append((front.popleft(), corner, front[0]))
        front.appendleft(corner)
        self.above[corner] = gap

    def _advance_upper(self, gap: _Gap, corner: int) -> None:
        front = gap.front
        while len(front) > 1 and (
            front[-2] > front[-1] or self._turn(corner, front[-1], front[-2]) > STRAIGHT
        ):
            self.triangles.append((corner, front.pop(), front[-1]))
        front.append(corner)
        self.below[corner] = gap

    def _gaps_below(self, corner: int) -> int:
        """How many gaps have their lower edge strictly below the corner."""

        points, after, point = self.points, self.after, self.points[corner]

        def not_below(gap: _Gap) -> bool:
            start = gap.front[0]
            return ((points[after[start]] - point).conjugate() * (points[start] - point)).imag >= 0

        return bisect_left(self.gaps, True, key=not_below)

    def _turn(self, a: int, b: int, c: int) -> float:
        """The sine of the angle by which the path a, b, c turns left."""
        turn = (self.points[c] - self.points[b]) / (self.points[b] - self.points[a])
        return turn.imag / abs(turn)
