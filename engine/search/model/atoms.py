"""Cuts a shape into atoms, the connected parts of the cells of a fine grid, without making a polygon.

Two atoms meet at a border: a stretch of a grid line inside the shape. The sides of borders belong to
one atom where they meet at a grid point or the outline leads from one to the other.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import Polygon

from ...geometry.graph import components, neighbour_table
from ...geometry.parts import Floats, Indices, Points, ranges
from .contour import Contour
from .zone_atoms import ZoneAtoms

# In cells: the grid is flush with the shape but for this, which keeps its lines off all corners.
_OFFSET = 1e-4 * complex(2**0.5, 3**0.5)


@dataclass(frozen=True, eq=False)
class Atoms:
    """Atoms are numbered row by row, and within a row along runs of neighbours."""

    contour: Contour
    origin: complex
    cell: tuple[float, float]
    column: Indices
    row: Indices
    run: Indices
    borders: Indices
    """For each border, the atom on its left and the one on its right."""
    border_ends: Indices
    """For each border, the points at its start and end. The first points lie on the outline."""
    points: Points
    ring: Indices
    """For each point on the outline, its ring. These points are in order along the rings."""
    along: Floats
    beyond: Indices
    """For each point on the outline, the atom that the ring enters there."""
    zones: ZoneAtoms | None = None

    def __len__(self) -> int:
        return len(self.row)

    @cached_property
    def neighbours(self) -> Indices:
        return neighbour_table(len(self), *self.borders.T)

    @cached_property
    def centres(self) -> Points:
        """The mean of the middles of each atom's borders."""
        middles, owners = np.repeat(self.points[self.border_ends].mean(axis=1), 2), self.borders.ravel()
        sums = np.bincount(owners, middles.real) + 1j * np.bincount(owners, middles.imag)
        return np.asarray(sums / np.bincount(owners))

    def within(self, piece: Polygon) -> Indices:
        """An atom for the middle of a piece, then those whose centres lie in it."""
        x0, y0, x1, y1 = piece.bounds
        x, y = self.centres.real, self.centres.imag
        near = np.flatnonzero((x >= x0) & (x <= x1) & (y >= y0) & (y <= y1))
        near = near[shapely.contains_xy(piece, x[near], y[near])]
        options = near if len(near) else np.arange(len(self))
        middle = options[np.abs(self.centres[options] - complex(x0 + x1, y0 + y1) / 2).argmin()]
        return np.append(middle, near)


@dataclass(frozen=True, eq=False)
class _Crossings:
    """Where the rings cross grid lines, in order along them. Lengths are in cells, but for `along`."""

    axis: Indices
    line: Indices
    across: Floats
    rising: Indices
    ring: Indices
    along: Floats

    @property
    def following(self) -> Indices:
        following = np.arange(len(self.ring)) + 1
        last = np.flatnonzero(np.diff(self.ring, append=-1))
        following[last] = np.append(0, last[:-1] + 1)
        return following


def atoms_of(contour: Contour, cell: tuple[float, float]) -> Atoms:
    """The atoms of a shape that is larger than a cell."""
    origin = complex(*contour.shape.bounds[:2]) - complex(_OFFSET.real * cell[0], _OFFSET.imag * cell[1])
    crossings = _crossings(contour, origin, cell)
    axis, line, place, ends, border_at = _borders(crossings)
    grid_points, border_ends, links = _grid_points(axis, line, place, ends, len(border_at))
    # Side 0 of a border faces the cell before its line, and side 1 the cell after it.
    entered, left = 2 * border_at + crossings.rising, 2 * border_at + 1 - crossings.rising
    links = np.concatenate([links, [entered, left[crossings.following]]], axis=1)
    first, atom = np.unique(components(2 * len(axis), *links), return_inverse=True)
    border, before = first // 2, line[first // 2] - 1 + first % 2
    column, row = np.where(axis[border] == 0, [before, place[border]], [place[border], before])
    sides = atom.reshape(-1, 2)
    run = _runs(len(first), sides[axis == 0])
    order = np.lexsort((column, run, row))
    number = np.argsort(order)
    on_outline = np.where(
        crossings.axis == 0, crossings.line + 1j * crossings.across, crossings.across + 1j * crossings.line
    )
    points = np.concatenate([on_outline, grid_points])
    return Atoms(
        contour,
        origin,
        cell,
        column[order],
        row[order],
        run=np.cumsum(np.diff(run[order], prepend=-1) != 0) - 1,
        borders=number[np.where(axis[:, None] == 0, sides, sides[:, ::-1])],
        border_ends=border_ends,
        points=origin + points.real * cell[0] + 1j * points.imag * cell[1],
        ring=crossings.ring,
        along=crossings.along,
        beyond=number[atom[entered]],
    )


