"""Lists what a container can hold of some points, in all its placements.

The points of any piece lie within one listed group. Each way of listing slides the container
until it rests on two points of the piece; every other point must be able to share a piece with both.
"""

from __future__ import annotations

from dataclasses import dataclass
from math import sin

import numpy as np
import shapely

from ...basics.steps import Pauses
from ...bounds import Bound
from ...geometry.calipers import Hull
from ...geometry.parts import Flags, Floats, Indices, Points, as_complex
from .groups import Groups, largest, packed, unlike_neighbours, unpacked
from .paths import NEAR

_AT_ONCE = 1_000_000  # array entries in one step
_RIM_ROUNDING = 1e-6  # of the radius: the centre of a disk on two opposite points has only half the digits


@dataclass(frozen=True, eq=False)
class Held:
    """Groups of points, each with the pose in which the container holds it."""

    members: Flags
    """(groups, points)."""
    poses: Points
    """For a box, its rotation. For a disk, its centre."""


@dataclass(frozen=True)
class BoxHolder:
    """A rectangle that may be turned by any angle below `turn`, after which it repeats."""

    width: float
    height: float
    turn: float

    def held(self, points: Points, together: Flags, turns: int) -> Pauses[Held]:
        """The box is tried at `turns` angles in half a circle, enlarged to hold it at the angles between."""
        turns = max(round(turns * self.turn / np.pi), 1)
        rotations, lean = np.exp(1j * self.turn * np.arange(turns) / turns), sin(self.turn / turns / 2)
        laid, sharers = points / rotations[:, None], packed(together)
        across = _Strips(laid.real, (self.width + lean * self.height) * NEAR, sharers)
        upward = _Strips(laid.imag, (self.height + lean * self.width) * NEAR, sharers)
        yield
        pairs, found, angles = np.array(np.nonzero(together)), [], []
        for left, low in np.array_split(pairs, pairs.shape[1] * turns // _AT_ONCE + 1, axis=1):
            pair, turn = np.divmod(np.flatnonzero(across.hold(left, low) & upward.hold(low, left)), turns)
            groups = across.groups(left[pair], turn) & upward.groups(low[pair], turn)
            kept = unlike_neighbours(groups) if len(turn) else turn
            found.append(groups.take(kept, axis=1))
            angles.append(turn[kept])
            yield
        return _held(np.concatenate(found, axis=1), rotations[np.concatenate(angles)], len(points))

    def covers(self, held: Held, points: Points, others: Points) -> Flags:
        """Flags (groups, others): whether the box, centred on each group of `points`, has the other point."""
        own, laid = points / held.poses[:, None], others / held.poses[:, None]
        inside = np.ones(laid.shape, dtype=bool)
        for mine, theirs, size in (own.real, laid.real, self.width), (own.imag, laid.imag, self.height):
            low = mine.min(axis=1, where=held.members, initial=np.inf)
            high = mine.max(axis=1, where=held.members, initial=-np.inf)
            inside &= np.abs(theirs - (low + high)[:, None] / 2) <= np.maximum(size, high - low)[:, None] / 2
        return inside


class _Strips:
    """For each turn and point, the strip that starts at that point. `places` is (turns, points)."""

    def __init__(self, places: Floats, width: float, sharers: Groups) -> None:
        turns, count = places.shape
        order = np.argsort(places, axis=1, kind="stable")
        ordered = np.take_along_axis(places, order, axis=1)
        # Both are (points, turns): the point's rank along the axis, and the first rank beyond its strip.
        self.rank = np.argsort(order, axis=1).T.astype(np.int16, order="C")
        ends = [row.searchsorted(own + width, side="right") for row, own in zip(ordered, places, strict=True)]
        self.end = np.array(ends).T.astype(np.int16, order="C")
        before = np.zeros((len(sharers), count + 1, turns), dtype=np.uint64)
        np.cumsum(packed(np.eye(count, dtype=bool))[:, order.T], axis=1, out=before[:, 1:])
        before = before.reshape(len(sharers), -1)
        start, end = (
            before.take(at.astype(int) * turns + np.arange(turns), axis=1) for at in (self.rank, self.end)
        )
        self._groups = ((end - start) & sharers[:, :, None]).reshape(len(sharers), -1)

    def hold(self, first: Indices, other: Indices) -> Flags:
        """Flags (pairs, turns): whether the strip from `first` has `other`."""
        rank = self.rank[other]
        return np.asarray((rank >= self.rank[first]) & (rank < self.end[first]))

    def groups(self, first: Indices, turn: Indices) -> Groups:
        """The points in each strip that may share a piece with its first."""
        return np.asarray(self._groups.take(first * self.rank.shape[1] + turn, axis=1))


@dataclass(frozen=True)
class DiskHolder:
    """A round container."""

    radius: float

    def held(self, points: Points, together: Flags, turns: int) -> Pauses[Held]:
        """Each point alone, and the disks that have two points on their rim. A disk needs no `turns`."""
        radius, count = self.radius * NEAR, len(points)
        gaps = np.abs(points - points[:, None])
        pairs = np.array(np.nonzero(together & (gaps > 0) & (gaps <= 2 * radius)))
        found, centres = [packed(gaps == 0)], [points]
        for first, second in np.array_split(pairs, pairs.shape[1] * count // _AT_ONCE + 1, axis=1):
            rise = np.sqrt(np.maximum((radius / gaps[first, second]) ** 2 - 1 / 4, 0))
            centres.append(points[first] + (points[second] - points[first]) * (1 / 2 + 1j * rise))
            inside = _within(centres[-1], points, radius * (1 + _RIM_ROUNDING))
            found.append(packed(inside & together[first] & together[second]))
            yield
        return _held(np.concatenate(found, axis=1), np.concatenate(centres), count)

    def covers(self, held: Held, points: Points, others: Points) -> Flags:
        """Flags (groups, others): whether the disk of each group has the other point."""
        return _within(held.poses, others, self.radius * (1 + _RIM_ROUNDING))


Holder = BoxHolder | DiskHolder


def holder_of(bound: Bound) -> Holder | None:
    """The smaller of a rectangle and a disk round the bed. None for a rule without a bed."""
    if (bed := bound.bed()) is None:
        return None
    corners = as_complex(shapely.get_coordinates(bed.convex_hull))
    if not bound.turns_freely:
        box = BoxHolder(float(np.ptp(corners.real)), float(np.ptp(corners.imag)), turn=0)
    else:
        sides = np.diff(as_complex(shapely.get_coordinates(shapely.oriented_envelope(bed))))
        laid = corners * abs(sides[0]) / sides[0]
        width, height = float(np.ptp(laid.real)), float(np.ptp(laid.imag))
        box = BoxHolder(width, height, turn=np.pi / 2 if width == height else np.pi)
    radius = Hull(bed).circle()[0]
    return DiskHolder(radius) if np.pi * radius**2 < box.width * box.height else box


def _within(centres: Points, points: Points, radius: float) -> Flags:
    x, y = points.real - centres.real[:, None], points.imag - centres.imag[:, None]
    return np.asarray(x * x + y * y <= radius**2)


def _held(groups: Groups, poses: Points, count: int) -> Held:
    kept = largest(groups, count)
    return Held(unpacked(groups.take(kept, axis=1), count), poses[kept])
