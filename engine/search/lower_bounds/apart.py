"""Points of which no two can share a piece. They need a piece each."""

from __future__ import annotations

import numpy as np

from ...basics.steps import Pauses
from ...geometry.parts import Flags, Indices

_DOUBLE_SWAPS = 0.01  # the share of steps that may give up two points for one, to leave a dead end
_STEPS_BETWEEN_PAUSES = 500


def points_apart(together: Flags, steps: int, rng: np.random.Generator) -> Pauses[Indices]:
    """A large set of points of which no two are together, by swapping one for one."""
    rows, chosen = together.astype(np.int16), np.zeros(len(together), dtype=bool)
    blockers, crowd = np.zeros(len(together), dtype=np.int16), together.sum(axis=1)
    last, best = crowd / crowd.max(), np.flatnonzero(chosen)
    for step, noise in enumerate(rng.random(steps).tolist()):
        # A free point first, or else one that a single point blocks; of those, one long unused.
        options = np.flatnonzero((blockers <= 1 + (noise < _DOUBLE_SWAPS)) & ~chosen)
        if not len(options):
            break
        free = options[blockers[options] == 0]
        options = free if len(free) else options
        point = options[(last[options] + noise * crowd[options]).argmin()]
        for other in np.flatnonzero(together[point] & chosen):
            chosen[other], last[other] = False, step
            blockers -= rows[other]
        chosen[point] = True
        blockers += rows[point]
        if np.count_nonzero(chosen) > len(best):
            best = np.flatnonzero(chosen)
        if (step + 1) % _STEPS_BETWEEN_PAUSES == 0:
            yield
    return best
