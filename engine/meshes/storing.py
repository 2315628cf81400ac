"""Keeps meshes and outlines sound once they are stored as float32 and equal corners are merged."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import shapely
from shapely import Polygon

from ..basics.errors import PartitionError
from ..basics.steps import Steps
from ..geometry.parts import Floats
from .booleans import from_manifold
from .tolerances import CORNER_GAP
from .triangles import TriMesh, close_pairs

if TYPE_CHECKING:
    from manifold3d import Manifold

# Simplifying costs as much as cutting, and only tidies: above this many triangles it is left out.
_MOST_SIMPLIFIED = 40_000

_MOST_ROUNDS = 24

# How far a pinched outline is swollen, in corner gaps. Swelling can bring two other parts of the
# outline together, so there are several tries, none a multiple of another.
_SWELLINGS = (0.0, 1.5, 3.7, 8.3, 19.0, 43.0)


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


def rounded(points: Floats) -> Floats:
    """The nearest numbers that float32 holds. Adding zero turns -0.0 into 0.0."""
    return points.astype(np.float32).astype(np.float64) + 0.0


def storable(mesh: TriMesh, origin: Floats) -> TriMesh:
    """The mesh about `origin` in float32, with no two vertices together."""
    return replace(mesh, vertices=kept_apart(mesh.vertices - origin, CORNER_GAP * mesh.size))


def kept_apart(vertices: Floats, gap: float) -> Floats:
    """The vertices in float32, with those that were within `gap` of another moved a few gaps away.

    Each moves level and towards another vertex. So a closed mesh stays closed when a slicer joins equal
    corners, lies on the bed as it did, and keeps within its convex hull as seen from above.
    """
    chance = np.random.default_rng(0)
    for attempt in range(_MOST_ROUNDS):
        vertices = rounded(vertices)
        crowded = np.unique(close_pairs(vertices, gap)[:, 1])
        if not len(crowded):
            return vertices
        stride = gap * (2 + attempt) * chance.uniform(1, 2, (len(crowded), 1))
        away = vertices[chance.integers(len(vertices), size=len(crowded)), :2] - vertices[crowded, :2]
        vertices[crowded, :2] += away * stride / np.maximum(np.linalg.norm(away, axis=1)[:, None], stride)
    raise PartitionError(
        "A piece has detail too fine to be stored as a mesh. Merge the model's vertices by distance."
    )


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


def storable_steps(polygon: Polygon, origin: Floats) -> Steps[Polygon]:
    """The polygon about `origin` in float32, with no two corners together and no rings touching.

    Rings that touch would give an edge with four faces. Swelling the polygon by a hair welds
    them, and staying inside its convex hull keeps it on its bed.
    """
    points = shapely.get_coordinates(polygon) - origin[:2]
    local, gap = shapely.set_coordinates(polygon, points), CORNER_GAP * 2 * np.abs(points).max(initial=0)
    for swelling in _SWELLINGS:
        swollen = local
        if swelling:
            swollen = local.buffer(swelling * gap, join_style="mitre", mitre_limit=2)
            yield 0.0
            swollen &= local.convex_hull
            yield 0.0
        plain = shapely.simplify(swollen, gap * max(1.0, swelling / 2), preserve_topology=False)
        yield 0.0
        stored = shapely.set_coordinates(plain, rounded(shapely.get_coordinates(plain)))
        if is_sound(stored, gap / 2):
            return stored
    # Only a piece that is thinner than a few corner gaps from end to end has nothing left by now.
    raise PartitionError(
        "A piece is too thin to be stored as a mesh. Remove hairline parts from the shape, "
        "or use the method with the fewest pieces."
    )


def is_sound(outline: shapely.Geometry, gap: float) -> bool:
    """Whether it is one valid polygon whose rings do not touch, and whose corners are over `gap` apart."""
    points = shapely.get_coordinates(outline)
    if not isinstance(outline, Polygon) or not len(points) or not outline.is_valid:
        return False
    holes = shapely.get_num_interior_rings(outline)
    # Each ring ends on its first corner.
    return len(close_pairs(points, gap)) == holes + 1 and (not holes or outline.boundary.is_simple)
