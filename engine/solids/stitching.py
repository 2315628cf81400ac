"""Joins triangles that were meant to meet: unmerged vertices, narrow cracks and T-junctions."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely

from ..geometry.graph import components
from ..geometry.parts import Indices
from ..meshes.mesh import distinct_vertices
from ..meshes.triangles import TriMesh, close_pairs
from .edges import Edges

# Two unit directions, square to each other and to none that a modeller would draw along.
_ASKEW = np.array([[0.8, 0.36, 0.48], [-0.6, 0.48, 0.64]]).T


def stitched(mesh: TriMesh, weld: float, gap: float) -> tuple[TriMesh, Edges]:
    """The mesh with its open edges joined where they lie together. Closed parts stay apart."""
    mesh = _proper(mesh)
    edges = Edges.of(mesh)
    # A triangle is split along one side at a time, so T-junctions take up to three turns.
    remedies = [(_merged, 0.0), (_merged, weld), (_drawn_together, gap), *[(_split_at_junctions, weld)] * 3]
    for remedy, distance in remedies:
        if not (edges.uses == 1).any():
            break
        if (changed := remedy(mesh, edges, distance)) is not None:
            mesh = _proper(changed)
            edges = Edges.of(mesh)
    return mesh, edges


def _proper(mesh: TriMesh) -> TriMesh:
    """Without triangles that have a vertex twice."""
    a, b, c = mesh.triangles.T
    proper = (a != b) & (b != c) & (c != a)
    return mesh if proper.all() else mesh.only(proper)


def _merged(mesh: TriMesh, edges: Edges, distance: float) -> TriMesh | None:
    loose = np.unique(edges.ends[edges.uses == 1])
    if distance:
        return _joined(mesh, loose[close_pairs(mesh.vertices[loose], distance)])
    distinct, index = distinct_vertices(mesh.vertices[loose])
    leader = np.empty(len(distinct), dtype=int)
    leader[index] = loose
    return _joined(mesh, np.column_stack([loose, leader[index]]))


def _drawn_together(mesh: TriMesh, edges: Edges, gap: float) -> TriMesh | None:
    """Joins vertices across a crack, but not those that follow each other closely along its side."""
    rim = edges.ends[edges.uses == 1]
    shortest = np.full(len(mesh.vertices), np.inf)
    lengths = np.linalg.norm(mesh.vertices[rim[:, 0]] - mesh.vertices[rim[:, 1]], axis=1)
    np.minimum.at(shortest, rim.ravel(), lengths.repeat(2))
    loose = np.unique(rim)
    pairs = loose[close_pairs(mesh.vertices[loose], gap)]
    widths = np.linalg.norm(mesh.vertices[pairs[:, 0]] - mesh.vertices[pairs[:, 1]], axis=1)
    return _joined(mesh, pairs[widths < shortest[pairs].min(axis=1, initial=np.inf) / 2])


def _joined(mesh: TriMesh, pairs: Indices) -> TriMesh | None:
    if (pairs[:, 0] == pairs[:, 1]).all():
        return None
    joined = replace(mesh, triangles=components(len(mesh.vertices), *pairs.T)[mesh.triangles])
    return joined.only(np.ones(len(mesh), dtype=bool))


def _split_at_junctions(mesh: TriMesh, edges: Edges, weld: float) -> TriMesh | None:
    """Splits triangles where an open vertex lies on one of their open sides."""
    triangle, corner = np.divmod(edges.sides[edges.firsts[edges.uses == 1]], 3)
    turned = mesh.triangles[triangle[:, None], (corner[:, None] + np.arange(3)) % 3]
    loose, lines = np.unique(turned[:, :2]), mesh.vertices[turned[:, :2]]
    tree = shapely.STRtree(shapely.points(mesh.vertices[loose] @ _ASKEW))
    side, near = tree.query(shapely.linestrings(lines @ _ASKEW), predicate="dwithin", distance=weld)
    stop = loose[near]
    step, spoke = lines[side, 1] - lines[side, 0], mesh.vertices[stop] - lines[side, 0]
    along = (spoke * step).sum(axis=1) / np.maximum((step * step).sum(axis=1), np.finfo(float).tiny)
    on_side = (along > 0) & (along < 1) & (turned[side] != stop[:, None]).all(axis=1)
    on_side &= np.linalg.norm(spoke - along[:, None] * step, axis=1) <= weld
    chosen = np.full(len(mesh), -1)
    chosen[triangle[side[on_side]]] = side[on_side]
    on_side &= chosen[triangle[side]] == side
    if not on_side.any():
        return None
    # Each split side becomes a chain from its start through its stops to its end, fanned from the far corner.
    split = np.unique(side[on_side])
    owner = np.concatenate([split, side[on_side], split])
    order = np.lexsort([np.concatenate([np.zeros(len(split)), along[on_side], np.ones(len(split))]), owner])
    chain, owner = np.concatenate([turned[split, 0], stop[on_side], turned[split, 1]])[order], owner[order]
    link = np.flatnonzero(np.diff(owner) == 0)
    fans = np.column_stack([chain[link], chain[link + 1], turned[owner[link], 2]])
    tags = np.concatenate([mesh.tags[chosen < 0], mesh.tags[triangle[owner[link]]]])
    return TriMesh(mesh.vertices, np.concatenate([mesh.triangles[chosen < 0], fans]), tags)
