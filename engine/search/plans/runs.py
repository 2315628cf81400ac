"""Finds what 64 placed stencils each hold of the shape in one connected part, all at once.

A convex stencil meets a run of atoms in one stretch, so the flood goes from run to run. Each
stencil is one bit of the integers that it passes on.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...geometry.parts import Flags, Indices
from ..model.atoms import Atoms
from .stencils import Stencils

BATCH = 64


@dataclass(frozen=True, eq=False)
class Holdings:
    """The first atom held, the one after the last, and whether they are connected. Each is (runs, BATCH)."""

    runs: Indices
    """The runs near the stencils."""
    start: Indices
    stop: Indices
    reached: Flags


class Runs:
    """The runs of some atoms, and the links between them: stretches of borders side by side."""

    def __init__(self, atoms: Atoms, stencils: Stencils) -> None:
        self.atoms, self.stencils = atoms, stencils
        first = np.flatnonzero(np.diff(atoms.run, prepend=-1))
        self.row, self.low = atoms.row[first], atoms.column[first].astype(np.int16)
        self.high = self.low + np.bincount(atoms.run).astype(np.int16)
        self.base = first - self.low
        a, b = np.sort(atoms.borders[np.diff(atoms.run[atoms.borders]).ravel() != 0]).T
        a, b = np.array([a, b])[:, np.lexsort((a, atoms.run[b], atoms.run[a]))]
        sideways = atoms.row[a] == atoms.row[b]
        goes_on = (np.diff(a) == 1) & (np.diff(b) == 1) & (np.diff(atoms.run[[a, b]]) == 0).all(axis=0)
        first = np.flatnonzero(np.append(True, ~goes_on | sideways[1:])[: len(a)])
        self.link_runs = atoms.run[[a[first], b[first]]]
        self.link_cells = (1 + sideways[first]).astype(np.int16)
        """How many of its columns a stencil must hold to pass a link."""
        self.link_low = np.minimum(atoms.column[a], atoms.column[b])[first].astype(np.int16)
        self.link_high = (self.link_low + np.diff(first, append=len(a)) + sideways[first]).astype(np.int16)
        self.link_row = self.row[self.link_runs[0]]

    def held(self, poses: Indices, anchor: int) -> Holdings:
        """What each pose holds. `poses` is (3, BATCH): stencils, columns and rows.

        The flood starts in the cores, at the anchor. It passes from core to core only through the core,
        so that no part hangs on a thin neck.
        """
        stencils, (stencil, x, y) = self.stencils, np.concatenate([poses, poses], axis=1)
        stencil[BATCH:] += len(stencils)
        own = self.atoms.row[anchor]
        bottom, top = min(y.min() - stencils.reach, own), max(y.max() + stencils.reach, own + 1)
        rows = np.arange(bottom, top + 1)[:, None]
        places = (rows + stencils.reach) * (2 * len(stencils)) + (stencil - y * (2 * len(stencils)))
        # `low` and `high` are (rows, 2 * BATCH): the columns held by the stencils, then by their cores.
        shift = x.astype(np.int16)
        low, high = (
            stencils.low.take(places, mode="clip") + shift,
            stencils.high.take(places, mode="clip") + shift,
        )
        left, right = low.min(axis=1), high.max(axis=1)

        first, last = self.row.searchsorted((bottom, top))
        row = self.row[first:last] - bottom
        near = (self.low[first:last] < right[row]) & (self.high[first:last] > left[row])
        near[self.atoms.run[anchor] - first] = True
        runs, local = first + np.flatnonzero(near), np.where(near, np.cumsum(near) - 1, -1)
        # `start` and `stop` are (near runs, 2 * BATCH).
        start = np.maximum(low[row[near]], self.low[runs, None])
        stop = np.minimum(high[row[near]], self.high[runs, None])

        links = np.arange(*self.link_row.searchsorted((bottom, top - 1)))
        ends = local[self.link_runs[:, links] - first]
        both = ends.min(axis=0) >= 0
        links, (a, b) = links[both], ends[:, both]
        rows_a, rows_b = row[near][a], row[near][b]
        # `opening` is (links, 2 * BATCH): how many of a link's columns are held on both its sides.
        opening = np.minimum(np.minimum(high[rows_a], high[rows_b]), self.link_high[links, None])
        opening -= np.maximum(np.maximum(low[rows_a], low[rows_b]), self.link_low[links, None])
        whole, core = _packed(opening >= self.link_cells[links, None])
        cored = _packed(start < stop)[1]
        seed = local[self.atoms.run[anchor] - first]
        reached = _flood(
            len(runs), seed, int(cored[seed]), a, b, core | whole & ~cored[b], core | whole & ~cored[a]
        )
        base = self.base[runs, None]
        return Holdings(runs, start[:, :BATCH] + base, stop[:, :BATCH] + base, reached)


def _packed(flags: Flags) -> Indices:
    """Flags (n, 2 * BATCH) as bits (2, n): one integer for the stencils and one for their cores."""
    return np.packbits(flags.ravel()).view(np.int64).reshape(-1, 2).T


def _flood(count: int, seed: int, bits: int, a: Indices, b: Indices, up: Indices, down: Indices) -> Flags:
    """Flags (runs, BATCH), spread from the seed's bits. Link i passes `up[i]` from `a[i]` to `b[i]`."""
    first, second = a.tolist(), b.tolist()
    steps = [
        *zip(first, second, up.tolist(), strict=True),
        *zip(second[::-1], first[::-1], down[::-1].tolist(), strict=True),
    ]
    reached, before = [0] * count, None
    reached[seed] = bits
    while reached != before:
        before = reached.copy()
        for source, target, open_ in steps:
            reached[target] |= reached[source] & open_
    return np.unpackbits(np.array(reached, dtype=np.int64).view(np.uint8)).view(bool).reshape(count, BATCH)
