"""If points have weights and no piece can hold more than 1, the pieces number at least the whole weight."""

from __future__ import annotations

from math import ceil

import numpy as np

from ...basics.steps import Pauses
from ...geometry.parts import Flags, Indices
from .holders import Held, Holder
from .paths import Paths
from .samples import Samples
from .weights import heaviest, pieces_needed

_POINTS_A_PIECE, _GROWTH = 7, 0.15  # in the first round; each later round has this share more
_LEAST_POINTS, _MOST_POINTS = 48, 320
_LEAST_NEW = 0.25  # of the points in a round
_MOST_TRIPLES = 150_000  # of a point and two that may share its piece. The groups grow with these
_TURNS, _MOST_TURNS = 64, 360  # in half a circle; each round adds the first number
_NOTHING = 0.01  # a smaller weight or share
_COVERED = 1.02  # a point with less cover than this may be worth a weight
_FIRST_GAIN, _GAIN_DECAY = 0.2, 0.6  # the most that further rounds are likely to add, and how that falls


def weighed_lower_bound(
    samples: Samples, paths: Paths, holder: Holder, start: Indices, rounds: int, known: int, reached: int
) -> Pauses[int]:
    """The count that weights on points prove, or the `known` one if that is higher.

    The first round weighs the samples `start` and others spread between them. Each later round swaps the
    points without weight for those that the last one's cover misses most.
    It ends early at `reached`, the pieces of a known cut, or when the next whole number is too far off.
    """
    chosen, need, best = start, np.ones(len(samples.points)), 0.0
    for round_ in range(rounds):
        growth = 1 + _GROWTH * round_
        count = min(int(max(_POINTS_A_PIECE * reached, _LEAST_POINTS) * growth), _MOST_POINTS)
        new = samples.spread(max(count - len(chosen), int(_LEAST_NEW * count)), chosen, need)
        chosen = np.append(chosen, new)[:_MOST_POINTS]
        together = yield from paths.may_share(samples[chosen])
        together = _first_points(together, _MOST_TRIPLES * growth**2)
        chosen = chosen[: len(together)]
        points = samples.points[chosen]
        held = yield from holder.held(points, together, min(_TURNS * (round_ + 1), _MOST_TURNS))
        yield
        weights, shares = yield from heaviest(held.members)
        best = max(best, pieces_needed(held.members, weights))
        known = max(known, ceil(best))
        if known >= reached or round_ + 1 == rounds or best * (1 + _FIRST_GAIN * _GAIN_DECAY**round_) < known:
            break
        yield
        used = shares > _NOTHING
        covers = holder.covers(Held(held.members[used], held.poses[used]), points, samples.points)
        need = np.maximum(_COVERED - shares[used] @ covers, 0)
        chosen = chosen[weights >= min(_NOTHING, weights.max())]
    return known


def _first_points(together: Flags, most_triples: float) -> Flags:
    """The table for as many of the first points as have at most that many triples."""
    sharers = np.triu(np.cumsum(together, axis=1))  # of each point, among the first so many
    count = int((sharers**2).sum(axis=0).searchsorted(most_triples))
    return together[:count, :count]
