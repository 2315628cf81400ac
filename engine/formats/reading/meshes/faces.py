"""Faces of any number of corners as triangles."""

from __future__ import annotations

import numpy as np

from ....geometry.parts import Floats, Indices
from ....geometry.plane import unit
from ....meshes.booleans import cap
from ....meshes.triangles import groups
from ....solids.building import refuse_too_many_triangles
from .contents import checked


def triangulated(sizes: Indices, corners: Indices | Floats, vertices: Floats) -> tuple[Indices, Indices]:
    """The triangles, and the face of each. Faces take their `sizes` of the corners in turn."""
    refuse_too_many_triangles(int((sizes - 2).sum()))
    every, starts = checked(corners, len(vertices)), np.cumsum(sizes) - sizes
    triangles, face_of = [np.empty((0, 3), dtype=int)], [np.empty(0, dtype=int)]
    for alike in (alike for alike in groups(sizes) if sizes[alike[0]] > 2):
        rings = every[starts[alike, None] + np.arange(sizes[alike[0]])]
        second = np.arange(1, rings.shape[1] - 1)
        fans = rings[:, np.column_stack([0 * second, second, second + 1])]
        a, b, c = np.moveaxis(vertices[fans], 2, 0)
        normals = np.cross(b - a, c - a)
        facing = normals.sum(axis=1)
        # A fan serves a convex face, and folds over in a concave one.
        for folded in np.flatnonzero((np.einsum("ftk,fk->ft", normals, facing) < 0).any(axis=1)):
            normal = unit(facing[folded])
            across = unit(np.cross(normal, np.eye(3)[np.abs(normal).argmin()]))
            ring = vertices[rings[folded]] @ np.column_stack([across, np.cross(normal, across)])
            fans[folded] = rings[folded][cap([ring])]
        triangles.append(fans.reshape(-1, 3))
        face_of.append(alike.repeat(len(second)))
    return np.concatenate(triangles), np.concatenate(face_of)
