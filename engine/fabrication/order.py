"""How pieces relate: their reading order, their neighbours, and colours that tell them apart."""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import shapely
from shapely import Polygon

from .seams import Seam, find_seams, seam_gap


def reading_order(pieces: Sequence[Polygon]) -> list[int]:
    """The pieces' indices in rows from the top, each row from the left.

    >>> reading_order([shapely.box(1, 0, 2, 1), shapely.box(0, 0, 1, 1), shapely.box(0, 1, 2, 2)])
    [2, 1, 0]
    """
    x, y = shapely.get_coordinates(shapely.centroid(pieces)).T
    bounds = shapely.bounds(pieces)
    # A row takes the pieces whose middles are within half a usual piece of its mean height.
    row_height = float(np.median(bounds[:, 3] - bounds[:, 1])) / 2
    rows: list[list[int]] = []
    heights, total = y.tolist(), 0.0
    for index in np.argsort(-y, kind="stable").tolist():
        if not rows or total / len(rows[-1]) - heights[index] > row_height:
            rows.append([])
            total = 0.0
        rows[-1].append(index)
        total += heights[index]
    # Pieces one above another tie, and stay top first.
    column = np.round((x - x[0]) / seam_gap(pieces)).tolist()
    return [index for row in rows for index in sorted(row, key=column.__getitem__)]


def neighbours(pieces: Sequence[Polygon]) -> list[tuple[int, ...]]:
    """For each piece of a partition, the indices of those it shares a seam with."""
    return neighbours_across(find_seams(pieces), len(pieces))


def neighbours_across(seams: Iterable[Seam], count: int) -> list[tuple[int, ...]]:
    """For each of `count` pieces, the indices of those across its seams."""
    found: list[set[int]] = [set() for _ in range(count)]
    for seam in seams:
        found[seam.left].add(seam.right)
        found[seam.right].add(seam.left)
    return [tuple(sorted(others)) for others in found]


def joining_order(joined: Mapping[int, Sequence[int]]) -> tuple[int, ...]:
    """The parts' numbers, so that each is `joined` to an earlier one where it can be, the lowest first.

    Joints that go right through close from above, so no part is ever in another's way.

    >>> joining_order({1: [3], 2: [3], 3: [1, 2]})
    (1, 3, 2)
    """
    order: dict[int, None] = {}
    for start in sorted(joined):
        waiting = [start]
        while waiting:
            if (number := heapq.heappop(waiting)) not in order:
                order[number] = None
                for other in joined[number]:
                    heapq.heappush(waiting, other)
    return tuple(order)


def colouring(neighbours: Sequence[Sequence[int]]) -> list[int]:
    """A colour from 0 to 5 for each piece, unlike those of its neighbours.

    A map always has a piece with at most five neighbours. Taking such pieces away one by one
    and colouring in the reverse order therefore never needs a seventh colour.
    """
    remaining = {piece: len(others) for piece, others in enumerate(neighbours)}
    queue = sorted((count, piece) for piece, count in remaining.items())
    taken_away = []
    while queue:
        _, piece = heapq.heappop(queue)
        if remaining.pop(piece, None) is None:
            continue
        taken_away.append(piece)
        for other in neighbours[piece]:
            if other in remaining:
                remaining[other] -= 1
                heapq.heappush(queue, (remaining[other], other))

    colours = [-1] * len(neighbours)
    for piece in reversed(taken_away):
        used = {colours[other] for other in neighbours[piece]}
        colours[piece] = next(colour for colour in itertools.count() if colour not in used)
    return colours
