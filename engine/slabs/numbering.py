"""The pieces' numbers: from the bottom up, or as a kept plan gave them."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count

import numpy as np

from ..geometry.parts import Floats
from .pieces import Piece
from .plan import SlabPlan

# Of a piece's size: one whose middle has moved farther is a new piece.
_MOVED = 0.35

# Pieces whose middles are this near in height are of one storey.
_STOREY_MM = 60.0


def nearest_pieces(plan: SlabPlan, middles: Sequence[Floats]) -> list[int]:
    """For the middle of each body, the number of the planned piece with the nearest body."""
    numbers = np.concatenate([np.full(len(some), number) for number, some in plan.pieces.items()])
    planned = np.concatenate(list(plan.pieces.values()))
    return [int(numbers[np.linalg.norm(planned - middle, axis=1).argmin()]) for middle in middles]


def numbers_for(pieces: Sequence[Piece], plan: SlabPlan, first: int) -> dict[int, Piece]:
    """The pieces by number. Each takes that of the nearest kept piece, if it is near and still free."""
    middles = np.array([np.mean([body.middle for body in piece.bodies], axis=0) for piece in pieces])
    found: dict[int, Piece] = {}
    kept = plan.numbers
    offers = [
        (float(np.linalg.norm(middle - some.mean(axis=0))), number, index)
        for number, some in kept.items()
        for index, middle in enumerate(middles)
    ]
    for apart, number, index in sorted(offers):
        piece = pieces[index]
        if apart <= _MOVED * piece.surface.size and number not in found and piece not in found.values():
            found[number] = piece
    x, y, z = (middles @ plan.placement[:3, :3].T).T
    storeys = np.round((z - z.min()) / _STOREY_MM)
    fresh = [
        pieces[index] for index in np.lexsort((y, x.round(), storeys)) if pieces[index] not in found.values()
    ]
    found.update(zip(count(max(first, max(kept, default=0) + 1)), fresh))
    return dict(sorted(found.items()))
