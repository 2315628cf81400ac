"""The zones of one island, as the search sees them."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..basics.tolerances import FIT
from ..geometry.parts import Flags, Floats, Geometries, Indices, polygons
from .clusters import as_array

GAP_SHARE = 0.36  # of the gap to the next zone: the thickest wall that leaves a seam a way between them
_SURROUND = 1.3  # in walls. So much more than 1 that a coarse outline still clears the wall
_WEB = 4  # in walls: how far a web reaches past its gap, which takes in the surrounds' rounded corners
_COARSE = 0.1  # of the surround's width: how far its outline may be simplified


def _none() -> Geometries:
    return np.zeros(0, dtype=object)


@dataclass(frozen=True, eq=False)
class Zones:
    """Areas that each go to one piece whole. They lie apart, and each fits the bound."""

    areas: Geometries = field(default_factory=_none)
    walls: Floats = field(default_factory=lambda: np.zeros(0))
    """By area, the least distance of a seam."""
    surrounds: Geometries = field(default_factory=_none)
    """Each area with a little more than its wall. These lie apart too, and a seam may run along one."""
    oversized: BaseGeometry | None = None
    """The zones that no piece can hold. Seams in them are kept short."""
    holes: Geometries = field(default_factory=_none)
    """The whole holes with their walls."""
    optional: bool = False
    """Whether all come from the default rule for holes, which may be given up."""
    web_width: float = 0.0
    """A narrower gap between two claimed zones goes with them."""
    hidden: BaseGeometry | None = None
    """Where seams will be covered."""

    def __len__(self) -> int:
        return len(self.areas)

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.areas)

    def entered(self, lines: Geometries) -> Indices:
        """The pairs (2, n) of a line and a zone whose wall it enters."""
        pairs, room = self._near(lines, 0.0)
        return pairs[:, room < 0]

    def block(self, lines: Geometries) -> Flags:
        """By line, whether it enters a zone's wall."""
        return np.bincount(self.entered(lines)[0], minlength=len(lines)) > 0

    def follow(self, lines: Geometries) -> Flags:
        """By line, whether it runs along the outline of a surround, as it does once a zone is claimed."""
        middles = shapely.centroid(lines)
        line, zone = self.tree.query(middles, "dwithin", 2 * self._thickest)
        apart = shapely.distance(middles[line], shapely.boundary(self.surrounds[zone]))
        return np.bincount(line[apart < FIT * shapely.length(self.surrounds[zone])], minlength=len(lines)) > 0

    def nearness(self, lines: Geometries, distance: float) -> Floats:
        """By line: up to 1 for each wall that is less than `distance` away, and infinite inside one."""
        (line, _), room = self._near(lines, distance)
        costs = np.where(room < 0, np.inf, np.maximum(1 - room / distance, 0) ** 2)
        return np.bincount(line, costs, len(lines)).astype(float)

    def crossing_lengths(self, lines: Geometries) -> Floats:
        """By line, its length in the oversized zones."""
        lengths = np.zeros(len(lines))
        if self.oversized is not None:
            inside = shapely.contains_properly(self.oversized, lines)
            partly = ~inside & shapely.intersects(self.oversized, lines)
            lengths[inside] = shapely.length(lines[inside])
            lengths[partly] = shapely.length(shapely.intersection(lines[partly], self.oversized))
        return lengths

    def hold(self, rings: Geometries) -> Indices:
        """The indices of the rings that lie inside a surround."""
        return np.asarray(shapely.STRtree(rings).query(self.surrounds, "contains_properly")[1])

    def within(self, shape: BaseGeometry) -> Indices:
        """The zones whose surrounds meet a shape."""
        near = self.tree.query(shape)
        shapely.prepare(shape)
        return np.sort(near[shapely.intersects(shape, self.surrounds[near])])

    def webs(self, some: Indices, among: Indices) -> tuple[Geometries, Indices]:
        """The narrow gaps between the surrounds of `some` zones and those of others `among`.

        Also returns the zones that those gaps touch, which may be any.
        """
        first, second = shapely.STRtree(self.surrounds[among]).query(
            self.surrounds[some], "dwithin", self.web_width
        )
        first, second = some[first], among[second]
        once = (first < second) | ~np.isin(second, some)
        pairs = np.column_stack([first[once], second[once]])
        if not len(pairs):
            return _none(), second[once]
        ends, walls = self.surrounds[pairs], self.walls[pairs].min(axis=1)
        reach = _WEB * walls + shapely.distance(*ends.T)
        between = shapely.intersection(*(shapely.buffer(end, reach, quad_segs=2) for end in ends.T))
        # Drawn in a little, the hull crosses the surrounds' outlines and does not run along them.
        hulls = shapely.buffer(shapely.convex_hull(shapely.multipolygons(ends)), -_COARSE * walls)
        webs = as_array(polygons(shapely.intersection(between, hulls)))
        return webs, np.union1d(second[once], self.tree.query(webs, "dwithin", 2 * self._thickest)[1])

    @cached_property
    def _thickest(self) -> float:
        return float(self.walls.max(initial=0))

    def _near(self, lines: Geometries, distance: float) -> tuple[Indices, Floats]:
        """Pairs (2, n) of a line and a zone, and how far the line is from the zone's wall."""
        pairs = self.tree.query(lines, "dwithin", self._thickest + distance)
        return pairs, shapely.distance(lines[pairs[0]], self.areas[pairs[1]]) - self.walls[pairs[1]]


def surrounds_of(areas: Geometries, walls: Floats) -> Geometries:
    """The areas widened by a little more than their walls, with few corners."""
    widths = _SURROUND * walls
    return np.asarray(shapely.simplify(shapely.buffer(areas, widths, quad_segs=3), _COARSE * widths))


NO_ZONES = Zones()
