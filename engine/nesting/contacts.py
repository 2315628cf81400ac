"""Where pieces on a bed lie too near each other or the bed's edge. Lengths are pitches of the grid."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..geometry.parts import Floats, Indices, Points, as_complex, edges, ranges

SKIN = 1.0
"""Pieces may move this far before their neighbours are looked up again."""
_DEEPEST = 2.0  # the grid lets no piece deeper into another, but at a needle's tip
_SAMPLES = 8.0  # the distance between the points that are tested along a straight edge
_TIE = 1e-6  # of two edges that meet at the nearest corner, the one more square to the point tells its side


class Border:
    """The edges of an outline, which has its material on their left, and points along them."""

    def __init__(self, outline: BaseGeometry, detail: float, scale: complex, origin: complex) -> None:
        """A point z of the outline becomes `(z - origin) * scale`. It is simplified by `detail` pitches."""
        plain = shapely.orient_polygons(outline.simplify(detail / abs(scale)))
        self.error = 0.0 if np.isclose(plain.length, outline.length, rtol=1e-9, atol=0) else detail
        """How far the true outline may lie outside the edges."""
        tails, heads, _ = edges(plain)
        tails, along = (as_complex(tails) - origin) * scale, as_complex(heads - tails) * scale
        self.tails, self.along = tails[along != 0], along[along != 0]
        counts = np.ceil(np.abs(self.along) / _SAMPLES).astype(int)
        shares = ranges(np.zeros_like(counts), counts) / counts.repeat(counts)
        self.points = self.tails.repeat(counts) + self.along.repeat(counts) * shares
        self.radius = float(np.abs(self.tails).max())


class Touches(NamedTuple):
    """For each point that is near another body."""

    points: Points
    bodies: Indices
    """Two columns: the point's own, and the other."""
    normals: Points
    """The direction that leads the point away from the other."""
    depths: Floats
    """By how much it is too near. Negative where there is room to spare."""


class Contacts:
    """The bodies are the pieces, and last the bed, whose material is all that lies outside it."""

    def __init__(self, borders: Sequence[Border], bed: Border, gap: float) -> None:
        every = [*borders, bed]
        self._counts = np.array([len(border.tails) for border in every])
        self._firsts = self._counts.cumsum() - self._counts
        self._of_edge = np.arange(len(every)).repeat(self._counts)
        self._of_point = np.arange(len(borders)).repeat([len(border.points) for border in borders])
        self._points = np.concatenate([border.points for border in borders])
        self._tails = np.concatenate([*(border.tails for border in borders), bed.tails + bed.along])
        along = np.concatenate([*(border.along for border in borders), -bed.along])
        self._lengths, self._ways = np.abs(along), along / np.abs(along)
        errors = np.array([border.error for border in every])
        self._gaps = errors[:, None] + errors + gap
        self._gaps[:, -1] -= gap
        self._range = max(gap, _DEEPEST) + 2 * SKIN
        self._near = np.zeros((3, 0), dtype=int)

    def look_up(self, middles: Points, angles: Floats) -> None:
        """Find the edges near each point, with the bodies at these places."""
        points, tails, ways = self._placed(middles, angles)
        near = np.ones((len(points), len(self._counts)), dtype=bool)
        for own, corners in ((points.real, tails.real), (points.imag, tails.imag)):
            low, high = np.minimum.reduceat(corners, self._firsts), np.maximum.reduceat(corners, self._firsts)
            near &= (own[:, None] > low - self._range) & (own[:, None] < high + self._range)
        near[np.arange(len(points)), self._of_point] = False
        point, body = np.nonzero(near)
        pair = np.arange(len(point)).repeat(self._counts[body])
        point, edge = point[pair], ranges(self._firsts[body], self._counts[body])
        kept = np.abs(self._offsets(points[point] - tails[edge], ways, edge)) < self._range
        self._near = np.stack([point[kept], edge[kept], np.unique(pair[kept], return_inverse=True)[1]])

    def touches(self, middles: Points, angles: Floats) -> Touches:
        """Each point against the nearest edge of each body near it."""
        (points, tails, ways), (point, edge, pair) = self._placed(middles, angles), self._near
        offsets = self._offsets(points[point] - tails[edge], ways, edge)
        keys = np.abs(offsets) - _TIE * np.abs(offsets.imag)
        least = np.minimum.reduceat(keys, np.flatnonzero(np.diff(pair, prepend=-1))) if len(keys) else keys
        nearest = (keys == least[pair]) & (keys < self._range - SKIN)
        point, edge, offsets = point[nearest], edge[nearest], offsets[nearest]
        distances = np.where(offsets.imag > 0, -1, 1) * np.abs(offsets)
        normals = np.divide(offsets, distances, out=np.full(len(offsets), -1j), where=offsets.real != 0)
        own, other = self._of_point[point], self._of_edge[edge]
        bodies = np.column_stack([own, other])
        return Touches(points[point], bodies, normals * ways[edge], self._gaps[own, other] - distances)

    @property
    def size(self) -> int:
        """How many pairs of a point and an edge are measured."""
        return int(self._near.shape[1])

    def _placed(self, middles: Points, angles: Floats) -> tuple[Points, Points, Points]:
        turns = np.exp(1j * angles)
        points = self._points * turns[self._of_point] + middles[self._of_point]
        turns = turns[self._of_edge]
        return points, self._tails * turns + middles[self._of_edge], self._ways * turns

    def _offsets(self, from_tails: Points, ways: Points, edge: Indices) -> Points:
        """From the nearest point of each edge: along the edge, and to its left."""
        local = from_tails * ways.conj()[edge]
        return np.asarray(local - np.minimum(np.maximum(local.real, 0), self._lengths[edge]))
