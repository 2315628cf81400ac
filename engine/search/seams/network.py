"""Seams as a network of straight segments."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ...geometry.parts import Flags, Floats, Geometries, Indices, Points, as_pairs, split
from ..model.contour import Contour

_OVERSHOOT = 64  # in pinch gaps: a seam passes the outline by this, so that it cuts through
_BEYOND = np.array([4 + 0.1j, 4 - 0.1j])  # likewise: two points past a seam's end, which must lie outside


@dataclass(eq=False)
class Chain:
    """A path between two pieces, from a junction or the outline to another."""

    nodes: list[int]
    left: int
    right: int


@dataclass(eq=False)
class Network:
    """The seams between `count` pieces. Its first nodes are the ends, which lie on the outline."""

    contour: Contour
    count: int
    points: Points
    ring: Indices
    along: Floats
    """For each end, how far along its ring it lies."""
    seams: list[Chain]
    corners: Points = field(default_factory=lambda: np.zeros(0, complex))
    """Of the exact shape. A seam that ends on one needs no overshoot, which could run on past a dent."""

    def segments(self) -> Indices:
        """A row for each segment: its two nodes, and the pieces on its left and right."""
        rows = [(a, b, seam.left, seam.right) for seam in self.seams for a, b in pairwise(seam.nodes)]
        return np.array(rows, dtype=int).reshape(-1, 4)

    def is_end(self, nodes: Indices) -> Flags:
        return nodes < len(self.ring)

    def lines(self, first: Points, second: Points, ends: tuple[Flags, Flags], trim: float) -> Geometries:
        """Segments as lines, made shorter by `trim` at the ends that lie on the outline."""
        step = second - first
        share = trim / np.maximum(np.abs(step), 2.01 * abs(trim))
        points = np.stack([first + step * (share * ends[0]), second - step * (share * ends[1])], axis=-1)
        return np.asarray(shapely.linestrings(as_pairs(points)))

    def leaves_shape(self, first: Points, second: Points, ends: tuple[Flags, Flags]) -> Flags:
        """Whether each segment leaves the shape early, or grazes a corner where it should cut through."""
        model, gap = self.contour.model, self.contour.gap
        wrong = ~shapely.contains_properly(model, self.lines(first, second, ends, _OVERSHOOT * gap))
        for tip, rest, is_end in ((first, second, ends[0]), (second, first, ends[1])):
            if is_end.any():
                beyond = tip[..., None] + np.exp(1j * np.angle(tip - rest))[..., None] * (gap * _BEYOND)
                wrong |= is_end & shapely.intersects_xy(model, beyond.real, beyond.imag).any(axis=-1)
        return np.asarray(wrong)

    def is_blocked(self, first: Points, second: Points, ends: tuple[Flags, Flags]) -> Flags:
        """Whether each segment leaves the shape or enters a zone."""
        blocked = self.leaves_shape(first, second, ends)
        if len(zones := self.contour.zones):
            blocked |= zones.block(self.lines(first, second, ends, self.contour.gap))
        return blocked

    def enters_zones(self) -> bool:
        return bool(len(self.contour.zones) and self.contour.zones.block(self.cuts()).any())

    def cuts(self) -> Geometries:
        """All segments as lines that cut through the outline."""
        a, b = self.segments()[:, :2].T
        passes = self.is_end(np.arange(len(self.points))) & ~np.isin(self.points, self.corners)
        return self.lines(
            self.points[a], self.points[b], (passes[a], passes[b]), -_OVERSHOOT * self.contour.gap
        )

    def faces(self, of: BaseGeometry | None = None) -> list[Polygon]:
        """What the seams cut the exact shape into, or else the given one."""
        return split(self.contour.shape if of is None else of, self.cuts())

    def pieces(self) -> list[Polygon] | None:
        """The faces in the order of their labels. None unless each label has one face to itself."""
        faces, (a, b, left, right) = self.faces(), self.segments().T
        if len(faces) != self.count or not len(a):
            return None
        step = self.points[b] - self.points[a]
        aside = 1j * np.exp(1j * np.angle(step)) * self.contour.gap
        probes = np.concatenate([self.points[a] + step / 2 + aside, self.points[a] + step / 2 - aside])
        found, face = shapely.STRtree(faces).query(shapely.points(as_pairs(probes)), "within")
        pairs = np.unique(np.concatenate([left, right])[found] * self.count + face)
        if not np.array_equal(pairs // self.count, np.arange(self.count)):
            return None
        return [faces[index] for index in pairs % self.count]


def crossing(a: Points, b: Points, c: Points, d: Points) -> Flags:
    """Whether the segments from a to b and from c to d cross. Those that share an end do not."""

    def side(p: Points, q: Points, r: Points) -> Floats:
        u, v = q - p, r - p
        return np.asarray(u.real * v.imag - u.imag * v.real)

    return np.asarray((side(a, b, c) * side(a, b, d) < 0) & (side(c, d, a) * side(c, d, b) < 0))
