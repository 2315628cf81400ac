"""Keeps a boolean's result watertight once it is stored as float32 and equal corners are merged."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import shapely
from shapely import Polygon

from ..basics.errors import PartitionError
from ..geometry.parts import Floats, Indices
from .booleans import from_manifold
from .tolerances import CORNER_GAP
from .triangles import TriMesh, close_pairs

if TYPE_CHECKING:
    from manifold3d import Manifold

# Simplifying costs as much as cutting, and only tidies: above this many triangles it is left out.
_MOST_SIMPLIFIED = 40_000

_MOST_ROUNDS = 24


def without_slivers(manifold: Manifold) -> TriMesh:
    """The mesh, less edges and fins that float32 could not hold."""
    if 0 < manifold.num_tri() <= _MOST_SIMPLIFIED:
        size = np.ptp(np.reshape(manifold.bounding_box(), (2, 3)), axis=0).max()
        gap = CORNER_GAP * float(size)
        simpler = manifold.simplify(gap)
        # Version 3 can take whole corners off a body whose faces coincide.
        if abs(simpler.volume() - manifold.volume()) <= gap * manifold.surface_area():
            manifold = simpler
    return from_manifold(manifold)


def storable(mesh: TriMesh, origin: Floats) -> TriMesh:
    """The mesh about `origin` in float32, with no two vertices together.

    Vertices that are too near each other move a hair towards their neighbours. That changes no
    connection, so the mesh stays closed, and it leaves no vertex outside the convex hull.
    """
    gap, vertices = CORNER_GAP * mesh.size, mesh.vertices - origin
    chance = np.random.default_rng(0)
    for attempt in range(_MOST_ROUNDS):
        vertices = vertices.astype(np.float32).astype(float)
        crowded = np.unique(close_pairs(vertices, gap))
        if not len(crowded):
            return replace(mesh, vertices=vertices)
        stride = gap * (2 + attempt) * chance.uniform(0.5, 1, (len(crowded), 1))
        if attempt < _MOST_ROUNDS // 2:
            vertices[crowded] += _towards_neighbours(vertices, mesh.triangles, crowded, stride)
        else:  # All their neighbours are near too, so they move towards any other vertex.
            away = vertices[chance.integers(len(vertices), size=len(crowded))] - vertices[crowded]
            vertices[crowded] += away * stride / np.maximum(np.linalg.norm(away, axis=1)[:, None], stride)
    raise PartitionError(
        "A piece has detail too fine to be stored as a mesh. Merge the model's vertices by distance."
    )


def _towards_neighbours(vertices: Floats, triangles: Indices, chosen: Indices, stride: Floats) -> Floats:
    """For each chosen vertex a move of length `stride` along its edges, or less if they are shorter."""
    place = np.full(len(vertices), -1)
    place[chosen] = np.arange(len(chosen))
    triangle, corner = np.nonzero(place[triangles] >= 0)
    start, end = triangles[triangle, corner], triangles[triangle, (corner + 1) % 3]
    edges = vertices[end] - vertices[start]
    lengths = np.linalg.norm(edges, axis=1, keepdims=True)
    # The longest edge is added once more, so that a vertex amid even neighbours moves too.
    steps = edges * np.minimum(1, stride[place[start]] / np.maximum(lengths, np.finfo(float).tiny))
    total, longest = np.zeros((len(chosen), 3)), np.zeros((len(chosen), 3))
    np.add.at(total, place[start], steps)
    rising = np.argsort(lengths[:, 0])
    longest[place[start[rising]]] = steps[rising]
    return np.asarray(0.75 * total / np.bincount(place[start])[:, None] + 0.25 * longest)


def within_hull(mesh: TriMesh, outline: Polygon) -> TriMesh:
    """The mesh with what sticks out of the outline's convex hull pressed back, so that it fits as that does.

    The outline is simplified, and may be smaller by the design's slack, so vertices move a hair at most.
    """
    hull = outline.convex_hull
    shapely.prepare(hull)
    x, y = mesh.vertices[:, 0], mesh.vertices[:, 1]
    # Most vertices of a heavy mesh lie in a circle that is quicker to ask about.
    (middle_x, middle_y), radius = hull.centroid.coords[0], hull.exterior.distance(hull.centroid)
    outside = np.flatnonzero(np.hypot(x - middle_x, y - middle_y) > radius)
    outside = outside[~shapely.intersects_xy(hull, x[outside], y[outside])]
    vertices = mesh.vertices.copy()
    nearest = shapely.shortest_line(hull, shapely.points(vertices[outside, :2]))
    vertices[outside, :2] = shapely.get_coordinates(nearest)[::2]
    return replace(mesh, vertices=vertices)