def _crossings(contour: Contour, origin: complex, cell: tuple[float, float]) -> _Crossings:
    corners = np.concatenate(contour.rings) - origin
    corners, along = np.array([corners.real / cell[0], corners.imag / cell[1]]), np.concatenate(contour.along)
    ring = np.repeat(np.arange(len(contour.rings)), [len(ring) for ring in contour.rings])
    cells = np.floor(corners).astype(int)
    counts = (np.abs(np.diff(cells)) * (np.diff(ring) == 0)).ravel()
    axis, edge = np.divmod(np.repeat(np.arange(len(counts)), counts), len(ring) - 1)
    line = ranges(np.minimum(cells[:, :-1], cells[:, 1:]).ravel() + 1, counts)
    step = np.diff(corners)
    share = (line - corners[axis, edge]) / step[axis, edge]
    across = corners[1 - axis, edge] + share * step[1 - axis, edge]
    found = (
        axis,
        line,
        across,
        (step[axis, edge] > 0) * 1,
        ring[edge],
        along[edge] + share * np.diff(along)[edge],
    )
    order = np.lexsort((share, edge))
    return _Crossings(*(values[order] for values in found))


def _borders(crossings: _Crossings) -> tuple[Indices, Indices, Indices, Indices, Indices]:
    """By border: its axis, grid line, cell along that line, and the two crossings at its ends (or -1).

    Last, by crossing: its border.
    """
    enter, leave = np.lexsort((crossings.across, crossings.line, crossings.axis)).reshape(-1, 2).T
    low, high = (np.floor(crossings.across[end]).astype(int) for end in (enter, leave))
    counts = high - low + 1
    last = np.cumsum(counts) - 1
    border_at = np.empty(len(crossings.line), dtype=int)
    border_at[enter], border_at[leave] = last - counts + 1, last
    ends = np.full((counts.sum(), 2), -1)
    ends[border_at[enter], 0], ends[last, 1] = enter, leave
    axis, line = np.repeat(crossings.axis[enter], counts), np.repeat(crossings.line[enter], counts)
    return axis, line, ranges(low, counts), ends, border_at


def _grid_points(
    axis: Indices, line: Indices, place: Indices, ends: Indices, first: int
) -> tuple[Points, Indices, Indices]:
    """The grid points in the shape, each border's two points, and the sides that meet there as (2, pairs)."""
    after = np.flatnonzero(ends[:, 0] < 0)
    x, y = np.where(axis[after] == 0, [line[after], place[after]], [place[after], line[after]])
    height = y.max(initial=0) + 1
    keys, point = np.unique(x * height + y, return_inverse=True)
    border_ends = ends.copy()
    border_ends[after, 0] = border_ends[after - 1, 1] = first + point
    starting = np.full((2, len(keys)), -1)
    starting[axis[after], point] = after
    up, right = 2 * starting[:, (starting >= 0).all(axis=0)]
    down, left = up - 2, right - 2
    links = np.concatenate([[up + 1, right + 1], [up, left + 1], [down + 1, right], [down, left]], axis=1)
    return keys // height + 1j * (keys % height), border_ends, links


def _runs(count: int, pairs: Indices) -> Indices:
    """A name for each atom's run. Where an atom has two neighbours on one side, the run takes one."""
    for side in (0, 1):
        pairs = pairs[np.unique(pairs[:, side], return_index=True)[1]]
    return components(count, *pairs.T)
