"""Section 4.1: a field is a connected part of a grid square that no boundary piece covers."""

from __future__ import annotations

from dataclasses import dataclass
from math import floor

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from ..basics.tolerances import WORKING_FIT
from ..geometry.parts import Floats, Geometries, Points, as_complex, edges, ranges
from .overlay import faces

Squares = Points  # column + i row


@dataclass(frozen=True, eq=False)
class FieldGrid:
    """The square grid: the x and y of one of its corners, and the width and height of a square."""

    origin: Floats
    cell: Floats

    @classmethod
    def over(cls, island: Polygon, cell: tuple[float, float]) -> FieldGrid:
        """The grid that starts at the island's lower left."""
        return cls(np.array(island.bounds[:2]), np.array(cell))

    def most_squares(self, area: float) -> int:
        """How many whole squares an area can hold."""
        return floor(area / self.cell[0] / self.cell[1] * (1 + WORKING_FIT))

    def steps(self, points: Floats) -> Floats:
        """Points in units of squares."""
        return np.asarray((points - self.origin) / self.cell)

    def squares(self, points: Floats) -> Squares:
        """The square of each point."""
        return as_complex(np.floor(self.steps(points)))

    def corners(self, squares: Squares) -> Floats:
        """The lower left corner of each square."""
        return np.asarray(self.origin + np.stack([squares.real, squares.imag], axis=-1) * self.cell)


def fields(interior: list[Polygon], grid: FieldGrid, tolerance: float) -> tuple[list[Polygon], list[Polygon]]:
    """The interior's fields in the squares that free intervals meet, and the complete squares between.

    Complete squares need no overlay, so the time is linear in their number.
    """
    if not interior:
        return [], []
    region = MultiPolygon(interior)
    met = _squares_met(region, grid, tolerance)
    overlay = faces([*shapely.get_rings(interior), *_sides(met, grid)], tolerance)
    inner = shapely.get_coordinates(shapely.point_on_surface(overlay))
    shapely.prepare(region)
    kept = shapely.intersects_xy(region, inner) & np.isin(grid.squares(inner), met)
    complete = np.setdiff1d(_squares_inside(region, grid), met)
    squares = shapely.box(*grid.corners(complete).T, *grid.corners(complete + 1 + 1j).T)
    return list(overlay[kept]), list(squares)


def _squares_met(region: MultiPolygon, grid: FieldGrid, tolerance: float) -> Squares:
    """The squares that the outline meets, and a few beside them."""
    starts, ends, _ = edges(shapely.segmentize(region, grid.cell.min() / 2))
    low, high = np.minimum(starts, ends) - 2 * tolerance, np.maximum(starts, ends) + 2 * tolerance
    return np.unique(
        [grid.squares(np.column_stack([x[:, 0], y[:, 1]])) for x in (low, high) for y in (low, high)]
    )


def _sides(squares: Squares, grid: FieldGrid) -> Geometries:
    lower, left = np.union1d(squares, squares + 1j), np.union1d(squares, squares + 1)
    ends = np.concatenate([np.column_stack([lower, lower + 1]), np.column_stack([left, left + 1j])])
    return shapely.linestrings(grid.corners(ends))


def _squares_inside(region: MultiPolygon, grid: FieldGrid) -> Squares:
    """The squares whose centre is in the region, row by row."""
    starts, ends = (grid.steps(points) - 0.5 for points in edges(region)[:2])
    low, high = np.sort(np.ceil([starts[:, 1], ends[:, 1]]).astype(np.int64), axis=0)
    edge, row = np.repeat(np.arange(len(low)), high - low), ranges(low, high - low)
    (x, y), (dx, dy) = starts[edge].T, (ends - starts)[edge].T
    column = np.ceil(x + (row - y) * dx / dy).astype(np.int64)
    order = np.lexsort((column, row))
    entering, leaving = column[order[::2]], column[order[1::2]]
    widths = leaving - entering
    return np.asarray(ranges(entering, widths) + 1j * np.repeat(row[order[::2]], widths))
