"""About how many pieces some slabs would take, from points of a body's surface and without cutting it."""

from __future__ import annotations

from itertools import product
from typing import NamedTuple

import numpy as np

from ..geometry.graph import components
from ..geometry.parts import Floats
from ..meshes.triangles import TriMesh, groups
from .axes import spread
from .bodies import grazed
from .pieces import FOIL_MM2
from .poses import BuildVolume

# So many points lie evenly on the surface, and half as many are corners. Each is linked to its nearest.
_POINTS, _LINKS = 500, 8

_ANGLES = np.radians(np.arange(0, 180, 10))
_TURNS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])

# The surface reaches about this far past the points.
_BLUR_MM = 2.0

# Of a piece: what is counted by how full it is, so that an estimate falls before a piece is saved.
_GRADUAL = 0.35

# Of a shape's width: where a first cut is tried. One nearer to its side would graze the surface.
_SHARES = (0.5, 0.3, 0.7)

# In pieces: a level that runs through a zone.
_CROSSED = 5

# Of a piece: what rows must gain to be turned off the frame's axes.
_ASKEW = 0.3


class Estimator:
    """Estimates for one body. It takes a few hundredths of the time of a cut, and is blind to joins."""

    def __init__(self, surface: TriMesh, volume: BuildVolume, zones: list[TriMesh]) -> None:
        corners = surface.vertices[:: 1 + 2 * len(surface.vertices) // _POINTS]
        points = np.concatenate([spread(surface, _POINTS), corners])
        own = (points - points.mean(axis=0)).astype(np.float32)
        apart = (own[:_POINTS] ** 2).sum(axis=1) - 2 * own @ own[:_POINTS].T
        self._starts = np.arange(len(points)).repeat(_LINKS)
        self._ends = np.argpartition(apart, _LINKS, axis=1)[:, :_LINKS].ravel()
        self._points, self._surface, self._volume = points, surface, volume
        self._zones = zones

    def count(self, frame: Floats, levels: Floats) -> tuple[float, int]:
        """The cost and the pieces of slabs at these heights of a frame, if each part is cut in rows."""
        points, starts, ends = self._points @ frame[:3, :3], self._starts, self._ends
        slabs = np.searchsorted(levels, points[:, 2])
        within = slabs[starts] == slabs[ends]
        labels = components(len(points), starts[within], ends[within])
        # A link that a level parts gives each side a point of its cut face.
        near, far = starts[~within], ends[~within]
        step = points[far] - points[near]
        shares = (levels[np.minimum(slabs[near], slabs[far])] - points[near, 2]) / step[:, 2]
        rim = points[near] + shares[:, None] * step
        points = np.concatenate([points, rim, rim])
        parts = groups(np.concatenate([labels, labels[near], labels[far]]))
        foils = np.minimum(grazed(self._surface, frame[:3, 2], levels) / FOIL_MM2, 2) ** 2 / 2
        rows = [self._rows(points[own]) for own in parts]
        crossed = sum(np.ptp(np.searchsorted(levels, zone.vertices @ frame[:3, 2])) for zone in self._zones)
        cost = sum(one.cost for one in rows) + foils.sum() + _CROSSED * crossed
        return float(cost), sum(one.pieces for one in rows)

    def _rows(self, points: Floats) -> Rows:
        for axis in (2, 1, 0):
            if cell := self._volume.cell(np.ptp(points[:, axis]) - _BLUR_MM):
                return rows_for(np.delete(points, axis, axis=1), cell, _BLUR_MM)
        # It is too thick every way, and is taken to need two layers.
        half = rows_for(points[:, :2], self._volume.bound.cell, _BLUR_MM)
        return half._replace(pieces=2 * half.pieces, cost=2 * half.cost)


class Rows(NamedTuple):
    """A way to cut a flat shape into even rows, and each row into even pieces."""

    pieces: int
    cost: float
    """The pieces, less a little for the room that they have to spare."""
    direction: Floats
    """Across the first cuts: those between the rows, or between the pieces of a single row."""
    widest: float
    """How far apart those may be."""


def rows_for(points: Floats, cell: tuple[float, float], blur: float) -> Rows:
    """The best rows for the shape that reaches `blur` past these points, if no piece exceeds the cell."""
    (width, depth), sideways = cell, _TURNS[:, ::-1] * (-1, 1)
    along, across = ((axes @ points.T).astype(np.float32) for axes in (_TURNS / width, sideways / depth))
    across -= across.min(axis=1, keepdims=True)
    spans = np.maximum(across.max(axis=1, keepdims=True) + blur / depth, 1e-3)
    rows = np.minimum(across * (np.ceil(spans) / spans), np.ceil(spans) - 1).astype(np.int16)
    along = (along - along.min() + 1)[:, None]
    inside, top = rows[:, None] == np.arange(rows.max() + 1, dtype=np.int16)[:, None], along.max() + 1
    lengths = (inside * along).max(axis=2) + (inside * (top - along)).max(axis=2) - top
    fills = np.maximum(lengths + blur / width, 0)
    counts = ((1 - _GRADUAL) * np.ceil(fills) + _GRADUAL * fills * spans / np.ceil(spans)).sum(axis=1)
    best = (counts + _ASKEW * (np.abs(_TURNS).max(axis=1) < 0.999)).argmin()
    first = (sideways[best], depth) if spans[best, 0] > 1 else (_TURNS[best], width)
    return Rows(int(np.ceil(fills[best]).sum()), float(counts[best]), *first)


def fewer_by_one_cut(points: Floats, cell: tuple[float, float], rows: Rows) -> tuple[Floats, float] | None:
    """The normal and offset of a line whose two sides, each turned its own way, take fewer pieces."""
    found = []
    for share, normal in product(_SHARES, _TURNS) if rows.pieces > 2 else ():
        along = points @ normal
        offset = float(along.min() + share * np.ptp(along))
        sides = [rows_for(points[side * (along - offset) < 2 * _BLUR_MM], cell, 0.0) for side in (1, -1)]
        if sum(one.pieces for one in sides) < rows.pieces:
            found.append((sum(one.cost for one in sides) + abs(share - 0.5), normal, offset))
    return min(found, key=lambda entry: entry[0])[1:] if found else None
