"""The proofs that take a search: which of them are tried, and for how long."""

from __future__ import annotations

import numpy as np
from shapely import Polygon

from ...basics.steps import Pauses
from ...bounds import Bound
from .apart import points_apart
from .holders import BoxHolder, holder_of
from .paths import Paths
from .samples import samples_of, without_small_holes
from .weighing import weighed_lower_bound

# In steps. A disk gets fewer rounds of weighing, since the rest of its search is quicker.
_BOX_ROUND, _DISK_ROUND, _SWAP = 600, 1000, 2
_MOST_ROUNDS = 8
_MOST_WEIGHED = 60  # pieces. In a larger job each has too few points
_WEIGHED_ALONE = 30  # pieces. Up to here, a brief search for points apart adds little to the weights
_BRIEF = 2000  # steps
_MOST_APART, _APART_A_PIECE, _APART_A_STEP = 900, 20, 0.1  # the points among which those apart are sought


def searched_lower_bound(
    shape: Polygon,
    bound: Bound,
    steps: int,
    rng: np.random.Generator,
    known: int = 1,
    reached: int = _MOST_WEIGHED,
) -> Pauses[int]:
    """A proved count, at least the `known` one. `reached`, the pieces of some cut, sizes the work."""
    if known >= reached:
        return known
    filled, holes = without_small_holes(shape, bound.reach)
    yield
    samples = yield from samples_of(filled, holes, bound.reach, rng)
    paths = Paths(filled, bound)
    yield
    holder, apart = holder_of(bound) if reached <= _MOST_WEIGHED else None, np.zeros(0, dtype=int)
    if holder is None or steps > _BRIEF or reached > _WEIGHED_ALONE:
        some = samples.spread(min(_APART_A_PIECE * reached + int(_APART_A_STEP * steps), _MOST_APART))
        together = yield from paths.may_share(samples[some])
        apart = some[(yield from points_apart(together, steps // _SWAP, rng))]
        known = max(known, len(apart))
    if holder is None or known >= reached:
        return known
    rounds = min(
        max(steps // (_BOX_ROUND if isinstance(holder, BoxHolder) else _DISK_ROUND), 1), _MOST_ROUNDS
    )
    return (yield from weighed_lower_bound(samples, paths, holder, apart, rounds, known, reached))
