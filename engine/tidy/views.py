"""A part in the frame of its rows: where upright lines meet its material, and what each would cost."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..geometry.parts import Flags, Floats, Indices, Points, as_complex, edges, ranges
from .ground import SEAM, STRIPS, Ground
from .hindrances import OVERSIZED, ROOM, nearness_cost
from .slants import Slant, slants_of

NUDGE = 1e-8
"""Of the span: a line on an edge is looked at from both sides."""

_DEPTH = 20  # the further harm of passing a span deep through a zone, by which a bend stays slight
_SLANTED = 0.15  # in pieces, for a seam that has to slant


@dataclass(frozen=True, eq=False)
class AreaEdges:
    """The edges of an area, which lies on their left."""

    starts: Points
    ends: Points

    @classmethod
    def of(cls, area: BaseGeometry, centre: complex, frame: complex) -> AreaEdges:
        """About a centre, in the frame whose x axis is a unit vector."""
        return cls(
            *((as_complex(points) - centre) / frame for points in edges(shapely.orient_polygons(area))[:2])
        )

    @property
    def transposed(self) -> AreaEdges:
        """With x and y exchanged."""
        return AreaEdges(1j * self.ends.conj(), 1j * self.starts.conj())

    def crossings(self, xs: Floats) -> tuple[Indices, Indices, Floats]:
        """Where edges cross upright lines: the edge, the line, and the share of the edge up to there."""
        first, last = np.searchsorted(xs, np.sort([self.starts.real, self.ends.real], axis=0))
        edge, line = np.repeat(np.arange(len(first)), last - first), ranges(first, last - first)
        return edge, line, (xs[line] - self.starts.real[edge]) / (self.ends - self.starts).real[edge]

    def material(self, xs: Floats, ys: Floats) -> tuple[Flags, Floats]:
        """By upright line: whether it is inside at each y, and its length inside between each two ys."""
        edge, line, share = self.crossings(xs)
        steps = (self.ends - self.starts)[edge]
        heights, signs = self.starts.imag[edge] + share * steps.imag, np.sign(steps.real)
        cells, shape = line * (len(ys) + 1) + np.searchsorted(ys, heights), (len(xs), len(ys) + 1)
        inside, since = (
            np.bincount(cells, values, shape[0] * shape[1]).reshape(shape).cumsum(axis=1)[:, :-1]
            for values in (signs, signs * heights)
        )
        return inside > 0, np.diff(inside * ys - since, axis=1)


@dataclass(frozen=True, eq=False)
class View:
    """A part's edges and its hindrances' boxes, in a frame about the centre of its symmetry.

    The boxes beside a slant are narrowed, so that it counts as an upright seam through its middle.
    """

    ground: Ground
    frame: complex
    outline: AreaEdges
    oversized: AreaEdges
    """Of the zones that no piece can hold."""
    lows: Points
    highs: Points
    overhangs: Points
    slants: Sequence[Slant] = ()

    @classmethod
    def of(cls, ground: Ground, frame: complex) -> View:
        """In the frame whose x axis is this unit vector."""
        centre = ground.symmetry.centre
        large = ground.hindrances.zones.oversized
        outline, oversized = (
            AreaEdges.of(one, centre, frame) for one in (ground.outline, large or Polygon())
        )
        z, firsts = (ground.hindrances.corners[0] - centre) / frame, ground.hindrances.firsts
        lows, highs = (
            f.reduceat(z.real, firsts) + 1j * f.reduceat(z.imag, firsts) for f in (np.minimum, np.maximum)
        )
        slants, room = slants_of(ground, frame, lows, highs), 1.05 * ground.hindrances.walls
        for slant in slants:
            x, left, right = slant.middle.real, slant.left, slant.right
            highs.real[left] = np.minimum(highs.real[left], x - room[left])
            lows.real[right] = np.maximum(lows.real[right], x + room[right])
        return cls(
            ground, frame, outline, oversized, lows, highs, (ground.overhangs - centre) / frame, slants
        )

    @property
    def extent(self) -> tuple[float, float]:
        """The part's least and greatest x."""
        xs = np.append(self.outline.starts, self.overhangs[0]).real
        return xs.min(), xs.max()

    def column_seam(self, x: float, low: float, high: float) -> Points:
        """The corners of a seam at `x` across a row."""
        for slant in self.slants:
            if abs(slant.middle.real - x) < self.ground.span / 1000 and low < slant.middle.imag < high:
                return slant.seam(low, high)
        return x + 1j * np.array([low, high])

    def burdens(self) -> tuple[Points, Points]:
        """Points that a piece takes beyond its cells, as at a bend; and for each, one in the piece."""
        hindrances, aside = self.ground.hindrances, self.ground.span / 1000
        corners, owner = hindrances.corners
        whole = (hindrances.are_zones | hindrances.are_cells)[owner]
        points = [self.overhangs[0], (corners[whole] - self.ground.symmetry.centre) / self.frame]
        places = [self.overhangs[1], (self.lows + self.highs)[owner[whole]] / 2]
        for slant in self.slants:
            points.append(np.tile(slant.corners, 2))
            places.append(slant.middle + aside * np.array([-1, -1, 1, 1]))
        return np.concatenate(points), np.concatenate(places)

    @property
    def transposed(self) -> View:
        """With x and y exchanged."""
        lows, highs, overhangs = (1j * z.conj() for z in (self.lows, self.highs, self.overhangs))
        outline, oversized = self.outline.transposed, self.oversized.transposed
        return View(self.ground, self.frame, outline, oversized, lows, highs, overhangs)

    def seams(self, xs: Floats, ys: Floats) -> Floats:
        """For each upright line and y: its length, cost and harm from the first y up to there."""
        span, hindrances = self.ground.span, self.ground.hindrances
        length = np.minimum(*(self.outline.material(xs + side * NUDGE * span, ys)[1] for side in (1, -1)))
        cost, harm = (
            (SEAM * length + OVERSIZED * self.oversized.material(xs, ys)[1]) / span,
            np.zeros_like(length),
        )
        for width, price in STRIPS:
            for side in (1, -1):
                cost += (
                    price
                    / span
                    * np.maximum(length - self.outline.material(xs + side * width * span, ys)[1], 0)
                )
        clear = ROOM * span
        first, last = np.searchsorted(xs, [self.lows.real - clear, self.highs.real + clear])
        area, line = np.repeat(np.arange(len(first)), last - first), ranges(first, last - first)
        gaps = np.maximum(self.lows.real[area] - xs[line], xs[line] - self.highs.real[area])
        cell = line, np.searchsorted(ys[1:-1], (self.lows + self.highs).imag[area] / 2)
        walls, harms = hindrances.walls[area], hindrances.harms[area]
        np.add.at(
            harm, cell, (gaps < walls) * (harms + hindrances.are_zones[area] * _DEPTH * (walls - gaps) / span)
        )
        along = (self.highs - self.lows).imag[area] / span
        np.add.at(cost, cell, nearness_cost(along, np.maximum(gaps, walls) / span))
        for slant in self.slants:
            cost[np.abs(xs - slant.middle.real).argmin(), np.searchsorted(ys[1:-1], slant.middle.imag)] += (
                _SLANTED
            )
        return np.asarray(np.pad(np.cumsum([length, cost, harm], axis=2), ((0, 0), (0, 0), (1, 0))))
