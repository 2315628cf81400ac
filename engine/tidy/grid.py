"""A part under a grid of possible seams, which tells how far a piece reaches along a band."""

from __future__ import annotations

import numpy as np

from ..basics.tolerances import WORKING_FIT
from ..geometry.parts import Flags, Floats, Indices
from .hindrances import crossing_cost
from .supports import NOTHING, rule_of
from .views import NUDGE, View

_LONGEST_STRIDE = 5  # as a power of two, in columns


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
        areas = view.outline.material((xs[:-1] + xs[1:]) / 2, ys)[1] * np.diff(xs)[:, None]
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
        solid, air = self._solid[high] > self._solid[low], length < NUDGE * self.span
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
        xs, ys, nudge, directions = self.xs, self.ys, NUDGE * self.span, self.rule.directions * scale
        sides = [np.column_stack([lines[:-1] + nudge, lines[1:] - nudge]).ravel() for lines in (xs, ys)]
        corners = view.outline.material(*sides)[0].reshape(len(xs) - 1, 2, len(ys) - 1, 2)
        full = corners[:, 0, :, 0] & corners[:, 0, :, 1] & corners[:, 1, :, 0] & corners[:, 1, :, 1]
        column, right, row, top = np.nonzero(corners & ~full[:, None, :, None])
        # The outline in stretches that each lie in one cell.
        every, steps = np.arange(len(view.outline.starts)), view.outline.ends - view.outline.starts
        (upright, _, share_x), (level, _, share_y) = (
            view.outline.crossings(xs),
            view.outline.transposed.crossings(ys),
        )
        edge = np.concatenate([every, every, upright, level])
        share = np.concatenate([0 * every, 0 * every + 1, share_x, 1 - share_y])
        order = np.lexsort((share, edge))
        edge, points = edge[order], (view.outline.starts[edge] + share * steps[edge])[order]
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
