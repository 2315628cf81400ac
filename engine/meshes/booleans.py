"""The way into and out of manifold3d, by calls that its versions 3 and 4 share."""

from __future__ import annotations

from collections.abc import Sequence, Sized
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely
from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from ..basics.errors import PartitionError
from ..geometry.filling import fill_rings
from ..geometry.parts import Floats, Indices, polygons
from .triangles import TriMesh

if TYPE_CHECKING:
    from manifold3d import Manifold

_OVERLAY_BITS = 14


def _library() -> Any:
    """Imported on first use, so that flat shapes never need it."""
    try:
        import manifold3d
    except ImportError as error:
        raise PartitionError(
            "Solids need the manifold3d library, which is missing. Install Small Pieces again."
        ) from error
    return manifold3d


def to_manifold(mesh: TriMesh) -> Manifold:
    """A closed mesh, ready for booleans. Its tags survive them."""
    library = _library()
    made: Manifold = library.Manifold(
        library.Mesh64(
            vert_properties=np.array(mesh.vertices, dtype=float, order="C"),
            tri_verts=np.array(mesh.triangles, dtype=np.uint64, order="C"),
            face_id=np.array(mesh.tags, dtype=np.uint64),
        )
    )
    if made.status() != library.Error.NoError:
        raise PartitionError("The mesh is not closed. Fill its holes, and merge its vertices by distance.")
    return made


def from_manifold(manifold: Manifold) -> TriMesh:
    """The triangles, with their tags."""
    mesh = manifold.to_mesh64()
    return TriMesh(
        np.array(mesh.vert_properties, dtype=float)[:, :3].reshape(-1, 3),
        np.array(mesh.tri_verts, dtype=np.int64).reshape(-1, 3),
        np.array(mesh.face_id, dtype=np.int64),
    )


def united(manifolds: Sequence[Manifold]) -> Manifold:
    """The union of any number of solids."""
    library = _library()
    if len(manifolds) == 1:
        return manifolds[0]
    return library.Manifold.batch_boolean(list(manifolds), library.OpType.Add)


def hull(points: Floats) -> Manifold:
    """The convex hull of rows of x, y and z."""
    made: Manifold = _library().Manifold.hull_points(np.array(points, dtype=float, order="C"))
    return made


def wound_region(rings: Sequence[Floats]) -> MultiPolygon:
    """What the rings wind around counterclockwise. They may cross and overlap in any number."""
    if not len(rings):
        return MultiPolygon()
    # Version 3 rounds to a fixed number of decimals. Scaling by a power of two adds no rounding.
    scale = 2.0 ** (_OVERLAY_BITS - np.frexp(max(np.abs(ring).max() for ring in rings))[1])
    section = _library().CrossSection([np.array(scale * ring, dtype=float, order="C") for ring in rings])
    return fill_rings([np.asarray(ring) / scale for ring in section.to_polygons()])


def cap(rings: Sequence[Floats]) -> Indices:
    """Triangles between plane rings, outer ones counterclockwise, as indices into all their corners."""
    given = [np.array(ring, dtype=float, order="C") for ring in rings]
    return np.array(_library().triangulate(given, allow_convex=False), dtype=np.int64).reshape(-1, 3)


def rim_of(rings: Sequence[Sized]) -> Indices:
    """Start and end of each side of the rings, as indices into all their corners."""
    lengths = [len(ring) for ring in rings]
    numbers = np.split(np.arange(sum(lengths)), np.cumsum(lengths)[:-1])
    return np.concatenate([np.column_stack([ring, np.roll(ring, -1)]) for ring in numbers])


def walls(rim: Indices, above: int) -> Indices:
    """Outward triangles on counterclockwise edges, up to the vertices whose numbers are `above` higher."""
    start, end = rim.T
    return np.concatenate(
        [np.column_stack([start, end, end + above]), np.column_stack([start, end + above, start + above])]
    )


def prism(shape: BaseGeometry, bottom: float, top: float, tag: int) -> Manifold:
    """The shape from one height to another, with one tag on all its faces."""
    outlines = shapely.orient_polygons(shapely.remove_repeated_points(polygons(shape)))
    rings = [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(outlines)]
    corners, lid = np.concatenate(rings), cap(rings)
    count = len(corners)
    vertices = np.column_stack([np.tile(corners, (2, 1)), np.repeat([bottom, top], count)])
    triangles = np.concatenate([lid[:, ::-1], lid + count, walls(rim_of(rings), count)])
    return to_manifold(TriMesh(vertices, triangles, np.full(len(triangles), tag)))
