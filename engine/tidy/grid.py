"""A part under a grid of possible seams: what each line costs, and how far a piece reaches along a band."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..basics.tolerances import WORKING_FIT
from ..geometry.parts import Flags, Floats, Indices, Points, as_complex, edges, ranges
from .ground import SEAM, STRIPS, Ground
from .hindrances import ROOM, crossing_cost, nearness_cost
from .slants import Slant, slants_of
from .supports import NOTHING, rule_of

_NUDGE = 1e-8  # of the span: a line on an edge is looked at from both sides
_LONGEST_STRIDE = 5  # as a power of two, in columns
_DEPTH = 20  # the further harm of passing a span deep through a zone, by which a bend stays slight
_SLANTED = 0.15  # in pieces, for a seam that has to slant


@dataclass(frozen=True, eq=False)
class View:
    """A part's edges and its hindrances' boxes, in a frame about the centre of its symmetry.

    The boxes beside a slant are narrowed, so that it counts as an upright seam through its middle.
    """

    ground: Ground
    frame: complex
    starts: Points
    ends: Points
    lows: Points
    highs: Points
    overhangs: Points
    slants: Sequence[Slant] = ()

    @classmethod
    def of(cls, ground: Ground, frame: complex) -> View:
        """In the frame whose x axis is this unit vector."""
        centre = ground.symmetry.centre
        starts, ends = ((as_complex(points) - centre) / frame for points in edges(ground.outline)[:2])
        z, firsts = (ground.hindrances.corners[0] - centre) / frame, ground.hindrances.firsts
        lows, highs = (
            f.reduceat(z.real, firsts) + 1j * f.reduceat(z.imag, firsts) for f in (np.minimum, np.maximum)
        )
        slants, room = slants_of(ground, frame, lows, highs), 1.05 * ground.hindrances.walls
        for slant in slants:
            x, left, right = slant.middle.real, slant.left, slant.right
            highs.real[left] = np.minimum(highs.real[left], x - room[left])
            lows.real[right] = np.maximum(lows.real[right], x + room[right])
        return cls(ground, frame, starts, ends, lows, highs, (ground.overhangs - centre) / frame, slants)

    @property
    def extent(self) -> tuple[float, float]:
        """The part's least and greatest x."""
        xs = np.append(self.starts, self.overhangs[0]).real
        return xs.min(), xs.max()

    def column_seam(self, x: float, low: float, high: float) -> Points:
        """The corners of a seam at `x` across a row."""
        for slant in self.slants:
            if abs(slant.middle.real - x) < self.ground.span / 1000 and low < slant.middle.imag < high:
                return slant.seam(low, high)
        return x + 1j * np.array([low, high])

    def burdens(self) -> tuple[Points, Points]:
        """Points that a piece takes beyond its cells, as where a seam bends; and for each, one in the piece."""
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
        return View(
            self.ground,
            self.frame,
            *(1j * z.conj() for z in (self.ends, self.starts, self.lows, self.highs, self.overhangs)),
        )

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

    def seams(self, xs: Floats, ys: Floats) -> Floats:
        """For each upright line and y: its length, cost and harm from the first y up to there."""
        span, hindrances = self.ground.span, self.ground.hindrances
        length = np.minimum(*(self.material(xs + side * _NUDGE * span, ys)[1] for side in (1, -1)))
        cost, harm = SEAM * length / span, np.zeros_like(length)
        for width, price in STRIPS:
            for side in (1, -1):
                cost += price / span * np.maximum(length - self.material(xs + side * width * span, ys)[1], 0)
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


