"""The search for the best turn."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from .parts import Floats

FIRST_ANGLES = 240
_ZOOM = 16
_KEPT_ANGLES = (8, 2, 1, 1, 1, 1, 1, 1, 1)  # in each zoom; after the last the angle is known to 1e-12


def least_cost(
    cost: Callable[[Floats], Floats],
    slope: float = 0.0,
    limit: float | None = None,
    floor: Callable[[Floats], Floats] = np.zeros_like,
) -> tuple[float, float]:
    """The least cost and its angle: angles all round are sampled, and the best ones refined.

    With a limit, that ends once it is clear which side of it the least cost is on. For this the
    cost must change by at most `slope` for each radian. `floor` is quicker than `cost`, and never more.
    """
    step = 2 * np.pi / FIRST_ANGLES
    angles = np.arange(FIRST_ANGLES) * step
    for most in (*_KEPT_ANGLES, 0):
        ceiling = np.inf if limit is None else limit + slope * step / 2
        costs = np.full(len(angles), np.inf)
        if (hopeful := floor(angles) <= ceiling).any():
            costs[hopeful] = cost(angles[hopeful])
        if not most or (limit is not None and not limit < costs.min() <= ceiling):
            break
        around = np.concatenate([costs[-1:], costs, costs[:1]])
        dips = np.flatnonzero(costs <= np.minimum(np.minimum(around[:-2], around[2:]), ceiling))
        kept = dips[np.argsort(costs[dips], kind="stable")[:most]]
        step /= _ZOOM
        angles = (angles[kept, None] + np.arange(-_ZOOM, _ZOOM + 1) * step).ravel()
    return float(costs.min()), float(angles[costs.argmin()])


def best_angle(cost: Callable[[Floats], Floats]) -> float:
    """The angle of least cost."""
    return least_cost(cost)[1]
