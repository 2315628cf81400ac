"""Cuts across one limb of a polygon, found among the diagonals of its triangulation."""

from __future__ import annotations

import numpy as np
import shapely
from shapely import Polygon

from ..geometry.parts import Flags, Floats, Indices, Points, as_complex
from ..paper.area_pieces import filled
from ..paper.holes import slit
from ..paper.tour import tour
from .cuts import Halves, Offers, sound_halves

_MOST_ADDED = 600  # corners put on long edges, so that some diagonals run square across each limb


class _Ring:
    """The outline, with slits to its holes, as complex numbers. It is listed twice, so no stretch wraps."""

    def __init__(self, polygon: Polygon) -> None:
        step = max(polygon.area / polygon.length / 2, polygon.length / _MOST_ADDED)
        mesh = slit(polygon.segmentize(step))
        walk = tour(mesh)
        self.count, self.triangles = len(walk.ring), walk.numbered
        self.points = np.tile(as_complex(mesh.points[walk.ring]), 2)
        self.own = np.isin(self.points, as_complex(shapely.get_coordinates(polygon)))
        """Which corners the polygon had before."""
        edges = list(zip(walk.ring.tolist(), np.roll(walk.ring, -1).tolist(), strict=True))
        place = {edge: index for index, edge in enumerate(edges)}
        twins = np.array([place.get(edge[::-1], -1) for edge in edges])
        self.in_slit: Flags = np.tile(twins >= 0, 2)
        self.slits: Indices = np.array([np.flatnonzero(twins >= 0), twins[twins >= 0]])
        self.lengths = np.abs(np.diff(self.points))
        self.walked = np.concatenate([[0], np.cumsum(self.lengths * ~self.in_slit[:-1])])
        self.local = self.points - self.points.mean()
        self.swept = np.concatenate([[0], np.cumsum(_cross(self.local[:-1], self.local[1:]))]) / 2

    def area(self, start: Indices, end: Indices) -> Floats:
        """What the diagonal between two corners cuts off."""
        return np.asarray(
            self.swept[end] - self.swept[start] + _cross(self.local[end], self.local[start]) / 2
        )

    def slits_opened(self, start: Indices, end: Indices) -> Floats:
        """The length of the slits that have one side between two corners: they become seams."""
        inside = (self.slits[..., None] - start) % self.count < end - start
        return np.asarray(self.lengths[self.slits[0]] @ (inside[0] & ~inside[1]))

    def half(self, start: int, end: int, apex: complex, seam_ends: list[int]) -> Polygon:
        """The polygon of the corners from `start` to `end` and the apex, without needless added corners."""
        corners = np.arange(start, end + 1) % self.count
        kept = self.own[corners] | self.in_slit[corners] | self.in_slit[corners - 1]
        kept |= np.isin(corners, np.mod(seam_ends, self.count))
        ring = np.append(self.points[corners[kept]], apex)
        if len(ring) < 3:
            return Polygon()
        return filled(np.column_stack([ring.real, ring.imag]))


def neck_cuts(polygon: Polygon, areas: Floats) -> Offers:
    """Each diagonal that cuts off too little, where the triangle beyond it holds the rest.

    The cut runs over an apex in that triangle. If the triangle has an edge on the outline, the apex
    lies on that edge and the cut is one segment.
    """
    ring = _Ring(polygon)
    start, end, third = (np.roll(ring.triangles, -k, axis=1).ravel() for k in range(3))
    end = end + ring.count * (end < start)
    a, b, c = ring.points[start], ring.points[end], ring.points[third]
    missing, room = areas[:, None] - ring.area(start, end), _cross(b - a, c - a) / 2
    wanted, side = np.nonzero((missing >= 0) & (missing < room))
    start, end, third = start[side], end[side], third[side]
    a, b, c = a[side], b[side], c[side]
    share = missing[wanted, side] / room[side]

    after = (third == (end + 1) % ring.count) & ~ring.in_slit[end]
    before = (third == (start - 1) % ring.count) & ~ring.in_slit[third] & ~after
    foot = np.where(after, b, np.where(before, a, (a + b) / 2))
    apex = foot + share * (c - foot)
    to_start, to_end = np.abs(apex - a), np.abs(apex - b)
    seam = to_start * ~before + to_end * ~after + ring.slits_opened(start, end)
    outline = ring.walked[end] - ring.walked[start] + to_start * before + to_end * after

    def make(index: int) -> Halves | None:
        first, last = start[index], end[index]
        seam_ends = [first] * int(not before[index]) + [last] * int(not after[index])
        parts = [
            ring.half(first, last, apex[index], seam_ends),
            ring.half(last + after[index], first + ring.count - before[index], apex[index], seam_ends),
        ]
        return sound_halves(parts, polygon, areas[wanted[index]])

    return Offers(wanted, seam, outline, make)


def _cross(a: Points, b: Points) -> Floats:
    return np.asarray((a.conj() * b).imag)
