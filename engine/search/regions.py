"""Large jobs. A lattice is hard to beat far from the outline, so only its wasteful parts are searched."""

from __future__ import annotations

import heapq
from dataclasses import replace

import numpy as np
import shapely
from shapely import Polygon

from ..basics.steps import Pauses
from ..geometry.noding import merged, noded
from ..geometry.parts import Floats, shared_lengths
from .context import Context
from .descent import descend
from .lower_bounds import size_lower_bound
from .standing import Standing

WHOLE = 70  # a job of up to this many pieces is searched whole
_REGION = 20  # pieces
_SPREAD = 0.25  # the waste, in pieces, that makes up for lying one piece farther from a region's start
_SEARCHED = 0.3  # the share of a piece's waste that still counts once it has been searched


def regroup(standing: Standing, enough: int, context: Context) -> Pauses[None]:
    """Search regions of neighbouring pieces one by one, those with the emptiest pieces first."""
    rounds = min(context.effort.regions, context.effort.rounds * len(standing.best.pieces) // (2 * _REGION))
    local = replace(
        context,
        effort=replace(context.effort, rounds=min(context.effort.rounds, 2), steps=context.effort.steps // 2),
    )
    searched: dict[Polygon, float] = {}
    for round_ in range(rounds):
        pieces = standing.best.pieces
        waste = 1 - shapely.area(pieces) / context.bound.largest_area
        chosen = _region(pieces, waste * [searched.get(piece, 1) for piece in pieces])
        inside = [pieces[index] for index in chosen]
        if (shape := merged(inside)) is not None:
            start = yield from context.rated(inside, even=True)
            region = Standing(shape, start, size_lower_bound(shape, context.bound), ceiling=len(inside))
            for _ in descend(region, region.lower, local) if len(inside) > region.lower else ():
                standing.done = (round_ + region.done) / rounds
                yield
            if region.best.pieces is not inside:
                inside = region.best.pieces
                others = [piece for index, piece in enumerate(pieces) if index not in chosen]
                standing.offer((yield from context.rated(noded(inside + others, range(len(inside))))))
        searched.update({piece: searched.get(piece, 1) * _SEARCHED for piece in inside})
        if standing.best.cost <= enough:
            return
        yield


def _region(pieces: list[Polygon], waste: Floats) -> list[int]:
    """Connected pieces with much waste, around the one that has most together with its neighbours."""
    neighbours: list[list[int]] = [[] for _ in pieces]
    for first, second in shared_lengths(pieces):
        neighbours[first].append(second)
        neighbours[second].append(first)
    start = int(np.argmax([2 * own + waste[near].sum() for own, near in zip(waste, neighbours, strict=True)]))
    waiting = [(0.0, 0, start)]
    chosen: list[int] = []
    while waiting and len(chosen) < _REGION:
        _, distance, piece = heapq.heappop(waiting)
        if piece not in chosen:
            chosen.append(piece)
            for other in neighbours[piece]:
                heapq.heappush(waiting, (_SPREAD * (distance + 1) - waste[other], distance + 1, other))
    return chosen
