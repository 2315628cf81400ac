"""Chains of cubic curves, with shape (n, 4, 2), and their straight steps."""

from __future__ import annotations

from math import ceil, pi, tan, ulp

import numpy as np

from ....basics.errors import PartitionError
from ....basics.limits import MAX_COORDINATE, refuse_too_many_corners
from ....geometry.parts import Floats, Indices, ranges
from .tolerances import FLATNESS, OWN_FLATNESS

FEWER_NODES = "Simplify its paths."

# A cubic follows an arc of this angle to within 4e-7 of its radius.
_ARC_STEP = pi / 6
# Of that step: an arc that is longer only by rounding gets no further curve.
_ARC_ROUNDING = 1e-6
# The handles of a straight line are off it by at most this many steps of their last digit.
_ROUNDINGS = 8


class Flattener:
    """Turns the chains of one drawing into points, as finely as its size asks and the limit allows."""

    def __init__(self, chains: list[Floats]) -> None:
        self.size = float(np.ptp(np.concatenate(chains), axis=(0, 1)).max()) if chains else 0.0
        self._corners = 0

    def points(self, chain: Floats) -> Floats:
        """The corners along a chain. They count towards the drawing's limit."""
        steps = None if _is_straight(chain) else _step_counts(chain, FLATNESS * self.size)
        self._corners += len(chain) if steps is None else int(steps.sum())
        refuse_too_many_corners(self._corners, FEWER_NODES)
        return np.concatenate([chain[:, 0], chain[-1:, 3]]) if steps is None else flattened(chain, steps)


def flattened(chain: Floats, steps: Indices) -> Floats:
    """The points along a chain, with so many steps on each curve. The curves' ends are kept exactly."""
    after = (ranges(np.zeros_like(steps), steps) / np.repeat(steps, steps))[:, None]
    before, (a, b, c, d) = 1 - after, np.moveaxis(np.repeat(chain, steps, axis=0), 1, 0)
    offsets = 3 * before * after * (before * (b - a) + after * (c - a)) + after**3 * (d - a)
    return np.concatenate([a + offsets, chain[-1:, 3]])


def straight(starts: Floats, ends: Floats) -> Floats:
    """The chain of straight lines from each start to its end."""
    return np.stack([starts, (2 * starts + ends) / 3, (starts + 2 * ends) / 3, ends], axis=1)


def arc(centre: Floats, first_axis: Floats, second_axis: Floats, start: float, sweep: float) -> Floats:
    """The chain along centre + first_axis * cos(t) + second_axis * sin(t), from t = `start` on."""
    count = max(1, ceil(abs(sweep) / _ARC_STEP - _ARC_ROUNDING))
    angles = (start + np.linspace(0, sweep, count + 1))[:, None]
    points = centre + first_axis * np.cos(angles) + second_axis * np.sin(angles)
    handles = (second_axis * np.cos(angles) - first_axis * np.sin(angles)) * 4 / 3 * tan(sweep / count / 4)
    return np.stack([points[:-1], (points + handles)[:-1], (points - handles)[1:], points[1:]], axis=1)


def moved(points: Floats, matrix: Floats) -> Floats:
    """The points under a 3 x 3 matrix, or 4 x 4 for points in space. Raises if one leaves the range."""
    result = points @ matrix[:-1, :-1].T + matrix[:-1, -1]
    if not (np.abs(result) < MAX_COORDINATE).all():
        raise PartitionError("A coordinate in it is too large, or not a finite number. Delete that path.")
    return np.asarray(result)


def _is_straight(chain: Floats) -> bool:
    """Whether its curves bend only by the rounding of their coordinates."""
    bends = chain[:, :2] - 2 * chain[:, 1:3] + chain[:, 2:]
    return bool(np.abs(bends).max() <= _ROUNDINGS * ulp(np.abs(chain).max()))


def _step_counts(chain: Floats, tolerance: float) -> Indices:
    """How many straight steps keep each curve within the tolerance, by Wang's bound."""
    bend = np.linalg.norm(np.diff(chain, 2, axis=1), axis=2).max(axis=1)
    reach = np.linalg.norm(np.diff(chain, axis=1), axis=2).sum(axis=1)
    # A curve of no length still bends by the rounding of its coordinates.
    rounding = 4 * np.spacing(np.abs(chain).max())
    allowed = np.maximum(np.minimum(tolerance, OWN_FLATNESS * reach), rounding)
    return np.asarray(np.ceil(np.sqrt(0.75 * bend / allowed)).clip(1).astype(int))
