"""Makes faces that were meant to be level, or to touch, exactly so."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..geometry.graph import components
from ..geometry.parts import Floats, Indices, number_points
from ..meshes.triangles import TriMesh, close_pairs

# Cosine of an angle: a triangle this near to square to an axis is level along it.
_LEVEL = 0.9999

_MOST_LEVELS = 64


def levelled(meshes: Sequence[TriMesh], weld: float, gap: float) -> list[TriMesh]:
    """The meshes with rounding taken out of their level faces, and hairline gaps between them closed."""
    whole = TriMesh.together(meshes)
    vertices = whole.vertices.copy()
    starts = np.cumsum([len(mesh.vertices) for mesh in meshes])[:-1]
    heights = _snap(whole, vertices, 2, weld)
    if len(meshes) > 1:
        _snap(whole, vertices, 0, weld)
        _snap(whole, vertices, 1, weld)
        _align_from_above(vertices, np.searchsorted(starts, np.arange(len(vertices)), side="right"), weld)
    parts = np.split(vertices, starts)
    for part in parts:
        bottom = part[:, 2].min()
        if len(under := heights[(heights < bottom) & (heights >= bottom - gap)]):
            part[part[:, 2] == bottom, 2] = under.min()
    return [
        mesh if np.array_equal(part, mesh.vertices) else replace(mesh, vertices=part)
        for mesh, part in zip(meshes, parts, strict=True)
    ]


def _snap(mesh: TriMesh, vertices: Floats, axis: int, weld: float) -> Floats:
    """Moves vertices onto the levels along an axis that have most area, and returns those levels."""
    level = np.flatnonzero(np.abs(mesh.normals[:, axis]) > _LEVEL * mesh.areas)
    corners = mesh.vertices[mesh.triangles[level], axis]
    even = np.ptp(corners, axis=1) <= weld
    places, areas = corners[even, 0], mesh.areas[level[even]]
    column = vertices[:, axis].copy()
    found: list[float] = []
    # A face smaller than this is as likely the chance top of a hill.
    least = weld * mesh.size
    while len(places) and len(found) < _MOST_LEVELS:
        near = np.abs(places - (place := places[areas.argmax()])) <= weld
        if areas[near].sum() < least:
            break
        column[np.abs(column - place) <= weld] = place
        places, areas = places[~near], areas[~near]
        found.append(place)
    vertices[:, axis] = column
    return np.array(found)


def _align_from_above(vertices: Floats, owner: Indices, weld: float) -> None:
    """Gives corners of different bodies the same x and y where they nearly have them."""
    spots, index = number_points(vertices[:, :2])
    owner_of = np.empty(len(spots), dtype=int)
    owner_of[index] = owner
    pairs = close_pairs(spots, weld)
    pairs = pairs[owner_of[pairs[:, 0]] != owner_of[pairs[:, 1]]]
    vertices[:, :2] = spots[components(len(spots), *pairs.T)[index]]
