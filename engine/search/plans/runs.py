"""Finds what 64 placed stencils each hold of the shape in one connected part, all at once.

A convex stencil meets a run of atoms in one stretch, so the flood goes from run to run. Each
stencil is one bit of the integers that it passes on.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...geometry.parts import Flags, Indices
from ..model.atoms import Atoms
from .stencils import EMPTY, Stencils

BATCH = 64
_SIGNS = np.array([[1], [1], [-1], [-1]], dtype=np.int16)  # how a move to the right changes the four limits


class Holdings(NamedTuple):
    """The first atom held, the one after the last, and whether they are connected. Each is (runs, BATCH)."""

    runs: Indices
    """The runs near the stencils."""
    start: Indices
    stop: Indices
    reached: Flags


class Runs:
    """The runs of some atoms, and the links between them: stretches of borders side by side.

    A stretch of columns is held as its two "limits": the first column, and minus the one after the last.
    So the maximum of the limits of two stretches is what they share, and minus their sum is its length.
    """

    def __init__(self, atoms: Atoms, stencils: Stencils) -> None:
        self.atoms, self.reach = atoms, stencils.reach
        first = np.flatnonzero(np.diff(atoms.run, prepend=-1))
        self.row, low = atoms.row[first], atoms.column[first]
        self.limits = _limits(low, low + np.bincount(atoms.run))
        self.base = (first - low)[:, None]
        a, b = np.sort(atoms.borders[np.diff(atoms.run[atoms.borders]).ravel() != 0]).T
        a, b = np.array([a, b])[:, np.lexsort((a, atoms.run[b], atoms.run[a]))]
        sideways = atoms.row[a] == atoms.row[b]
        goes_on = (np.diff(a) == 1) & (np.diff(b) == 1) & (np.diff(atoms.run[[a, b]]) == 0).all(axis=0)
        first = np.flatnonzero(np.append(True, ~goes_on | sideways[1:])[: len(a)])
        self.link_runs = atoms.run[[a[first], b[first]]]
        self.link_cells = (1 + sideways[first]).astype(np.int16)[:, None]
        """How many of its columns a stencil must hold to pass a link."""
        low = np.minimum(atoms.column[a], atoms.column[b])[first]
        self.link_limits = _limits(low, low + np.diff(first, append=len(a)) + sideways[first])
        self.link_row = self.row[self.link_runs[0]]
        self.spread = 2 * self.reach + 2
        """The most rows between the poses of a batch."""
        table = np.concatenate([stencils.low.T, -stencils.high.T])
        table = np.pad(table, ((0, 0), (self.spread, self.spread)), constant_values=EMPTY)
        self.windows = sliding_window_view(table, table.shape[1] - self.spread, axis=1)
        """By limit of a stencil or core, by the number of rows passed over, and by row."""
        self.parts = len(stencils) * np.arange(4)[:, None]
        self._numbers = np.zeros(len(self.row), dtype=int)

    def held(self, poses: Indices, anchor: int) -> Holdings:
        """What each pose holds. `poses` is (3, BATCH): stencils, columns and rows.

        The flood starts in the cores, at the anchor. It passes from core to core only through the core,
        so that no part hangs on a thin neck.
        """
        stencil, x, y = poses
        lowest = int(y.min())
        bottom, top = lowest - self.reach, int(y.max()) + self.reach
        rows = self.windows[stencil + self.parts, (lowest + self.spread) - y, : top - bottom + 1]
        # `limits` is (rows, 2, 2 * BATCH): those of the stencils, then of their cores.
        limits = np.add(rows.transpose(2, 0, 1), x.astype(np.int16) * _SIGNS, order="C")
        limits = limits.reshape(-1, 2, 2 * BATCH)

        first, last = self.row.searchsorted((bottom, top)).tolist()
        widest = np.maximum(limits.min(axis=2)[self.row[first:last] - bottom], self.limits[first:last, :, 0])
        runs = (widest[:, 0] < -widest[:, 1]).nonzero()[0] + first
        limits = limits.take(self.row[runs] - bottom, axis=0)  # now by run
        inside = np.maximum(limits, self.limits[runs])
        start, stop = inside[:, 0], -inside[:, 1]

        numbers = self._numbers  # one more than the place in `runs`, or 0
        numbers[runs] = np.arange(1, len(runs) + 1)
        first, last = self.link_row.searchsorted((bottom, top)).tolist()
        ends, seed = numbers.take(self.link_runs[:, first:last]), int(numbers[self.atoms.run[anchor]]) - 1
        numbers[runs] = 0
        links = (ends[0] * ends[1]).nonzero()[0]
        a, b = ends.take(links, axis=1) - 1
        links += first
        opening = np.maximum(limits.take(a, axis=0), limits.take(b, axis=0))
        np.maximum(opening, self.link_limits[links], out=opening)
        whole, core = _packed(opening[:, 0] + self.link_cells[links] <= -opening[:, 1])
        cored = _packed(start < stop)[1]
        outer, bits = ~cored, int(cored[seed]) if seed >= 0 else 0
        flooded = _flood(len(runs), seed, bits, a, b, core | whole & outer[b], core | whole & outer[a])
        base = self.base[runs]
        return Holdings(runs, start[:, :BATCH] + base, stop[:, :BATCH] + base, flooded)


def _limits(low: Indices, high: Indices) -> Indices:
    """As (stretches, 2, 1)."""
    return np.column_stack([low, -high]).astype(np.int16)[..., None]


def _packed(flags: Flags) -> Indices:
    """Flags (n, 2 * BATCH) as bits (2, n): one integer for the stencils and one for their cores."""
    return np.packbits(flags).view(np.int64).reshape(-1, 2).T


def _flood(count: int, seed: int, bits: int, a: Indices, b: Indices, up: Indices, down: Indices) -> Flags:
    """Flags (runs, BATCH), spread from the seed's bits. Link i passes `up[i]` from `a[i]` to `b[i]`."""
    if not bits:
        return np.zeros((count, BATCH), dtype=bool)
    links = list(zip(a.tolist(), b.tolist(), up.tolist(), down.tolist(), strict=True))
    reached, before = [0] * count, None
    reached[seed] = bits
    while True:
        for lower, upper, open_, _ in links:
            reached[upper] |= reached[lower] & open_
        if reached == before:  # links are in order, so one pass each way leaves none to pass that way
            break
        for lower, upper, _, open_ in reversed(links):
            reached[lower] |= reached[upper] & open_
        before = reached.copy()
    return np.unpackbits(np.array(reached, dtype=np.int64).view(np.uint8)).view(bool).reshape(count, BATCH)
