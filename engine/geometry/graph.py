"""Graphs held as arrays."""

from __future__ import annotations

import numpy as np

from .parts import Indices


def components(count: int, first: Indices, second: Indices) -> Indices:
    """For each of `count` nodes, the lowest node that the edges connect it to."""
    root = np.arange(count)
    while len(first):
        root[np.maximum(first, second)] = np.minimum(first, second)
        while not np.array_equal(jumped := root[root], root):
            root = jumped
        apart = root[first] != root[second]
        first, second = root[first[apart]], root[second[apart]]
    return root


def neighbour_table(count: int, first: Indices, second: Indices) -> Indices:
    """A row for each node with its neighbours. Short rows are filled up with the node itself."""
    source, target = np.concatenate([first, second]), np.concatenate([second, first])
    order = np.argsort(source, kind="stable")
    degree = np.bincount(source, minlength=count)
    place = np.arange(len(source)) - np.repeat(np.cumsum(degree) - degree, degree)
    table = np.repeat(np.arange(count)[:, None], degree.max(initial=1), axis=1)
    table[source[order], place] = target[order]
    return table
