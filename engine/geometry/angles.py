"""The search for the best turn."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from .parts import Floats

FIRST_ANGLES = 240
_GLANCE = 10  # with a limit, every tenth of those is tried before the rest
_ZOOM = 16
_KEPT_ANGLES = (8, 2, 1, 1, 1, 1, 1, 1, 1)  # in each zoom; after the last the angle is known to 1e-12


def best_angle(cost: Callable[[Floats], Floats], slope: float = 0.0, limit: float | None = None) -> float:
    """The angle of least cost: angles all round are sampled, and the best ones refined.

    With a limit, that ends once it is clear which side of it the least cost is on. For this the
    cost must change by at most `slope` for each radian.
    """
    step = 2 * np.pi / FIRST_ANGLES
    angles = np.arange(FIRST_ANGLES) * step
    if limit is not None and (costs := cost(angles[::_GLANCE])).min() <= limit:
        return float(angles[_GLANCE * costs.argmin()])
    costs = cost(angles)
    for most in _KEPT_ANGLES:
        if limit is not None and not limit < costs.min() <= limit + slope * step / 2:
            break
        around = np.concatenate([costs[-1:], costs, costs[:1]])
        dips = np.flatnonzero(costs <= np.minimum(around[:-2], around[2:]))
        kept = dips[np.argsort(costs[dips], kind="stable")[:most]]
        step /= _ZOOM
        angles = (angles[kept, None] + np.arange(-_ZOOM, _ZOOM + 1) * step).ravel()
        costs = cost(angles)
    return float(angles[costs.argmin()])
