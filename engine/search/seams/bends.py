"""Takes bends out of seams where they can do without."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .mover import Mover
from .network import Chain
from .wedges import wedge_at

_BEND = 0.6  # the crowding that it is worth to have one bend fewer


def drop_bends(mover: Mover, by_moving: bool) -> Iterator[None]:
    """Drop each bend that is not worth having. With `by_moving`, a node beside it may move for that."""
    for seam in mover.network.seams:
        for place in range(len(seam.nodes) - 2, 0, -1):
            before, bend, after = seam.nodes[place - 1 : place + 2]
            if before == after or mover.fixed[bend]:
                continue
            direct = _cost(mover, before, [after], bend) + _wedge(mover, before, after, bend)
            if np.isfinite(direct) and direct <= _cost(mover, bend, [before, after], bend) + _BEND:
                del seam.nodes[place]
                mover.segments = mover.network.segments()
            elif by_moving:
                # An end moves rather than an inner node: that takes back a tongue along the outline.
                pair = mover.rng.permutation([before, after]).tolist()
                _drop_by_moving(mover, seam, place, *sorted(pair, key=mover.network.is_end, reverse=True))
            yield


def _drop_by_moving(mover: Mover, seam: Chain, place: int, node: int, other: int) -> None:
    """Drop the bend between two nodes if the first then has a place that is about as good."""
    network, bend, segments = mover.network, seam.nodes[place], mover.segments
    if mover.fixed[node]:
        return
    rest = abs(network.points[bend] - network.points[other])
    now = (
        mover.choose(node).staying_cost
        + rest
        + mover.crowding_cost * (_cost(mover, bend, [other], bend) + _BEND)
    )
    del seam.nodes[place]
    mover.segments = network.segments()
    if (choice := mover.choose(node)).cost < now:
        mover.take(choice)
    else:
        seam.nodes.insert(place, bend)
        mover.segments = segments


def _cost(mover: Mover, node: int, anchors: list[int], bend: int) -> float:
    """The crowding and wedges of segments from a node to some anchors, in place of those at the bend."""
    others = mover.segments[(mover.segments[:, :2] != bend).all(axis=1)]
    crowding = mover.crowding(others, node, mover.network.points[[node]], np.array(anchors))[0]
    return float(crowding + sum(_wedge(mover, anchor, node, bend) for anchor in anchors))


def _wedge(mover: Mover, node: int, towards: int, bend: int) -> float:
    network, others = mover.network, mover.segments[(mover.segments[:, :2] != bend).all(axis=1)]
    return float(wedge_at(network, others, node, network.points[[towards]], mover.clearance)[0])
