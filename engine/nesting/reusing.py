"""Finds the beds of an earlier layout that can stay as they are, so that their files do not change."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..basics.steps import Pauses
from .layout import FilledBed, Layout, by_bed

# Of a piece's size. One whose bounds differ by less than the first is the same but for rounding. One that
# differs by less than the second may be the same piece after a small change, and is tried at its old spot.
_SAME, _SIMILAR = 1e-4, 0.1


def earlier_beds(pieces: Sequence[BaseGeometry], earlier: Layout) -> Pauses[dict[int, FilledBed]]:
    """By number, the earlier beds whose pieces are all still there. Whether they hold is not checked."""
    if len(earlier.boxes) == len(earlier.spots):
        now = yield from _matched(pieces, earlier)
    else:  # A layout without boxes knows its pieces only by their order.
        now = dict(enumerate(range(len(pieces)))) if len(pieces) == len(earlier.spots) else {}
    return {
        number: FilledBed({now[index]: earlier.spots[index] for index in own}, earlier.stock_on(number))
        for number, own in by_bed(earlier.spots).items()
        if number >= 1
        and all(
            index in now and np.isfinite([earlier.spots[index].angle, *earlier.spots[index].shift]).all()
            for index in own
        )
    }


def _matched(pieces: Sequence[BaseGeometry], earlier: Layout) -> Pauses[dict[int, int]]:
    """For the index of an earlier piece, that of the piece that it is now."""
    old, new = np.reshape(earlier.boxes, (-1, 4)), shapely.bounds(pieces)
    sizes, both = (new[:, 2:] - new[:, :2]).max(axis=1), min(len(old), len(new))
    same = np.flatnonzero(np.abs(old[:both] - new[:both]).max(axis=1) < _SAME * sizes[:both])
    now, free = dict(zip(same.tolist(), same.tolist(), strict=True)), np.delete(np.arange(len(old)), same)
    for tolerance in (_SAME, _SIMILAR):
        for piece in sorted(set(range(len(new))).difference(now.values())):
            gaps = np.abs(old[free] - new[piece]).max(axis=1)
            if gaps.min(initial=np.inf) < tolerance * sizes[piece]:
                now[int(free[gaps.argmin()])], free = piece, np.delete(free, gaps.argmin())
            yield
    return now
