"""Candidates for the geodesic diameter: all that lies within a radius of an atom, along paths."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from shapely import Polygon

from ...geometry.parts import Floats, Indices
from ..model.atoms import Atoms


@dataclass(frozen=True, eq=False)
class Ball:
    atoms: Indices
    centre: int


class Balls:
    """Proposes the best ball. There are few enough to rate them all at each step."""

    def __init__(self, atoms: Atoms, table: Indices, radius: float, rng: np.random.Generator) -> None:
        self.atoms, self.rng = atoms, rng
        self.holds = np.ascontiguousarray(radius >= table.T)
        """By atom and centre."""

    def around(self, piece: Polygon) -> Ball:
        """The ball that holds most of a piece."""
        inside = self.atoms.within(piece)
        return self.through(int(inside[0]), np.bincount(inside, minlength=len(self.atoms)).astype(float))

    def through(self, atom: int, gain: Floats) -> Ball:
        """The best ball that holds the atom."""
        return self._best(np.flatnonzero(self.holds[atom]), gain)

    def moved(self, candidate: Ball, gain: Floats) -> Ball:
        """The best ball that holds the centre of the given one."""
        return self.through(candidate.centre, gain)

    def _best(self, centres: Indices, gain: Floats) -> Ball:
        wanted = np.flatnonzero(gain)
        gains = np.einsum("a,ac->c", gain[wanted], self.holds[wanted][:, centres])
        best = centres[gains >= gains.max() * (1 - 1e-9)]
        centre = int(best[self.rng.integers(len(best))])
        return Ball(np.flatnonzero(self.holds[:, centre]), centre)
