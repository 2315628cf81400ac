"""Sets of points as bits. An array of n groups is (words, n); point i is bit i % 64 of word i // 64."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ...geometry.parts import Flags, Indices

Groups = NDArray[np.uint64]


def packed(flags: Flags) -> Groups:
    """Flags (groups, points) as groups."""
    padded = np.zeros((len(flags), -(-flags.shape[1] // 64) * 64), dtype=bool)
    padded[:, : flags.shape[1]] = flags
    return np.packbits(padded, axis=1, bitorder="little").view(np.uint64).T.copy()


def unpacked(groups: Groups, count: int) -> Flags:
    """Groups of `count` points as flags (groups, points)."""
    rows = np.ascontiguousarray(groups.T).view(np.uint8)
    return np.unpackbits(rows, axis=1, count=count, bitorder="little").view(bool)


def lie_in(groups: Groups, others: Groups) -> Flags:
    """Whether each group is part or all of the other in its place."""
    return np.asarray(np.bitwise_or.reduce(groups & ~others, axis=0) == 0)


def unlike_neighbours(groups: Groups) -> Indices:
    """The groups that lie neither in the one before nor, being smaller, in the one after."""
    in_last, in_next = lie_in(groups[:, 1:], groups[:, :-1]), lie_in(groups[:, :-1], groups[:, 1:])
    return np.flatnonzero(~(np.append(False, in_last) | np.append(in_next & ~in_last, False)))


def largest(groups: Groups, count: int) -> Indices:
    """The groups that are left without repeats, and without those that another has with one point more.

    A hash finds the likely pairs, and the bits decide: each group that is left out lies in one that is kept.
    """
    keys = np.random.default_rng(0).integers(2**56, size=(count // 8 + 8, 8))
    table = keys @ np.unpackbits(np.arange(256, dtype=np.uint8)[None], axis=0, bitorder="little")
    places = np.ascontiguousarray(groups.T).view(np.uint8).T[: -(-count // 8)]
    hashes = np.sum([row.take(place) for row, place in zip(table, places, strict=False)], axis=0)
    kept = np.argsort(hashes)
    kept = kept[unlike_neighbours(groups.take(kept, axis=1))]
    groups, hashes = groups.take(kept, axis=1), hashes[kept]
    group, point = np.divmod(np.flatnonzero(unpacked(groups, count)), count)
    less = hashes[group] - keys.ravel()[point]
    slots = np.full(1 << 19, -1, dtype=np.int32)
    slots[hashes & (len(slots) - 1)] = np.arange(len(hashes))
    smaller = slots[less & (len(slots) - 1)]
    found = np.flatnonzero((hashes[smaller] == less) & (smaller >= 0))
    group, smaller = group[found], smaller[found]
    small, large = groups.take(smaller, axis=1), groups.take(group, axis=1)
    return np.delete(kept, smaller[lie_in(small, large) & ~lie_in(large, small)])
