"""The directions in which a solid is worth slicing, and its mirror."""

from __future__ import annotations

import numpy as np

from ..dowels.faces import frame_of
from ..geometry.parts import Floats
from ..geometry.plane import unit
from ..meshes.triangles import TriMesh

# Cosine of an angle: directions within two degrees of each other give the same slabs.
_SAME_AXIS = 0.9994

_SAMPLES = 30_000

# A surface is compared with its mirror image by this many waves, of a half to a sixth of its size.
_WAVES = 24

# Of the waves' strength: what sampling, and unlike triangles on the two sides, make them differ by.
_ASYMMETRY = 0.12


def spread(surface: TriMesh, count: int) -> Floats:
    """Points that lie evenly on a surface."""
    chance = np.random.default_rng(0)
    totals = np.cumsum(surface.areas)
    chosen = np.searchsorted(totals, (np.arange(count) + 0.5) * totals[-1] / count)
    corners = surface.vertices[surface.triangles[chosen]]
    return np.asarray(np.einsum("ij,ijk->ik", chance.dirichlet((1, 1, 1), count), corners))


def principal_axes(surface: TriMesh) -> Floats:
    """The directions of a surface's greatest, middle and least spread, as rows."""
    corners = surface.vertices[surface.triangles]
    # The middles of a triangle's sides have its second moments.
    points = ((corners + np.roll(corners, 1, axis=1)) / 2).reshape(-1, 3)
    return np.asarray(
        np.linalg.eigh(np.cov(points.T, aweights=np.repeat(surface.areas, 3), ddof=0))[1].T[::-1]
    )


def unlike(directions: Floats) -> Floats:
    """The directions without those that run nearly along an earlier one, either way."""
    return np.asarray(directions[~np.tril(np.abs(directions @ directions.T) > _SAME_AXIS, -1).any(axis=1)])


def frame_along(axis: Floats, others: Floats) -> Floats:
    """A frame with z along the axis, and x near the first of the others that is most nearly square to it."""
    frame = frame_of(np.append(axis, 0))
    across = others[np.abs(others @ axis).round(2).argmin()]
    frame[:3, 0] = unit(across - axis * (across @ axis))
    frame[:3, 1] = np.cross(axis, frame[:3, 0])
    return frame


def mirror_of(surface: TriMesh, normals: Floats) -> Floats | None:
    """The first plane with one of these normals in which the surface is its own mirror image."""
    chance, points = np.random.default_rng(0), spread(surface, _SAMPLES)
    waves = chance.normal(size=(_WAVES, 3))
    waves *= 2 * np.pi * chance.uniform(2, 6, (_WAVES, 1)) / np.linalg.norm(waves, axis=1)[:, None]

    def strengths(some: Floats) -> Floats:
        phases = (some @ waves.T / surface.size).astype(np.float32)
        return np.concatenate([np.cos(phases).mean(axis=0), np.sin(phases).mean(axis=0)])

    own = strengths(points)
    for normal in normals:
        heights = surface.vertices @ normal
        plane = np.append(normal, (heights.min() + heights.max()) / 2)
        motion = mirroring(plane)
        if np.linalg.norm(
            strengths(points @ motion[:3, :3] + motion[:3, 3]) - own
        ) < _ASYMMETRY * np.linalg.norm(own):
            return plane
    return None


def mirroring(plane: Floats) -> Floats:
    """The 4 x 4 matrix that mirrors in a plane."""
    motion = np.eye(4)
    motion[:3] -= 2 * np.outer(plane[:3], plane * (1, 1, 1, -1))
    return motion
