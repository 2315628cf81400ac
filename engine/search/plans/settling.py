"""Moves all containers at once, by less than cells, until they cover the exact shape.

Moving one at a time closes the last gaps very slowly, as each must pass on to a container with room to
spare. Here the deepest point of every gap is a linear function of the poses of the one, two or three
containers around it, and Gauss and Newton's method closes them all together.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...geometry.gauge import PlacedGauge
from ...geometry.parts import Flags, Floats, Indices, Points
from .probes import LEEWAY, Probes

# Lengths are in cells.
_ITERATIONS = 20
_PROBE_REACH = 1.5  # an inner probe finds the deepest point of a gap this far from it
_WATCHED = 1.6  # a probe that lies deeper in a container plays no part in an iteration
_LONGEST_STEP = 1.2
# The overlap aimed at: at first so much that the gaps close soon, then less, as a tight cover has no more.
_FIRST_OVERLAP, _OVERLAP_FADING, _LAST_OVERLAP = 0.08, 0.75, 0.025
_CLOSED = -0.015  # the overlap that is enough: the probes pass over corners that stand out less
_DAMPING, _DAMPING_FADING = 0.02, 0.6  # the cost of the square of a step, over that of a gap
_LEAST_DAMPING = 0.001
_SHARES = np.array([[1], [0.5], [0.25], [0.1], [0.03]])  # of a change, since it opens other gaps
_SOLVES = 4  # in each iteration, to find which gaps stay open
_PROGRESS = 0.8  # it gives up if an iteration leaves more of the gaps than this, twice
_FACING = -0.7  # the cosine below which the sides of two containers face each other
_AROUND = 0.1  # three normals that span less than half this area do not enclose a gap
_NOWHERE = 1e6  # the distance of a container that may not take a probe
_LAP = 8  # more than a full turn, in radians


class Settling:
    """Some containers, and the probes near their sides. `allowed` is by probe and container."""

    def __init__(
        self, frames: Sequence[PlacedGauge], probes: Probes, allowed: Flags, cell: float, turning: bool
    ) -> None:
        self.cell, self.turning, self.gauges = cell, turning, [frame.gauge for frame in frames]
        self.middles = np.array([frame.middle for frame in frames]) / cell
        self.rotations = np.array([frame.rotation for frame in frames])
        kinds = list(dict.fromkeys(self.gauges))
        self.lever = max(gauge.lever for gauge in kinds) / cell
        # One table has the sides of all kinds. Each kind has its own turn of angles, last side first.
        self.angles = np.concatenate(
            [np.append(-_LAP / 2, np.angle(gauge.corners)) + _LAP * kind for kind, gauge in enumerate(kinds)]
        )
        self.normals = np.concatenate([np.append(gauge.normals[-1], gauge.normals) for gauge in kinds])
        self.offsets = np.concatenate([np.append(gauge.offsets[-1], gauge.offsets) for gauge in kinds]) / cell
        self.laps = _LAP * np.array([kinds.index(gauge) for gauge in self.gauges])

        probe, owner = np.divmod(np.flatnonzero(allowed), len(frames))
        self.owner, self.points = owner, probes.points[probe] / cell
        kept = np.ones(len(allowed), dtype=bool)
        kept[probe[self._outside(self.points, owner)[0] < -LEEWAY]] = False
        pairs = kept[probe]
        self.ahead, self.inner = probes.ahead[kept] / cell, probes.inner[kept]
        self.owner, self.points, probe = owner[pairs], self.points[pairs], np.cumsum(kept)[probe[pairs]] - 1
        self.starts = np.flatnonzero(np.diff(probe, prepend=-1))
        place = np.arange(len(probe)) - self.starts[probe]
        self.pairs = np.full((len(self.starts), max(place.max(initial=0) + 1, 3)), -1)
        """By probe, the places in `owner` and `points` of its containers, and then -1."""
        self.pairs[probe, place] = np.arange(len(probe))

    @property
    def frames(self) -> list[PlacedGauge]:
        return list(map(PlacedGauge, self.gauges, self.middles * self.cell, self.rotations))

    def run(self) -> bool:
        """Move the containers. Returns whether all gaps are closed."""
        moved, least, failures = np.zeros((len(self.middles), 3)), np.inf, 0
        for iteration in range(_ITERATIONS + 1):
            depths, slopes, places = self._gaps()
            if depths.max(initial=_CLOSED) <= _CLOSED:
                return True
            energy = float(np.square(np.maximum(depths - _CLOSED, 0)).sum())
            failures += energy > _PROGRESS * least
            least = min(least, energy)
            if failures > 1 or iteration == _ITERATIONS:
                break
            overlap = max(_FIRST_OVERLAP * _OVERLAP_FADING**iteration, _LAST_OVERLAP)
            damping = max(_DAMPING * _DAMPING_FADING**iteration, _LEAST_DAMPING)
            step = _closing_step(depths + overlap, slopes, places, moved.size, damping).reshape(-1, 3)
            step *= _LONGEST_STEP / max(np.linalg.norm(step, axis=1).max(), _LONGEST_STEP)
            total = moved + step
            total *= (LEEWAY - 1) / np.maximum(np.linalg.norm(total, axis=1, keepdims=True), LEEWAY - 1)
            step, moved = total - moved, total
            self.middles = self.middles + step[:, 0] + 1j * step[:, 1]
            self.rotations = self.rotations * np.exp(1j * step[:, 2] / self.lever)
        return False

    def _outside(self, points: Points, owner: Indices) -> tuple[Floats, Points, Points]:
        """By point: how far it lies past its container's side, that side's normal, and the arm to it."""
        arms, rotations = points - self.middles[owner], self.rotations[owner]
        local = arms * rotations.conj()
        side = self.angles.searchsorted(np.arctan2(local.imag, local.real) + self.laps[owner]) - 1
        normals = self.normals[side] * rotations
        return (arms * normals.conj()).real - self.offsets[side], normals, arms

    def _gaps(self) -> tuple[Floats, Floats, Indices]:
        """For each probe near a side: its gap's depth, nine slopes, and the entries of a step they go by."""
        outside, normals, arms = self._outside(self.points, self.owner)
        near = np.flatnonzero(np.minimum.reduceat(outside, self.starts) > -_WATCHED)
        outside = np.append(outside, _NOWHERE)
        pairs = self.pairs[near]
        # From here on, arrays are (3, probes): the three nearest containers.
        pairs = pairs[np.arange(len(near)), outside[pairs].argsort(axis=1).T[:3]]
        outside, normals = outside[pairs], normals[pairs]
        shares, shifts = _shares(outside, normals, self.ahead[near], self.inner[near])
        # Round sides curve away, so a gap on the outline is measured where it is expected.
        some = shifts.nonzero()[0]
        two = pairs[:2, some]
        outside[:2, some] = self._outside(self.points[two] + shifts[some], self.owner[two])[0]
        pulls = -shares * normals
        turns = (arms[pairs].conj() * pulls).imag * (self.turning / self.lever)
        slopes, places = np.vstack([pulls.real, pulls.imag, turns]), 3 * self.owner[pairs]
        return (shares * outside).sum(axis=0), slopes.T, np.vstack([places, places + 1, places + 2]).T


