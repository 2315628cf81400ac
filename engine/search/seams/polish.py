"""Moves the nodes of the seam network on the exact outline.

Seams get short and keep clear of the outline and the zones, and the fullest pieces pass some of their
load on. That makes pieces fit which the coarse model only nearly did, and leaves slack for joints.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import shapely
from shapely import Polygon

from ...basics.steps import Pauses
from ...basics.tolerances import WORKING_FIT
from .bends import drop_bends
from .mover import SOFTEST, Mover
from .narrows import widen_narrows

_HARDEST, _HARDENING = 0.003, 0.7  # while a piece is too large, each sweep cuts the softness to this share
# In the first sweep, for a node that makes a piece too large. Where it is sure to have a place, each planned
# sweep adds as many: once the containers follow their pieces, that certainty is lost.
_TRIES = 2
_MAZE = 12  # segments for each piece: with more, zones leave no room to drop a bend by moving another
_PACE = 3  # sweeps over which progress is measured


def polished(mover: Mover, sweeps: int, rescues: int) -> Pauses[list[Polygon]]:
    """The pieces after some sweeps. Up to `rescues` more follow while that promises to make them fit."""
    network, best, excesses = mover.network, None, []
    fills, measured = np.zeros(network.count), np.full(network.count, None)
    tries = _TRIES * (1 + sweeps * mover.sizes.settled)
    for sweep in range(sweeps + rescues + bool(sweeps + rescues)):
        if (pieces := network.pieces()) is None:
            break
        mover.sizes.begin(network, pieces)
        for index in np.flatnonzero(~shapely.equals_exact(measured, pieces)).tolist():
            fills[index], measured[index] = (
                mover.sizes.measure(index, pieces[index], sweep >= sweeps),
                pieces[index],
            )
            yield
        excesses.append(excess := max(fills.max() - 1 - WORKING_FIT, 0))
        if excess <= min(excesses):
            best = pieces
        left = sweeps + rescues - sweep
        if not left or _stalled(excesses, left) or (sweep >= sweeps and not min(excesses)):
            break
        mover.softness = max(SOFTEST * _HARDENING**sweep, excess / 3, _HARDEST) if excess else SOFTEST
        mover.levels = 0 < sweep < sweeps  # A seam that clings to its level gives no room back in a rescue.
        if sweep > sweeps:
            mover.tighten(excess)
        else:
            is_winding = len(network.contour.zones) > 0 and len(mover.segments) < _MAZE * network.count
            yield from drop_bends(mover, by_moving=0 < sweep < sweeps and is_winding)
        # The first rescue works on the pieces that are too large, and later ones on their neighbours too.
        busy = fills > (1 + WORKING_FIT if sweep >= sweeps else -np.inf)
        sides = mover.segments[:, 2:]
        if sweep > sweeps:
            busy[sides[busy[sides].any(axis=1)]] = True
        nodes = np.unique(mover.segments[busy[sides].any(axis=1), :2])
        for node in mover.rng.permutation(nodes[~mover.fixed[nodes]]).tolist():
            yield from _move(mover, node, 1 if sweep else tries)
        if sweep == sweeps - 1:
            yield from widen_narrows(mover)
    return best or network.faces()


def _move(mover: Mover, node: int, tries: int) -> Iterator[None]:
    """Move a node, and again while that leaves a piece too large."""
    for _ in range(tries):
        mover.take(choice := mover.choose(node))
        yield
        if choice.fills.max() <= 1 or (choice.place == choice.move.stay and not mover.sizes.settled):
            return


def _stalled(excesses: list[float], left: int) -> bool:
    """Whether the sweeps that are left are too few to make all pieces fit, at their recent pace."""
    return len(excesses) > _PACE + 1 and (min(excesses[:-_PACE]) - min(excesses)) * left < 2 * min(excesses)
