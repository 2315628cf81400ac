"""Covers the atoms with few candidates, by local search with weights.

One candidate at a time moves to where it covers the most weight that no other covers. Atoms that
stay uncovered grow heavier, until some candidate gives up lighter ones for them.
"""

from __future__ import annotations

from typing import Generic, Protocol, TypeVar

import numpy as np
from shapely import Polygon

from ...geometry.parts import Floats, Indices
from ..model.atoms import Atoms

_RELOCATION = 0.02  # the share of steps that take the least useful candidate to a gap
_GROWTH = 0.1  # what the uncovered atoms gain together in a step, over a candidate's first weight
_DECAY, _DECAY_STEPS = 0.9, 50  # the share of its added weight that an atom keeps, every so many steps
_GAPS_SAMPLED = 16  # uncovered atoms, beside which a candidate to move is looked for


class Candidate(Protocol):
    @property
    def atoms(self) -> Indices:
        """Connected atoms that fit the bound together."""


C = TypeVar("C", bound=Candidate)


class Family(Protocol[C]):
    """The candidates of a rule. `gain` is what covering each atom is worth."""

    atoms: Atoms

    def around(self, piece: Polygon) -> C: ...

    def through(self, atom: int, gain: Floats) -> C: ...

    def moved(self, candidate: C, gain: Floats) -> C: ...


class Cover(Generic[C]):
    """Some candidates, and how often each atom is covered."""

    def __init__(self, family: Family[C], rng: np.random.Generator) -> None:
        self.family, self.rng, self.steps = family, rng, 0
        self.candidates: dict[int, C] = {}
        count = len(family.atoms)
        self.weight, self.gain = np.ones(count), np.ones(count)
        # An atom's tally is the sum of the names of its candidates. Names lie between `_unit` and
        # twice that, so a tally below twice `_unit` is the name of the only one.
        self.tally, self._unit = np.zeros(count, dtype=np.int32), 1 << 16
        self._gaps: Indices | None = None

    @property
    def gaps(self) -> Indices:
        """The atoms that no candidate holds."""
        if self._gaps is None:
            self._gaps = (self.tally == 0).nonzero()[0]
        return self._gaps

    @property
    def complete(self) -> bool:
        return not len(self.gaps)

    def add(self, candidate: C) -> None:
        name = next(name for name in range(self._unit, 2 * self._unit) if name not in self.candidates)
        self.candidates[name], self._gaps = candidate, None
        self.tally[candidate.atoms] += name
        self.gain[candidate.atoms] = 0

    def extend(self, span: float) -> None:
        """Add a candidate at the first gap. Packing from one side leaves few small gaps."""
        atom = int(self.tally.argmin())
        gain = self.gain * np.exp(
            -2 * np.abs(self.family.atoms.centres - self.family.atoms.centres[atom]) / span
        )
        gain[atom] += gain.sum()
        self.add(self.family.moved(self.family.through(atom, gain), gain))

    def drop(self) -> None:
        """Remove the candidate that alone covers the least weight."""
        alone = np.flatnonzero((self.tally < 2 * self._unit) & (self.tally > 0))
        names = np.array(list(self.candidates)) - self._unit
        losses = np.bincount(self.tally[alone] - self._unit, self.weight[alone], minlength=names.max() + 1)
        self._remove(int(names[losses[names].argmin()]) + self._unit)

    def step(self) -> None:
        """Move one candidate towards a gap. There must be one."""
        gaps, chances = self.gaps, self.rng.random(_GAPS_SAMPLED + 2)
        self.weight[gaps] += _GROWTH * len(self.tally) / len(self.candidates) / len(gaps)
        self.steps += 1
        if self.steps % _DECAY_STEPS == 0:
            self.weight[:] = 1 + (self.weight - 1) * _DECAY
        self.gain[gaps] = self.weight[gaps]
        some = gaps[(chances[2:] * len(gaps)).astype(int)]
        if chances[0] < _RELOCATION:
            self.drop()
            self.add(self.family.moved(self.family.through(int(some[0]), self.gain), self.gain))
        else:
            beside = self.tally.take(self.family.atoms.neighbours[some]).ravel().tolist()
            names = [name for name in beside if name in self.candidates] or list(self.candidates)
            self.add(self.family.moved(self._remove(names[int(chances[1] * len(names))]), self.gain))

    def _remove(self, name: int) -> C:
        candidate, self._gaps = self.candidates.pop(name), None
        self.tally[candidate.atoms] = tally = self.tally[candidate.atoms] - name
        freed = candidate.atoms[tally == 0]
        self.gain[freed] = self.weight[freed]
        return candidate