class SeamGrid:
    """The cells between some upright and level lines. A band runs from a `low` level line to a `high` one."""

    def __init__(self, view: View, xs: Floats, ys: Floats, mirrored: bool) -> None:
        """In a `mirrored` part, material begins and ends alike on both sides, whatever its rounding."""
        self._mirrored = mirrored
        self.xs, self.ys, self.span, self.rule = (
            xs,
            ys,
            view.ground.span,
            rule_of(view.ground.bound, view.frame),
        )
        self._seams = np.ascontiguousarray(view.seams(xs, ys).transpose(0, 2, 1))
        areas = view.material((xs[:-1] + xs[1:]) / 2, ys)[1] * np.diff(xs)[:, None]
        self.areas: Floats = np.pad(areas.T.cumsum(axis=0).cumsum(axis=1), ((1, 0), (1, 0)))
        """By y and x, the material below and to the left."""
        # Supports are 16-bit integers, as the time goes into moving them. A sum of two is off by up to 1.
        scale = -NOTHING / 2 / np.hypot(np.abs(xs).max(), np.abs(ys).max())
        self._limit = scale + 0.51 * float(self.rule.weights.sum(axis=2).max())
        self._sides, self._blur = np.array(view.ground.bound.cell), 2.1 / scale
        self._within = xs.clip(*view.extent)
        cells, solid = self._cells(view, scale)
        self._solid = np.pad(solid.cumsum(axis=0), ((1, 0), (0, 0)))
        # Blocks of 1, 2, 4... columns from multiples of that, and of as many rows from anywhere.
        blocks = [cells]
        for _ in range(_LONGEST_STRIDE):
            blocks.append(np.maximum(blocks[-1][:, :-1:2], blocks[-1][:, 1::2]))
        self._offsets = np.cumsum([0, *(block.shape[1] for block in blocks)])
        tallest = int((np.searchsorted(ys, ys + 1.001 * view.ground.bound.reach) - np.arange(len(ys))).max())
        table = np.empty((tallest.bit_length(), len(cells), self._offsets[-1], cells.shape[2]), np.int16)
        np.concatenate(blocks, axis=1, out=table[0])
        for level in range(1, len(table)):
            half = 1 << (level - 1)
            np.maximum(table[level - 1, :-half], table[level - 1, half:], out=table[level, :-half])
        self._table = table.reshape(-1, cells.shape[2])

    def bands(self, low: Indices, high: Indices) -> tuple[Floats, Indices, Indices]:
        """By band and upright line: a seam's cost, where material next begins, and where that ends."""
        length, cost, harm = self._seams[:, high] - self._seams[:, low]
        last, places = len(self.xs) - 1, np.arange(len(self.xs))
        solid, air = self._solid[high] > self._solid[low], length < _NUDGE * self.span
        if self._mirrored:
            solid, air = solid | solid[:, ::-1], air & air[:, ::-1]
        solid = np.pad(solid, ((0, 0), (0, 1)))
        begins, gaps = (
            np.minimum.accumulate(np.where(flags, places, last)[:, ::-1], axis=1)[:, ::-1]
            for flags in (solid, air)
        )
        return np.where(air, 0, cost + crossing_cost(harm)), begins, gaps[:, np.minimum(places + 1, last)]

    def farthest(self, low: Indices, high: Indices, start: Indices, stop: Indices) -> Indices:
        """For each band, the last line up to `stop` at which a piece that begins at `start` still fits."""
        tall = _log2(high - low)
        rows = (tall * (len(self.ys) - 1) + np.array([low, high - (1 << tall)])) * self._offsets[-1]
        at, most = start.copy(), np.full(len(start), _LONGEST_STRIDE + 1)
        live = np.flatnonzero(at < stop)
        held = np.full((len(live), self._table.shape[1]), NOTHING, np.int16)
        while len(live):  # Strides grow while they fit, and then halve.
            here, aligned = at[live], at[live] | 1 << _LONGEST_STRIDE
            stride = np.minimum(most[live], _log2(np.minimum(aligned & -aligned, stop[live] - here)))
            lower, upper = self._table.take(rows[:, live] + self._offsets[stride] + (here >> stride), axis=0)
            grown = np.maximum(held, np.maximum(lower, upper))
            fits = self.rule.fills(grown) <= self._limit
            held[fits] = grown[fits]
            at[live] += fits << stride
            most[live] = np.where(fits & (most[live] > _LONGEST_STRIDE), most[live], stride - 1)
            going = (most[live] >= 0) & (at[live] < stop[live])
            live, held = live[going], held[going]
        while (over := self.is_just_over(self._within[at] - self._within[start])).any():
            at -= over
        return at

    def is_just_over(self, lengths: Floats) -> Flags:
        """Which lengths exceed a side of the bed by so little that the rounded supports cannot tell."""
        excess = lengths[..., None] - self._sides
        return np.asarray(((excess > WORKING_FIT * self._sides) & (excess < self._blur)).any(axis=-1))

    def _cells(self, view: View, scale: float) -> tuple[Indices, Flags]:
        """By row and column: the supports of a cell's material, and whether it has any."""
        xs, ys, nudge, directions = self.xs, self.ys, _NUDGE * self.span, self.rule.directions * scale
        sides = [np.column_stack([lines[:-1] + nudge, lines[1:] - nudge]).ravel() for lines in (xs, ys)]
        corners = view.material(*sides)[0].reshape(len(xs) - 1, 2, len(ys) - 1, 2)
        full = corners[:, 0, :, 0] & corners[:, 0, :, 1] & corners[:, 1, :, 0] & corners[:, 1, :, 1]
        column, right, row, top = np.nonzero(corners & ~full[:, None, :, None])
        # The outline in stretches that each lie in one cell.
        every, steps = np.arange(len(view.starts)), view.ends - view.starts
        (upright, _, share_x), (level, _, share_y) = view.crossings(xs), view.transposed.crossings(ys)
        edge = np.concatenate([every, every, upright, level])
        share = np.concatenate([0 * every, 0 * every + 1, share_x, 1 - share_y])
        order = np.lexsort((share, edge))
        edge, points = edge[order], (view.starts[edge] + share * steps[edge])[order]
        own = np.flatnonzero((edge[:-1] == edge[1:]) & (np.abs(np.diff(points)) > nudge))
        middles = (points[own] + points[own + 1]) / 2 + 1j * nudge * np.exp(1j * np.angle(steps[edge[own]]))
        burdens, bearers = view.burdens()
        places = np.concatenate([middles, middles, bearers])
        owner = np.searchsorted(ys[1:-1], places.imag) * (len(xs) - 1) + np.searchsorted(
            xs[1:-1], places.real
        )
        partial, owners = np.unique(np.append(owner, row * (len(xs) - 1) + column), return_inverse=True)
        points = np.concatenate(
            [points[own], points[own + 1], burdens, xs[column + right] + 1j * ys[row + top]]
        )
        across, up = (
            np.maximum(np.outer(lines[:-1], part), np.outer(lines[1:], part)).astype(np.float32)
            for lines, part in ((xs, directions.real), (ys, directions.imag))
        )
        cells, solid = up[:, None] + across, full.T.copy()
        cells[~solid] = NOTHING
        flat = cells.reshape(-1, len(directions))
        flat[partial] = np.maximum(flat[partial], self.rule.supports(points * scale, owners, len(partial)))
        solid.flat[partial] = True
        return np.rint(cells, out=cells).astype(np.int16), solid


def _log2(values: Indices) -> Indices:
    """Rounded down."""
    return np.asarray(np.frexp(values)[1] - 1, dtype=int)
