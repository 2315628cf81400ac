"""Meshes to mend and cut."""

from dataclasses import replace

import numpy as np
import shapely

from small_pieces.engine import Partition
from small_pieces.engine.fabrication import Mesh, solid
from small_pieces.engine.fabrication.meshes import Material


def slab(shape, bottom, top, material=None):
    """A closed mesh. `shape` is a polygon or the bounds of a box."""
    mesh = solid(shapely.box(*shape) if isinstance(shape, tuple) else shape, top - bottom)
    mesh = Mesh(np.zeros(3), mesh.vertices + mesh.origin + (0, 0, bottom), mesh.triangles)
    if material is None:
        return mesh
    return replace(mesh, materials=(Material(material),), material_indices=np.zeros(len(mesh.triangles), int))


def named(*meshes):
    return [(f"Part {number}", mesh) for number, mesh in enumerate(meshes)]


def loose_triangles(corners):
    """A mesh in which no two triangles share a vertex."""
    return Mesh(np.zeros(3), np.reshape(corners, (-1, 3)), np.arange(3 * len(corners)).reshape(-1, 3))


def corners_of(*meshes):
    return np.concatenate([mesh.vertices[mesh.triangles] for mesh in meshes])


def hills(cells=30, height=10):
    """An open surface of 300 x 300, whose mean height is zero."""
    x, y = np.meshgrid(*[np.linspace(0, 300, cells + 1)] * 2)
    z = height * np.sin(x * np.pi / 75) * np.cos(y * np.pi / 150)
    corner = np.arange(x.size).reshape(x.shape)[:-1, :-1].reshape(-1, 1, 1)
    triangles = (corner + np.array([[0, 1, cells + 2], [0, cells + 2, cells + 1]])).reshape(-1, 3)
    return Mesh(np.zeros(3), np.column_stack([x.ravel(), y.ravel(), z.ravel()]), triangles)


def along(made, *lines):
    """The partition of a solid's footprint by lines."""
    network = shapely.union_all([made.footprint.boundary, *map(shapely.LineString, lines)])
    faces = shapely.get_parts(shapely.polygonize([network]))
    return Partition(tuple(f for f in faces if made.footprint.contains(f.representative_point())), 1, None)