def _shares(outside: Floats, normals: Points, ahead: Points, inner: Flags) -> tuple[Floats, Points]:
    """Weights (3, probes) that make a mean of the three distances the depth of the gap's deepest point.

    That point is where three sides are equally far, or two that face each other, or two along the outline.
    Under these weights their normals cancel, so the mean is the same at the probe as it is there.
    Also returns the way to that point, for those probes that have it ahead on the outline.
    """
    lead = outside[1] - outside[0]
    rise, fall = (normals[:2] * ahead.conj()).real
    crossing = (rise > 0) & (fall < 0) & (lead < rise - fall)
    facing = inner & (lead < 2 * _PROBE_REACH) & ((normals[0] * normals[1].conj()).real < _FACING)
    second = np.divide(rise, rise - fall, out=facing / 2, where=crossing)
    shares = np.array([1 - second, second, np.zeros(len(second))])
    some = np.flatnonzero(inner & (outside[2] - outside[0] < 2 * _PROBE_REACH))
    areas = (normals[[1, 2, 0]][:, some].conj() * normals[[2, 0, 1]][:, some]).imag
    total = areas.sum(axis=0)
    around = (areas * total >= 0).all(axis=0) & (np.abs(total) > _AROUND)
    shares[:, some[around]] = areas[:, around] / total[around]
    return shares, ahead * np.divide(lead, rise - fall, out=np.zeros(len(lead)), where=crossing)


def _closing_step(depths: Floats, slopes: Floats, places: Indices, size: int, damping: float) -> Floats:
    """The short step after which the squares of the depths of the open gaps have the least sum.

    The step has `size` entries. Each gap depends on those at its `places`, by its `slopes`.
    """
    diagonal, step = damping * np.eye(size), np.zeros(size)
    for _ in range(_SOLVES):
        open_ = np.flatnonzero(depths > 0)
        rows, own = slopes[open_], places[open_]
        cells, products = own[:, :, None] * size + own[:, None], rows[:, :, None] * rows[:, None]
        matrix = np.bincount(cells.ravel(), products.ravel(), size * size).reshape(size, size)
        pull = np.bincount(own.ravel(), (depths[open_, None] * rows).ravel(), size)
        change = np.linalg.solve(matrix + diagonal, -pull - damping * step)
        tried = depths + _SHARES * np.einsum("pk,pk->p", slopes, change[places])
        steps = step + _SHARES * change
        costs = np.square(np.maximum(tried, 0)).sum(axis=1) + damping * np.square(steps).sum(axis=1)
        depths, step = tried[costs.argmin()], steps[costs.argmin()]
    return step
