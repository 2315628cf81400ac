"""An outline extruded with a bevel that never passes through itself, however tight the corners are."""

from __future__ import annotations

from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..geometry.parts import Floats, polygons
from ..meshes.booleans import cap, rim_of, walls
from ..meshes.triangles import TriMesh

# In bevel widths: how far a sharp corner may stick out before it is blunted.
_MITRE_LIMIT = 6.0


def bevelled(region: BaseGeometry, profile: Floats) -> TriMesh:
    """The body whose side follows `profile`: from the bottom up, rows of height and distance outwards.

    >>> round(bevelled(shapely.box(0, 0, 4, 4), np.array([[0, 1], [2, 1], [3, 0]])).volume, 2)
    97.33
    """
    outlines = _grown(region, profile[:, 1])
    rings = [outlines[distance] for distance in profile[:, 1].tolist()]
    corners = [np.concatenate(level) for level in rings]
    starts = np.cumsum([0, *map(len, corners)])
    numbers = [np.arange(start, stop) for start, stop in pairwise(starts)]
    faces = [numbers[0][cap(rings[0])][:, ::-1], numbers[-1][cap(rings[-1])]]
    for lower, upper in pairwise(range(len(profile))):
        if profile[lower, 1] == profile[upper, 1]:
            faces.append(walls(starts[lower] + rim_of(rings[lower]), len(corners[lower])))
            continue
        widens = profile[upper, 1] > profile[lower, 1]
        wide, narrow = (upper, lower) if widens else (lower, upper)
        # The slope is the plane band between the two outlines, with each at its own height.
        band = cap([*rings[wide], *(ring[::-1] for ring in rings[narrow][::-1])])
        faces.append(np.append(numbers[wide], numbers[narrow][::-1])[band][:, :: -1 if widens else 1])
    vertices = np.column_stack([np.concatenate(corners), profile[:, 0].repeat(np.diff(starts))])
    triangles = np.concatenate(faces)
    return TriMesh(vertices, triangles, np.zeros(len(triangles), dtype=int))


def _grown(region: BaseGeometry, distances: Floats) -> dict[float, list[Floats]]:
    """The rings at each distance. Each is grown from the one before, so that it surely lies round it."""
    found, reached = {}, 0.0
    for distance in np.unique(distances).tolist():
        if distance != reached:
            region = region.buffer(distance - reached, join_style="mitre", mitre_limit=_MITRE_LIMIT)
        rings = shapely.get_rings(shapely.orient_polygons(polygons(region)))
        found[distance], reached = [shapely.get_coordinates(ring)[:-1] for ring in rings], distance
    return found
