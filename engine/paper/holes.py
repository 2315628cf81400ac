"""Polygons with holes, made into ones that the paper covers by cuts along short diagonals."""

from __future__ import annotations

import numpy as np
import shapely
from shapely import Polygon

from ..geometry.parts import Indices, polygons
from ..geometry.triangulation import Triangulation
from .sweep import triangulated


def slit(polygon: Polygon) -> Triangulation:
    """The remark of section 5: a triangulation in which diagonals join each hole to the outside.

    The triangles on the two sides of such a slit are not neighbours.
    """
    mesh = triangulated(polygon)
    if not polygon.interiors:
        return mesh
    neighbours = np.full_like(mesh.neighbours, -1)
    for triangle, beyond in _join_triangles(mesh, may_touch=True)[0]:
        neighbours[triangle][mesh.neighbours[triangle] == beyond] = beyond
        neighbours[beyond][mesh.neighbours[beyond] == triangle] = triangle
    return Triangulation(mesh.points, mesh.triangles, neighbours)


def simple_parts(polygon: Polygon) -> list[Polygon]:
    """Simple polygons that tile the polygon."""
    if not polygon.interiors:
        return [polygon]
    mesh = triangulated(polygon)
    triangles, region = shapely.polygons(mesh.points[mesh.triangles]), _join_triangles(mesh, False)[1]
    order = np.argsort(region, kind="stable")
    groups = np.split(triangles[order], np.flatnonzero(np.diff(region[order])) + 1)
    return polygons([shapely.coverage_union_all(group) for group in groups])


def _join_triangles(mesh: Triangulation, may_touch: bool) -> tuple[list[tuple[int, int]], Indices]:
    """Join regions across diagonals, the longest first. Gives the pairs joined and each triangle's region.

    Regions that share a corner besides the ends of the diagonal would close round a hole.
    """
    triangle, side = np.nonzero(mesh.neighbours > np.arange(len(mesh.triangles))[:, None])
    steps = mesh.points[mesh.triangles[triangle, side]] - mesh.points[mesh.triangles[triangle, side - 2]]
    order = np.argsort(-np.hypot(*steps.T), kind="stable")
    region = list(range(len(mesh.triangles)))
    members, corners = [[index] for index in region], [set(three) for three in mesh.triangles.tolist()]
    joined = []
    for a, b in np.column_stack([triangle, mesh.neighbours[triangle, side]])[order].tolist():
        small, large = sorted((region[a], region[b]), key=lambda index: len(members[index]))
        if small != large and (may_touch or len(corners[small] & corners[large]) == 2):
            for member in members[small]:
                region[member] = large
            members[large] += members[small]
            corners[large] |= corners[small]
            members[small], corners[small] = [], set()
            joined.append((a, b))
    return joined, np.array(region)
