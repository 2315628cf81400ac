"""Finds the areas that lie close together, in short steps however many there are."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely import Polygon

from ..basics.steps import Pauses
from ..basics.tolerances import WORKING_FIT
from ..bounds import Bound
from ..geometry.graph import components
from ..geometry.parts import Floats, Geometries, Indices

_BATCH = 200  # areas in one step


def batches(count: int) -> Iterator[slice]:
    """Slices of a list that each take a short time."""
    return (slice(first, first + _BATCH) for first in range(0, count, _BATCH))


def as_array(areas: Sequence[Polygon]) -> Geometries:
    """An array of geometries, even if there are none."""
    return np.array(areas, dtype=object)


def close_pairs(areas: Geometries, distance: float) -> Pauses[tuple[Indices, Floats]]:
    """The pairs (2, n) of areas at most `distance` apart, each pair once, and their gaps."""
    tree, pairs, gaps = shapely.STRtree(areas), [np.zeros((2, 0), dtype=int)], [np.zeros(0)]
    boxes = shapely.box(*(shapely.bounds(areas).reshape(-1, 4) + distance * np.array([-1, -1, 1, 1])).T)
    for batch in batches(len(areas)):
        near = tree.query(boxes[batch]) + np.array([[batch.start], [0]])
        near = near[:, near[0] < near[1]]
        for some in batches(near.shape[1]):
            gap = shapely.distance(*areas[near[:, some]])
            pairs.append(near[:, some][:, gap <= distance])
            gaps.append(gap[gap <= distance])
            yield
    return np.concatenate(pairs, axis=1), np.concatenate(gaps)


def clusters(count: int, pairs: Indices) -> list[Indices]:
    """The groups into which some pairs (2, n) join `count` areas."""
    root = components(count, *pairs)
    order = np.argsort(root, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(root[order])) + 1) if count else []


def fits(area: Polygon, bound: Bound) -> bool:
    """Whether one piece can hold the area and all that it encloses."""
    return bool(bound.plainly_holds([area])[0]) or bound.fits(Polygon(area.exterior), WORKING_FIT)
