"""Candidates for the rules that ask a piece to lie in a convex container."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon

from ...geometry.gauge import PlacedGauge
from ...geometry.parts import Floats, Indices, as_complex, as_pairs, ranges
from ..model.atoms import Atoms
from .runs import BATCH, Runs
from .stencils import Stencils
from .zone_gains import ZoneGains

_POOL = 128 * BATCH  # random moves, drawn once
_LONGEST_MOVE = 0.45  # of a container's radius; past a half, a batch would exceed `Runs.spread`
_SHORTEST_MOVE = 0.8  # in cells
_CHANGING = 0.7  # the chance that a move changes the angle; likewise the column and the row
_KIND_CHANGES = 0.3  # the chance that it tries another kind of container


@dataclass(frozen=True, eq=False)
class PlacedStencil:
    """A stencil on a grid point, with the atoms in it that connect to its anchor."""

    atoms: Indices
    pose: Indices
    """The stencil, and the column and row of its grid point."""
    anchor: int


class Placements:
    """Proposes the best of a batch of random placements."""

    def __init__(self, atoms: Atoms, stencils: Stencils, rng: np.random.Generator) -> None:
        self.atoms, self.stencils, self.rng = atoms, stencils, rng
        self.runs = Runs(atoms, self.stencils)
        self.run_starts = atoms.run.searchsorted(np.arange(atoms.run[-1] + 2)).tolist()
        self._sums = np.zeros(len(atoms) + 1)
        self.zones = None if atoms.zones is None else ZoneGains(atoms, atoms.zones)
        longest = max(_LONGEST_MOVE * self.stencils.reach, 1)
        lengths = np.exp(rng.uniform(np.log(_SHORTEST_MOVE), np.log(longest), _POOL))
        moves = rng.normal(size=(3, _POOL)).clip(-2, 2) * lengths * (rng.random((3, _POOL)) < _CHANGING)
        self.moves = np.round(moves).astype(int)
        self.kind_changes = rng.integers(self.stencils.kinds, size=_POOL) * (
            rng.random(_POOL) < _KIND_CHANGES
        )
        rows, cores = np.nonzero((self.stencils.low < self.stencils.high)[:, len(self.stencils) :])
        self.core_rows = np.array([rows, cores])

    def around(self, piece: Polygon) -> PlacedStencil:
        """A candidate that holds most of a piece. Each stencil is tried at the middle of the piece's box."""
        atoms, stencils, inside = self.atoms, self.stencils, self.atoms.within(piece)
        corners = as_complex(shapely.get_coordinates(piece.convex_hull)) / stencils.rotation[:, None]
        x, y = corners.real, corners.imag
        middles = (x.min(axis=1) + x.max(axis=1) + 1j * (y.min(axis=1) + y.max(axis=1))) / 2
        by_kind = (corners - middles[:, None]).reshape(stencils.kinds, stencils.turns, -1)
        fills = np.concatenate(
            [gauge(some).max(axis=1) for gauge, some in zip(stencils.gauges, by_kind, strict=True)]
        )
        order = np.resize(np.argsort(fills, kind="stable"), BATCH)
        places = as_pairs((middles * stencils.rotation - stencils.phase - atoms.origin)[order]) / atoms.cell
        poses = np.vstack([order, np.round(places.T).astype(int)])
        poses[2] = np.minimum(poses[2], poses[2].min() + self.runs.spread)
        return self._best(poses, int(inside[0]), np.bincount(inside, minlength=len(atoms)).astype(float))

    def through(self, atom: int, gain: Floats) -> PlacedStencil:
        """A good candidate that holds the atom."""
        stencils = self.stencils
        row, stencil = self.core_rows[:, self.rng.integers(self.core_rows.shape[1], size=BATCH)]
        core = row, stencil + len(stencils)
        column = self.rng.integers(stencils.low[core], stencils.high[core])
        poses = [stencil, self.atoms.column[atom] - column, self.atoms.row[atom] - row + stencils.reach]
        return self._best(np.array(poses), atom, gain)

    def moved(self, candidate: PlacedStencil, gain: Floats) -> PlacedStencil:
        """A candidate near the given one that gains as much or more."""
        first, turns = int(self.rng.random() * (_POOL - BATCH)), self.stencils.turns
        poses = self.moves[:, first : first + BATCH] + candidate.pose[:, None]
        poses[0] %= turns
        if (kinds := self.stencils.kinds) > 1:
            poses[0] += (
                (self.kind_changes[first : first + BATCH] + candidate.pose[0] // turns) % kinds * turns
            )
        poses[:, -1] = candidate.pose
        return self._best(poses, candidate.anchor, gain)

    def same(self, candidate: PlacedStencil) -> PlacedStencil:
        """A candidate of another family of the same containers, at its pose."""
        poses = np.repeat(candidate.pose[:, None], BATCH, axis=1)
        return self._best(poses, candidate.anchor, np.ones(len(self.atoms)))

    def frame(self, candidate: PlacedStencil) -> PlacedGauge:
        """Where the candidate's container lies."""
        (stencil, x, y), (width, height) = candidate.pose, self.atoms.cell
        middle = self.atoms.origin + complex(x * width, y * height) + self.stencils.phase[stencil]
        return PlacedGauge(
            self.stencils.gauges[stencil // self.stencils.turns], middle, self.stencils.rotation[stencil]
        )

    def _best(self, poses: Indices, anchor: int, gain: Floats) -> PlacedStencil:
        """Of the poses (3, BATCH), the one that gains most with the atoms that connect to the anchor."""
        held = self.runs.held(poses, anchor)
        if not held.reached.any():  # the anchor is in no core
            return self.through(anchor, gain)
        first, last = self.run_starts[held.runs[0]], self.run_starts[held.runs[-1] + 1]
        sums = self._sums  # where a stencil misses a run, any value is read, and is not counted
        sums[first] = 0
        gain[first:last].cumsum(out=sums[first + 1 : last + 1])
        parts = sums.take(held.stop, mode="clip") - sums.take(held.start, mode="clip")
        gains = np.einsum("rp,rp->p", parts, held.reached)
        if self.zones is not None:
            gains += self.zones.of(held, gain)
        best = int(gains.argmax())
        if not len(own := held.reached[:, best].nonzero()[0]):  # nothing is to be gained
            best = int(held.reached.any(axis=0).argmax())
            own = held.reached[:, best].nonzero()[0]
        start, stop = held.start[own, best], held.stop[own, best]
        atoms = ranges(start, stop - start)
        if self.atoms.zones is not None:
            atoms = self.atoms.zones.covered(atoms)
        return PlacedStencil(atoms, poses[:, best], self._middle(poses[:, best], start, stop, anchor))

    def _middle(self, pose: Indices, start: Indices, stop: Indices, anchor: int) -> int:
        """The atom nearest to the container's middle, if it is in the core: few moves lose that one."""
        column, row, stencils, (stencil, x, y) = (
            self.atoms.column,
            self.atoms.row,
            self.stencils,
            pose.tolist(),
        )
        nearest = np.minimum(start + np.maximum(x - column[start], 0), stop - 1)
        atom = int(nearest[np.hypot(column[nearest] - x, row[nearest] - y).argmin()])
        core = row[atom] - y + stencils.reach, stencil + len(stencils)
        return atom if stencils.low[core] <= column[atom] - x < stencils.high[core] else anchor
