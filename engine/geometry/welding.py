"""Closing the cracks between faces and lines that were meant to meet."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
import shapely
from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from ..basics.steps import Pauses, finish
from .filling import fill_steps, joined, refuse_tangle
from .parts import Floats, Geometries, Indices, edges, number_points, polygons

_QUERIES = 20_000  # in one step


def covered(segments: Floats, tolerance: float) -> MultiPolygon:
    """The union of faces, given as their counterclockwise edges, without cracks narrower than `tolerance`.

    Edges between neighbours cancel, so the overlay sees little more than the outline.
    """
    return finish(covered_steps(segments, tolerance))


def covered_steps(segments: Floats, tolerance: float) -> Pauses[MultiPolygon]:
    """`covered` in short steps."""
    rim = uncancelled(segments)
    yield
    rim = (yield from _welded_steps(rim.reshape(-1, 2), tolerance)).reshape(-1, 2, 2)
    yield
    rim = yield from _split_at_corners(uncancelled(rim), tolerance)
    yield
    return (yield from fill_steps(uncancelled(rim)))


def fused(regions: Sequence[BaseGeometry], tolerance: float) -> MultiPolygon:
    """The union of valid regions, without cracks narrower than `tolerance` between them."""
    return finish(fused_steps(regions, tolerance))


def fused_steps(regions: Sequence[BaseGeometry], tolerance: float) -> Pauses[MultiPolygon]:
    """`fused` in short steps."""
    if len(regions) > 1:
        refuse_crossed_fills(regions)
        yield
    whole = joined(regions)
    yield
    if len(regions) == 1 or whole.is_empty:
        return whole
    return (yield from covered_steps(counterclockwise_edges(polygons(whole)), tolerance))


def refuse_crossed_fills(regions: Sequence[BaseGeometry]) -> None:
    """Raise if the regions' edges cross too often for them to be joined."""
    if islands := polygons(np.array(regions, dtype=object)):
        refuse_tangle(shapely.multilinestrings(shapely.get_rings(islands)))


def buried(regions: Sequence[BaseGeometry]) -> list[int]:
    """The indices of the regions that lie wholly inside another, and so add nothing to their union."""
    every = np.array(regions, dtype=object)
    return sorted(set(shapely.STRtree(every).query(every, predicate="contains_properly")[1].tolist()))


def counterclockwise_edges(faces: list[shapely.Polygon]) -> Floats:
    """Every edge of the faces, directed so that its face lies to the left."""
    starts, ends, _ = edges(shapely.orient_polygons(np.array(faces, dtype=object)))
    return np.stack([starts, ends], axis=1)


def uncancelled(segments: Floats) -> Floats:
    """What is left once each segment has cancelled one that runs the other way."""
    points, index = number_points(segments.reshape(-1, 2))
    return np.asarray(points[uncancelled_pairs(index.reshape(-1, 2))])


def uncancelled_pairs(pairs: Indices) -> Indices:
    """`uncancelled`, for segments given by the numbers of their ends."""
    start, end = pairs.astype(np.int64).T
    base = int(pairs.max(initial=0)) + 1
    keys, edge = np.unique(np.minimum(start, end) * base + np.maximum(start, end), return_inverse=True)
    net = np.bincount(edge, np.sign(end - start), len(keys)).astype(int)
    rising = np.column_stack(np.divmod(keys, base))
    return np.repeat(np.where(net[:, None] > 0, rising, rising[:, ::-1]), np.abs(net), axis=0)


def welded(points: Floats, tolerance: float) -> Floats:
    """The points, with those that nearly coincide moved onto one of them. None moves past `tolerance`."""
    return finish(_welded_steps(points, tolerance))


def _welded_steps(points: Floats, tolerance: float) -> Pauses[Floats]:
    distinct, index = number_points(points)
    pairs = yield from _near(distinct, distinct, shapely.points, tolerance)
    leader = list(range(len(distinct)))
    for first, second in pairs.T[pairs[0] < pairs[1]].tolist():
        if leader[first] == first and leader[second] == second:
            leader[second] = first
    return np.asarray(distinct[leader][index])


def _near(
    points: Floats, others: Floats, geometries: Callable[[Floats], Geometries], tolerance: float
) -> Pauses[Indices]:
    """The pairs (2, n) of a row of `others`, as made into `geometries`, and a point that is near it."""
    yield
    tree, pairs = shapely.STRtree(shapely.points(points)), [np.zeros((2, 0), dtype=int)]
    for first in range(0, len(others), _QUERIES):
        yield
        found = tree.query(geometries(others[first : first + _QUERIES]), "dwithin", tolerance)
        pairs.append(found + np.array([[first], [0]]))
    return np.concatenate(pairs, axis=1)


def _split_at_corners(segments: Floats, tolerance: float) -> Pauses[Floats]:
    """The segments, led through each corner that lies on them, as at a T-junction."""
    if not len(segments):
        return segments
    corners, _ = number_points(segments[:, 0])
    segment, corner = yield from _near(corners, segments, shapely.linestrings, tolerance)
    step = segments[segment, 1] - segments[segment, 0]
    along = ((corners[corner] - segments[segment, 0]) * step).sum(axis=1) / (step * step).sum(axis=1)
    inside, every = (along > 0) & (along < 1), np.arange(len(segments))
    owner = np.concatenate([every, segment[inside], every])
    order = np.argsort(np.concatenate([np.zeros(len(every)), along[inside], np.ones(len(every))]))
    order = order[np.argsort(owner[order], kind="stable")]
    stops = np.concatenate([segments[:, 0], corners[corner[inside]], segments[:, 1]])[order]
    return np.asarray(np.stack([stops[:-1], stops[1:]], axis=1)[np.diff(owner[order]) == 0])
