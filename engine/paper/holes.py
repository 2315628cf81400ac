"""Polygons with holes, made into ones that the paper covers by cuts along short diagonals."""

from __future__ import annotations

import numpy as np
import shapely
from shapely import Polygon

from ..geometry.parts import Indices, polygons
from ..geometry.triangulation import Triangulation
from .triangles import side_lengths, triangulated


def slit(polygon: Polygon) -> Triangulation:
    """The remark of section 5: a triangulation in which diagonals join each hole to the outside.

    The triangles on the two sides of such a slit are not neighbours.
    """
    mesh = triangulated(polygon)
    if not polygon.interiors:
        return mesh
    neighbours = mesh.neighbours.copy()
    for triangle, beyond in _join_triangles(mesh, may_touch=True)[0]:
        neighbours[triangle][neighbours[triangle] == beyond] = -1
        neighbours[beyond][neighbours[beyond] == triangle] = -1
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
    """Join triangles across diagonals, the longest first: the pairs left apart, and the region of each.

    Unless they `may_touch`, regions that share a third corner stay apart: they would enclose a hole.
    """
    triangle, side = np.nonzero(mesh.neighbours > np.arange(len(mesh.triangles))[:, None])
    beyond = mesh.neighbours[triangle, side]
    order = np.argsort(-side_lengths(mesh)[triangle, side], kind="stable")
    region = list(range(len(mesh.triangles)))
    members = [[index] for index in region]
    corners = [] if may_touch else [set(three) for three in mesh.triangles.tolist()]
    apart = []
    for a, b in np.column_stack([triangle, beyond])[order].tolist():
        small, large = region[a], region[b]
        if len(members[small]) > len(members[large]):
            small, large = large, small
        if small != large and (may_touch or len(corners[small] & corners[large]) == 2):
            for member in members[small]:
                region[member] = large
            members[large] += members[small]
            if corners:
                corners[large] |= corners[small]
        else:
            apart.append((a, b))
    return apart, np.array(region)
