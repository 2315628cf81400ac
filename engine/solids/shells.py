"""Sorts a mesh into shells: connected surfaces whose triangles agree on which side is outside."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..basics.errors import PartitionError
from ..geometry.graph import components
from ..geometry.parts import Floats, Indices, ranges
from ..geometry.plane import unit
from ..meshes.triangles import TriMesh, groups
from .edges import Edges

# In radians: faces this near each other around an edge lie back to back.
_BACK_TO_BACK = 1e-3


@dataclass(frozen=True, eq=False)
class Shell:
    """A connected surface of a named object."""

    name: str
    mesh: TriMesh
    rim: Indices
    """Start and end of its open edges."""


def place(point: Floats) -> str:
    """A point for a message."""
    return "({:.5g}, {:.5g}, {:.5g})".format(*point + 0.0)


def shells_of(name: str, mesh: TriMesh, edges: Edges) -> tuple[list[Shell], int]:
    """A stitched mesh's shells, and the number of triangles left out, that stick out and enclose nothing."""
    if not len(mesh):
        return [], 0
    fins = 0
    if edges.uses.max() > 2:
        mesh = _without_copies(_agreeing(name, mesh, edges))
        mesh, fins = _balanced(_agreeing(name, mesh, Edges.of(mesh)))
        edges = Edges.of(mesh)
    elif (agreeing := _agreeing(name, mesh, edges)) is not mesh:
        mesh, edges = agreeing, Edges.of(agreeing)
    patch = components(len(mesh), *edges.twins()[0].T)
    parts = mesh.split(
        components(len(mesh), *patch[_pairs_around_crowded_edges(mesh, edges, patch)].T)[patch]
    )
    if len(parts) == 1 or not edges.net.any():
        return [Shell(name, part, edges.rim()) for part in parts], fins
    return [Shell(name, part, Edges.of(part).rim()) for part in parts], fins


def _agreeing(name: str, mesh: TriMesh, edges: Edges) -> TriMesh:
    """The mesh with flipped triangles turned to agree with the greater area around them."""
    pairs, agree = edges.twins()
    if agree.all():
        return mesh
    # Item 2t is triangle t as it is, and 2t + 1 the same turned over.
    links = 2 * pairs + np.column_stack([np.zeros(len(pairs), dtype=int), ~agree])
    kept, turned = components(2 * len(mesh), *np.concatenate([links, links ^ 1]).T).reshape(-1, 2).T
    if (twisted := kept == turned).any():
        at = mesh.vertices[mesh.triangles[pairs[~agree & twisted[pairs[:, 0]]][0, 0]]].mean(axis=0)
        raise PartitionError(
            f'The surface of "{name}" is twisted near {place(at)}, so that it has no inside. '
            "Delete the faces there and fill the hole, or remesh it."
        )
    area = np.bincount(kept, mesh.areas, 2 * len(mesh))
    return mesh.flipped((area[turned] > area[kept]) | ((area[turned] == area[kept]) & (turned < kept)))


def _without_copies(mesh: TriMesh) -> TriMesh:
    """One of each set of triangles that have the same corners and face the same way."""
    from_lowest = (mesh.triangles.argmin(axis=1)[:, None] + np.arange(3)) % 3
    rows = np.take_along_axis(mesh.triangles, from_lowest, axis=1)
    order = np.lexsort(rows.T)
    return mesh.only(np.sort(order[np.append(True, np.diff(rows[order], axis=0).any(axis=1))]))


def _balanced(mesh: TriMesh) -> tuple[TriMesh, int]:
    """Turns or drops patches where that closes edges with three faces or more: inner walls and fins.

    It also gives the number of triangles in the fins.
    """
    edges = Edges.of(mesh)
    net, crowded = edges.net.copy(), edges.uses > 2
    if not net[crowded].any():
        return mesh, 0
    patch = components(len(mesh), *edges.twins()[0].T)
    area = np.bincount(patch, mesh.areas)
    border = np.flatnonzero(edges.uses != 2)
    places = ranges(edges.firsts[border], edges.uses[border])
    edge_of, patch_of = border.repeat(edges.uses[border]), patch[edges.sides[places] // 3]
    factor, is_fin = np.ones(len(area), dtype=int), np.zeros(len(area), dtype=bool)
    for group in sorted(groups(patch_of), key=lambda group: area[patch_of[group[0]]])[:-1]:
        own, index = np.unique(edge_of[group], return_inverse=True)
        share = np.bincount(index, edges.signs[places[group]]).astype(int)
        # Of keeping, turning and dropping it, the first that leaves the fewest open edges.
        best = min((1, -1, 0), key=lambda choice: np.abs(net[own] + (choice - 1) * share).sum())
        if best != 1 and net[own[crowded[own]]].any():
            net[own] += (best - 1) * share
            factor[patch_of[group[0]]] = best
            is_fin[patch_of[group[0]]] = best == 0 and not crowded[own].all()
    return mesh.flipped(factor[patch] < 0).only(factor[patch] != 0), int(is_fin[patch].sum())


def _pairs_around_crowded_edges(mesh: TriMesh, edges: Edges, patch: Indices) -> Indices:
    """Where bodies share an edge, the pairs of triangles that have one body's material between them.

    `patch` labels the triangles that ordinary edges connect. A patch that closes the edge needs no other.
    """
    pairs = []
    for edge in np.flatnonzero(edges.uses > 2).tolist():
        places = slice(edges.firsts[edge], edges.firsts[edge] + edges.uses[edge])
        triangle, corner = np.divmod(edges.sides[places], 3)
        start, end = mesh.vertices[edges.ends[edge]]
        along, spokes = unit(end - start), mesh.vertices[mesh.triangles[triangle, (corner + 2) % 3]] - start
        across = np.cross(along, spokes)
        zero = across[np.abs(across).sum(axis=1).argmax()]
        # Turning about the edge, material begins at a side that runs against it and ends at one along it.
        begins = edges.signs[places] < 0
        angles = np.arctan2(across @ np.cross(along, zero), across @ zero) + _BACK_TO_BACK * begins
        unclosed = (patch[triangle, None] == patch[triangle]) @ edges.signs[places].astype(int) != 0
        order = [side for side in np.argsort(angles % (2 * np.pi)).tolist() if unclosed[side]]
        begun: list[int] = []
        unended: list[int] = []
        for side in order:
            if begins[side]:
                begun.append(side)
            elif begun:
                pairs.append((triangle[begun.pop()], triangle[side]))
            else:
                unended.append(side)
        pairs += zip(triangle[begun[::-1]], triangle[unended], strict=False)
    return np.array(pairs, dtype=int).reshape(-1, 2)
