"""Bounds on the longest of the shortest paths in a triangulated polygon without holes."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..basics.tolerances import ROUNDING
from .parts import Floats, Indices, as_complex
from .shortest_paths import PathTree, shortest_path_tree
from .triangulation import Triangulation

Brackets = Iterator[tuple[float, float]]  # lower and upper bounds on the diameter

_PAIR_TABLE = 1500  # corners up to which a table of all pairs is cheaper than more trees


def centre(mesh: Triangulation) -> tuple[float, PathTree]:
    """The length of a long path, and the tree from its middle."""
    first = _tree_from_corner(mesh, int(mesh.triangles[0, 0]))
    tree = _tree_from_corner(mesh, int(first.distance.argmax()))
    path = tree.path(int(tree.distance.argmax()))
    along = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(path, axis=0).T))])
    middle = np.array([np.interp(along[-1] / 2, along, axis) for axis in path.T])
    return float(along[-1]), shortest_path_tree(mesh, middle, mesh.locate(middle))


def brackets_without_holes(
    mesh: Triangulation, longest: float, tree: PathTree, limit: float, extra: Floats | None = None
) -> Brackets:
    """Ever closer bounds on the longest path, whose ends are convex corners.

    Each tree bounds all pairs by the detour over its source. `longest` and `tree` are from `centre`. A path
    that ends at a point is longer by that point's `extra`.
    """
    extra = np.zeros(len(mesh.points)) if extra is None else extra
    corners, upper = np.union1d(_convex_corners(mesh), np.flatnonzero(extra)), np.array(np.inf)
    central = distance = tree.distance[:-1] + extra
    pairs: Floats | None = None
    while True:
        if pairs is None and len(corners) <= _PAIR_TABLE:
            pairs = np.add.outer(central[corners], central[corners])
        if pairs is None:
            upper = np.minimum(upper, distance[corners] + distance[corners].max())
        else:
            np.minimum(pairs, np.add.outer(distance[corners], distance[corners]), out=pairs)
            np.fill_diagonal(pairs, 2 * extra[corners])
            upper = pairs.max(axis=1, initial=0)
        open_ = upper > max(longest * (1 + ROUNDING), limit)
        if not open_.any():
            yield longest, max(longest, limit)
            return
        yield longest, float(upper.max())
        corner = int(corners[upper.argmax()])
        distance = _tree_from_corner(mesh, corner).distance[:-1] + extra
        longest = max(longest, float(distance.max() + extra[corner]))
        open_[upper.argmax()] = False
        corners, upper = corners[open_], upper[open_]
        pairs = None if pairs is None else pairs[np.ix_(open_, open_)]


def _tree_from_corner(mesh: Triangulation, corner: int) -> PathTree:
    """The source is nudged into a triangle, so that no funnel starts with an edge of no length."""
    around = np.flatnonzero((mesh.triangles == corner).any(axis=1))
    start = int(around[mesh.areas[around].argmax()])
    inward = mesh.points[mesh.triangles[start]].mean(axis=0) - mesh.points[corner]
    return shortest_path_tree(mesh, mesh.points[corner] + inward * ROUNDING, start)


def _convex_corners(mesh: Triangulation) -> Indices:
    corners = as_complex(mesh.points[mesh.triangles])
    angles = np.abs(np.angle((corners[:, [2, 0, 1]] - corners) / (corners[:, [1, 2, 0]] - corners)))
    return np.flatnonzero(np.bincount(mesh.triangles.ravel(), angles.ravel()) < np.pi * (1 - ROUNDING))
