"""Pieces that still fit a notched or round bed once a slicer has centred them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
import shapely
from shapely import Polygon, affinity
from shapely.geometry.base import BaseGeometry

from ..basics.tolerances import FIT
from ..bounds import ConvexBed, NotchedBed, Placement
from ..bounds.base import Containers
from ..geometry.angles import least_cost
from ..geometry.calipers import Hull
from ..geometry.parts import Floats, Indices, Points, rectangle

QUARTERS = np.arange(4) * (np.pi / 2)

_DIRECTIONS = np.arange(96) * (np.pi / 48)  # of the lines that may pass between a piece and an area
_MOST_SIDES = 5  # places of the bed's corners, along x and y, at which the largest rectangle may end
_ROUGH_TURNS = np.radians(np.arange(0, 360, 5))


@dataclass(frozen=True)
class CentredBed(NotchedBed):
    """Each piece fits with the middle of its bounding box on that of the bed, which must be free.

    >>> bed = CentredBed(shapely.box(0, 0, 256, 256), (shapely.box(0, 0, 18, 28),))
    >>> [bed.fits(piece) for piece in (shapely.box(0, 0, 238, 256), shapely.Point(0, 0).buffer(128))]
    [False, True]
    """

    def fill(self, piece: BaseGeometry) -> float:
        return self._tightest(Hull(piece))[0]

    def rough_fill(self, piece: BaseGeometry) -> float:
        return float(self._fills(Hull(piece), _ROUGH_TURNS if self.rotate else np.zeros(1)).min())

    def fits(self, piece: BaseGeometry, tolerance: float = FIT) -> bool:
        left, front, right, back = piece.bounds
        if (np.array([right - left, back - front]) <= np.multiply(self.cell, 1 + tolerance)).all():
            return True
        return self._tightest(Hull(piece), 1 + tolerance)[0] <= 1 + tolerance

    def place(self, piece: BaseGeometry) -> Placement:
        hull = Hull(piece)
        return centred_placement(hull, self._tightest(hull)[1])

    @cached_property
    def cell(self) -> tuple[float, float]:
        corners = np.abs(shapely.get_coordinates(self.bed()))
        widths, depths = (np.unique(column[column > 0]) for column in corners.T)
        halves = list(product(widths[-_MOST_SIDES:], depths[-_MOST_SIDES:]))
        if not self.polygon.equals(self.polygon.envelope):
            halves.insert(0, ConvexBed(self.polygon).cell)
        width, height = np.ptp(self._largest([rectangle(*half) for half in halves]), axis=0).tolist()
        return width, height

    @cached_property
    def tiles(self) -> tuple[Floats, ...]:
        if self.excluded:
            return super().tiles
        hexagons = [self._largest([tile]) for tile in ConvexBed(self.polygon).tiles if len(tile) == 6]
        return tuple(sorted([rectangle(*self.cell), *hexagons], key=lambda tile: -Polygon(tile).area))

    @cached_property
    def containers(self) -> Containers:
        return Containers(self.tiles, turn=np.pi * self.rotate)

    @cached_property
    def _rectangles(self) -> list[Floats]:
        return [rectangle(*self.cell)]

    def _largest(self, shapes: list[Floats]) -> Floats:
        fitted = [shape / self._fills(Hull(Polygon(shape)), np.zeros(1))[0] for shape in shapes]
        return max(fitted, key=lambda shape: Polygon(shape).area)

    def _tightest(self, hull: Hull, limit: float | None = None) -> tuple[float, float]:
        """The least fill found, and its turn. With a `limit`, it only has to be on the right side of it."""
        turns = QUARTERS if self.rotate else np.zeros(1)
        fills = self._fills(hull, turns)
        if not self.rotate or (limit is not None and fills.min() <= limit):
            return float(fills.min()), float(turns[fills.argmin()])
        size = np.ptp(np.reshape(self.polygon.bounds, (2, 2)), axis=0)

        def boxed(turns: Floats) -> Floats:
            reach = hull.support(QUARTERS[:, None] - turns)
            return np.asarray(((reach[:2] + reach[2:]) / size[:, None]).max(axis=0))

        # A turn moves the hull's corners, and the middle of its box.
        slope = 2 * hull.diameter() / min(self.cell)
        return least_cost(lambda turns: self._fills(hull, turns), slope, limit, boxed)

    def _fills(self, hull: Hull, turns: Floats) -> Floats:
        """For each turn: the hull must keep behind all sides of the bed, and one line before each area."""
        normals, limits, starts = self._all_lines
        reach = hull.support(normals - turns)
        right, back, left, front = reach[:4]
        shares = (
            reach[4:] - np.cos(normals[4:]) * (right - left) / 2 - np.sin(normals[4:]) * (back - front) / 2
        ) / limits
        return np.asarray(np.minimum.reduceat(shares, starts).max(axis=0))

    @cached_property
    def _all_lines(self) -> tuple[Floats, Floats, Indices]:
        """As columns: the quarter turns with all normals, and all distances. And where each choice starts.

        A piece must keep behind one line of each choice, so a side of the bed is a choice of one.
        """
        normals, limits = zip(*self.lines, strict=True)
        counts = [1] * len(normals[0]) + [len(own) for own in normals[1:]]
        starts = np.cumsum([0, *counts[:-1]])
        return np.concatenate([QUARTERS, *normals])[:, None], np.concatenate(limits)[:, None], starts

    @cached_property
    def lines(self) -> list[tuple[Floats, Floats]]:
        """The normals' angles and the distances from the middle: of the sides, and of each area's lines."""
        whole, *areas = (
            affinity.translate(one.convex_hull, *-self.middle) for one in (self.polygon, *self.excluded)
        )
        normals = Hull(whole).normals
        lines = [(normals, _along(whole, normals).max(axis=0))]
        for area in (area & whole for area in areas):
            # A line that touches the area on the bed's edge leaves less room than one along its side.
            touched = shapely.get_coordinates(area)[_along(area, _DIRECTIONS).argmin(axis=0)]
            inner = shapely.distance(whole.exterior, shapely.points(touched)) > FIT * self.span
            normals = np.concatenate([_DIRECTIONS[inner], Hull(area).normals + np.pi])
            limits = _along(area, normals).min(axis=0)
            lines.append((normals[limits > FIT * self.span], limits[limits > FIT * self.span]))
        return lines


def box_middles(hull: Hull, turns: Floats) -> Points:
    """The middle of the hull's bounding box after each turn about its origin."""
    right, back, left, front = hull.support(QUARTERS[:, None] - turns)
    return np.asarray((right - left + 1j * (back - front)) / 2)


def centred_placement(hull: Hull, turn: float, middle: complex = 0j) -> Placement:
    """Turns the hull, and puts the middle of its bounding box at `middle`."""
    centre = complex(*hull.origin) - (middle - box_middles(hull, np.array([turn]))[0]) * np.exp(-1j * turn)
    return Placement(turn, (float(centre.real), float(centre.imag)))


def _along(area: BaseGeometry, normals: Floats) -> Floats:
    """How far each corner lies along each normal."""
    return np.asarray(shapely.get_coordinates(area) @ [np.cos(normals), np.sin(normals)])
