"""Judges meshes as a slicer sees them, with trimesh and no code of the engine's."""

import numpy as np
import trimesh


def as_stored(mesh, angle=0.7):
    """The mesh turned, moved onto a bed, rounded to float32 and merged by position, as in an STL file."""
    cos, sin = np.cos(angle), np.sin(angle)
    vertices = mesh.vertices @ np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
    vertices = (vertices - vertices.min(axis=0)).astype(np.float32)
    distinct, index = np.unique(vertices, axis=0, return_inverse=True)
    return trimesh.Trimesh(distinct, index.reshape(-1)[mesh.triangles], process=False)


def body_count(stored):
    """Connected shells of positive volume. A cavity is no body."""
    label = np.arange(len(stored.vertices))
    while not (label[stored.faces] == (lowest := label[stored.faces].min(axis=1))[:, None]).all():
        np.minimum.at(label, stored.faces.ravel(), lowest.repeat(3))
        label = label[label]
    return int((np.bincount(lowest, np.linalg.det(stored.triangles)) > 0).sum())


def sound_volume(mesh, bodies=1):
    """The volume of a mesh, which must be watertight as stored."""
    stored = as_stored(mesh)
    assert stored.is_volume
    assert bodies is None or body_count(stored) == bodies
    return stored.volume
