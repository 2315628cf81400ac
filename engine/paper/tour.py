"""The order in which the corners of a triangulation's triangles appear round its boundary."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..geometry.parts import Flags, Indices
from ..geometry.triangulation import Triangulation


@dataclass(frozen=True, eq=False)
class Tour:
    """A walk round a triangulation whose dual graph is a tree, from its leftmost point."""

    corners: Indices
    """Corner k of triangle t is 3 t + k. So is the side that runs from that corner to the next."""
    on_boundary: Flags
    """Whether the walk leaves each corner along the boundary, or crosses that side."""
    numbered: Indices
    """The triangles, with their corners numbered along the boundary."""
    ring: Indices
    """The mesh's point for each of those numbers. A point at the end of a slit comes more than once."""


def tour(mesh: Triangulation) -> Tour:
    """The walk round a mesh without holes, found in linear time."""
    points, beyond = mesh.triangles.ravel(), mesh.neighbours.ravel()
    sides = np.arange(len(points))
    ahead = sides - sides % 3 + (sides + 1) % 3
    across = 3 * beyond + (mesh.triangles[beyond] == points[:, None]).argmax(axis=1)
    following = np.where(beyond < 0, ahead, across).tolist()
    arrivals = ahead[beyond < 0]
    order = [int(arrivals[points[arrivals].argmin()])]
    for _ in range(len(points) - 1):
        order.append(following[order[-1]])
    corners = np.array(order)
    on_boundary = beyond[corners] < 0
    numbers = np.empty_like(corners)
    numbers[corners] = np.cumsum(on_boundary) - on_boundary
    return Tour(corners, on_boundary, numbers.reshape(-1, 3), points[corners[on_boundary]])
