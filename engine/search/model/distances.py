"""Lengths of paths inside the shape, between all atoms of a coarse grid."""

from __future__ import annotations

import numpy as np

from ...basics.steps import Pauses
from ...geometry.parts import Indices
from .atoms import Atoms

FAR = 16000  # the distance of the limit and of all beyond it; sums stay within 16 bits


def distances(atoms: Atoms, limit: float) -> Pauses[Indices]:
    """A square table, in which `FAR` stands for `limit`.

    Paths take steps in 16 directions, which makes them at most 3 % too long. The table is swept
    from each corner of the grid in turn, until nothing changes.
    """
    table = np.full((len(atoms), len(atoms)), FAR, dtype=np.int16)
    np.fill_diagonal(table, 0)
    source, target = _steps(atoms)
    lengths = np.ceil(np.abs(atoms.centres[source] - atoms.centres[target]) * (FAR / limit))
    first = source.searchsorted(np.arange(1, len(atoms)))
    steps = list(
        zip(
            np.split(target, first),
            np.split(lengths.clip(1, FAR).astype(np.int16)[:, None], first),
            strict=True,
        )
    )
    rows = int(limit / atoms.cell[1]) + 1
    low, high = (atoms.row.searchsorted(atoms.row + shift).tolist() for shift in (-rows, rows + 1))
    forward, backward = (np.lexsort((sign * atoms.column, atoms.row)).tolist() for sign in (1, -1))
    stale = np.ones(len(atoms), dtype=bool)
    while stale.any():
        for order in (forward, forward[::-1], backward, backward[::-1]):
            for atom in order:
                if stale[atom]:
                    stale[atom] = False
                    (near, length), band = steps[atom], slice(low[atom], high[atom])
                    offered, known = (table[near, band] + length).min(axis=0), table[atom, band]
                    if (offered < known).any():
                        np.minimum(known, offered, out=known)
                        stale[near] = True
            yield
    return table


def _steps(atoms: Atoms) -> tuple[Indices, Indices]:
    """Pairs of atoms a rook's, bishop's or knight's step apart through borders, in order of the first."""
    source = target = np.arange(len(atoms))
    found = []
    for square in (1, 2, 5):
        source, target = np.repeat(source, atoms.neighbours.shape[1]), atoms.neighbours[target].ravel()
        apart = (atoms.column[source] - atoms.column[target]) ** 2 + (
            atoms.row[source] - atoms.row[target]
        ) ** 2
        found.append(np.unique((source * len(atoms) + target)[apart == square]))
        source, target = np.divmod(found[-1], len(atoms))
    return np.divmod(np.sort(np.concatenate(found)), len(atoms))
