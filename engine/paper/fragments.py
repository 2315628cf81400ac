"""Sections 4 and 4.2: the free intervals of the closing paths, and their fragments."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from shapely import LineString

from ..geometry.parts import Floats, number_points
from .overlay import snapped


@dataclass(frozen=True, eq=False)
class Stretch:
    """A free interval or a fragment. The interior is on its left."""

    points: Floats
    trivial: bool
    """Whether it belongs to a trivial boundary piece."""


def free_intervals(paths: list[LineString], trivial: list[bool], tolerance: float) -> Iterator[Stretch]:
    """The maximal stretches of the closing paths that no other boundary piece touches."""
    coordinates, path = snapped(paths, tolerance)
    points, index = number_points(coordinates)
    walks = [
        walk[np.diff(walk, prepend=-1) != 0].tolist()
        for walk in np.split(index, np.flatnonzero(np.diff(path)) + 1)
    ]
    edges = {edge for walk in walks for edge in pairwise(walk)}
    visits = Counter(point for walk in walks for point in walk)
    for walk, is_trivial in zip(walks, trivial, strict=True):
        touched = [0, *(place for place in range(1, len(walk) - 1) if visits[walk[place]] > 1), len(walk) - 1]
        for start, end in pairwise(touched):
            # Where two paths run together, they do so in opposite directions.
            if start < end and (walk[start + 1], walk[start]) not in edges:
                yield Stretch(points[walk[start : end + 1]], is_trivial)


def fragments(interval: Stretch, delta: float, tolerance: float) -> Iterator[Stretch]:
    """The free interval, split after each length `delta`."""
    along = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(interval.points, axis=0).T))])
    cuts = np.concatenate([[0], np.arange(delta, along[-1] - tolerance, delta), along[-1:]])
    ends = np.column_stack([np.interp(cuts, along, axis) for axis in interval.points.T])
    after, before = np.searchsorted(along, cuts, "right"), np.searchsorted(along, cuts, "left")
    for index in range(len(cuts) - 1):
        inner = interval.points[after[index] : before[index + 1]]
        yield Stretch(np.vstack([ends[index], inner, ends[index + 1]]), interval.trivial)
