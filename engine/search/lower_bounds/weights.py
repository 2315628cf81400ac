"""As much weight on points as can be, with at most 1 in any group.

This linear program is solved roughly, by the alternating direction method of multipliers (ADMM).
No proof depends on how well: `pieces_needed` holds for any weights.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...basics.steps import Pauses
from ...geometry.parts import Flags, Floats


class _Stage(NamedTuple):
    least_load: float
    """Lighter groups sit this stage out. Fewer groups make each step quicker and better aimed."""
    steps: int
    penalty: float
    """On a group that has too much. A small one moves fast, and a large one settles."""
    damping: float
    """The penalty on a weight below zero, over that on a group."""


_STAGES = _Stage(0, 30, 0.03, 20), _Stage(0.8, 40, 0.2, 5), _Stage(0.9, 60, 0.5, 3)
_OVERSHOOT = 1.7  # of each step; the method converges for any factor below 2
_HEAVY = 0.9  # only the groups with more than this load are looked at to trim the weights
_ENTRIES_BETWEEN_PAUSES = 20_000_000
_UNITS = 2**14  # in the largest weight. Sums over 1,024 points are then exact in float32


def heaviest(members: Flags) -> Pauses[tuple[Floats, Floats]]:
    """For flags (groups, points): a weight for each point, and a share for each group.

    The shares are a cover by fractions of groups: those of each point add up to about 1, or more.
    """
    matrix, count = members.astype(np.float32), members.shape[1]
    weights, surplus, best = np.zeros((3, count), np.float32)  # surplus: how far a point's cover passes 1
    loads, shares = np.zeros((2, len(matrix)), np.float32)
    for least_load, steps, penalty, damping in _STAGES:
        rows = np.flatnonzero((loads >= least_load) | (shares > 0))
        some = matrix[rows]
        inverse = np.linalg.inv(some.T @ some + damping * np.eye(count)).astype(np.float32)
        # Each holds a value and its multiplier in one number: the part past the limit is the multiplier.
        by_group = np.minimum(loads[rows], 1) + shares[rows] / penalty
        by_point = weights - surplus / (penalty * damping)
        for step in range(steps):
            if step % (_ENTRIES_BETWEEN_PAUSES // (some.size + 1) + 1) == 0:
                yield
            capped = np.minimum(by_group, 1)
            aim = inverse @ (1 / penalty + (2 * capped - by_group) @ some + damping * np.abs(by_point))
            by_group += _OVERSHOOT * (some @ aim - capped)
            by_point += _OVERSHOOT * (aim - np.maximum(by_point, 0))
        weights, surplus = np.maximum(by_point, 0), np.maximum(-by_point, 0) * (penalty * damping)
        shares[rows], loads = np.maximum(by_group - 1, 0) * penalty, matrix @ weights
        if least_load:
            heavy = loads > _HEAVY
            trimmed = weights / (matrix[heavy] * loads[heavy, None]).max(axis=0, initial=_HEAVY)
            best = max(best, trimmed, key=np.sum)
    return best, shares


def pieces_needed(members: Flags, weights: Floats) -> float:
    """The whole weight over that of the heaviest group, counted in whole numbers. Weights are 0 or more."""
    whole = np.floor(weights / max(float(weights.max()), 1) * _UNITS).astype(np.float32)
    return float(whole.sum()) / max(float((members.astype(np.float32) @ whole).max()), 1)
