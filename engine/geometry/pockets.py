"""Trims the small pockets off a ragged polygon. No shortest path between other points enters one."""

from __future__ import annotations

import numpy as np

from .parts import Floats, as_complex
from .triangulation import Triangulation

_MOST_ROUNDS = 200  # A pocket that is a longer row of triangles is trimmed only in part.


def trimmed(mesh: Triangulation, depth: float, kept: int) -> tuple[Triangulation, Floats]:
    """The mesh without pockets up to `depth` deep, but with the triangle `kept`, and a length for each point.

    Every corner that is gone lies, along paths, within that length of one of the points.
    """
    points, neighbours = as_complex(mesh.points), mesh.neighbours.copy()
    extra, alive = np.zeros(len(points)), np.ones(len(neighbours), dtype=bool)
    waiting = np.arange(len(neighbours))
    for _ in range(_MOST_ROUNDS):
        ears = waiting[((neighbours[waiting] >= 0).sum(axis=1) == 1) & (waiting != kept)]
        base = neighbours[ears].argmax(axis=1)
        # Each of these is by ear: the two ends (2, n) of its base, its tip, and the triangle beyond its base.
        ends, tip = mesh.triangles[ears, [base, base - 2]], mesh.triangles[ears, base - 1]
        beyond, lengths = neighbours[ears, base], np.abs(points[ends] - points[tip]) + extra[tip]
        short = lengths.min(axis=0) <= depth
        if not short.any():
            break
        nearer = np.where(lengths[0] <= lengths[1], *ends)
        np.maximum.at(extra, nearer[short], lengths.min(axis=0)[short])
        ears, beyond = ears[short], beyond[short]
        alive[ears] = False
        neighbours[beyond, (neighbours[beyond] == ears[:, None]).argmax(axis=1)] = -1
        waiting = np.unique(beyond)
    used, index = np.unique(mesh.triangles[alive], return_inverse=True)
    return Triangulation.of(mesh.points[used], index.reshape(-1, 3)), extra[used]
