"""Section 5: the Steiner triangulation by medians, its wall and its Hamiltonian cycle."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..geometry.parts import Floats, Indices
from ..geometry.triangulation import Triangulation
from .tour import tour


@dataclass(frozen=True, eq=False)
class Cycle:
    """The Steiner triangles in order. Each moves on along either the boundary or the wall.

    The two triangles on one edge of the boundary have the same apex, and count as one here.
    """

    points: Floats
    """The corners, then the centroids and the midpoints of diagonals."""
    boundary: Indices
    """The closed walk along the boundary."""
    wall: Indices
    """The closed walk round the wall, which passes each of its edges twice."""
    on_boundary: Indices
    """For each triangle, 1 if its edge is on the boundary and 0 if it is on the wall."""
    areas: Floats


def hamiltonian_cycle(mesh: Triangulation) -> Cycle:
    """The cycle of a triangulation whose dual graph is a tree."""
    walk, count = tour(mesh), len(mesh.triangles)
    corners = mesh.points[mesh.triangles]
    middles = (corners + corners[:, [1, 2, 0]]) / 2
    points = np.concatenate([mesh.points, corners.mean(axis=1), middles.reshape(-1, 2)])

    # A corner that the walk leaves across a diagonal has a sixth of its own triangle and a sixth of the next.
    triangle, following = walk.corners // 3, np.roll(walk.corners, -1)
    other_side = following - following % 3 + (following - 1) % 3
    middle = len(mesh.points) + count + np.minimum(walk.corners, other_side)
    made = np.column_stack([np.ones_like(walk.on_boundary), ~walk.on_boundary])
    sixths = np.column_stack([mesh.areas[triangle] * (1 + walk.on_boundary), mesh.areas[following // 3]])
    reached = np.column_stack([middle, len(mesh.points) + following // 3])[~walk.on_boundary].ravel()
    return Cycle(
        points,
        boundary=np.append(walk.ring, walk.ring[0]),
        wall=np.append(len(mesh.points) + triangle[0], reached),
        on_boundary=np.column_stack([walk.on_boundary, walk.on_boundary])[made].astype(np.int64),
        areas=np.maximum(sixths[made], 0) / 6,
    )
