"""The cut faces of pieces, and where those of two pieces meet.

A plane is a row of four numbers: a unit normal, and how far along it the plane lies from the origin.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely
from shapely import MultiPolygon

from ..geometry.parts import Flags, Floats, Indices, polygons
from ..meshes.triangles import TriMesh
from ..solids.shadows import shadow

# A corner this near a plane lies on it: above the rounding of float32, and far below a printed layer.
ON_PLANE_MM = 0.005

# Unit normals that differ by less are one: over a bed's length, their planes part by less than the above.
_SAME_NORMAL = 1e-5

# Faces that share less only touch along an edge.
_LEAST_CONTACT_MM2 = 1.0


def frame_of(plane: Floats) -> Floats:
    """The 4 x 4 matrix from a plane's own coordinates, with z along its normal and x level.

    The frame of the opposite plane has the opposite x and the same y.
    """
    x, y, z, offset = plane.tolist()
    length = math.hypot(x, y if abs(z) < 0.9 else z)
    a, b, c = (-y / length, x / length, 0.0) if abs(z) < 0.9 else (z / length, 0.0, -x / length)
    rows = [
        (a, y * c - z * b, x, offset * x),
        (b, z * a - x * c, y, offset * y),
        (c, x * b - y * a, z, offset * z),
    ]
    return np.array([*rows, (0, 0, 0, 1)])


def upright_planes(starts: Floats, ends: Floats) -> Floats:
    """The plane that stands on each edge, given by its two ends in x and y."""
    normals = (ends - starts)[:, ::-1] * (1, -1) / np.linalg.norm(ends - starts, axis=1, keepdims=True)
    return np.column_stack([normals, np.zeros(len(normals)), (normals * starts).sum(axis=1)])


def seen_from(frame: Floats, mesh: TriMesh) -> TriMesh:
    """The mesh in the coordinates of a frame, given as the 4 x 4 matrix that leads from those."""
    return replace(mesh, vertices=(mesh.vertices - frame[:3, 3]) @ frame[:3, :3])


def from_behind(region: MultiPolygon) -> MultiPolygon:
    """A region of a plane in the coordinates of the opposite plane."""
    return shapely.transform(region, lambda points: points * (-1, 1))


def alike(these: Floats, those: Floats) -> Flags:
    """For each of these planes, or normals, and each of those, whether they are the same."""
    tolerance = np.array([_SAME_NORMAL] * 3 + [ON_PLANE_MM])[: these.shape[1]]
    return np.asarray((np.abs(these[:, None] - those) <= tolerance).all(axis=2))


def distinct(planes: Floats) -> Floats:
    """The planes, or normals, without those that repeat an earlier one."""
    return np.asarray(planes[~np.tril(alike(planes, planes), -1).any(axis=1)])


@dataclass(frozen=True, eq=False)
class Block:
    """A closed surface, with the planes of its cut faces. Their normals point out of it."""

    surface: TriMesh
    planes: Floats
    triangles: tuple[Indices, ...]
    """Those that lie in each plane."""
    _faces: dict[int, MultiPolygon] = field(default_factory=dict)

    @classmethod
    def of(cls, surface: TriMesh, planes: Floats) -> Block:
        """The surface with those of the planes, either way round, in which it has a face."""
        found: list[tuple[Floats, Indices]] = []
        near = np.abs(surface.vertices @ planes[:, :3].T - planes[:, 3]).T <= ON_PLANE_MM
        touched = near.sum(axis=1) > 2
        for plane, corners in zip(planes[touched], near[touched], strict=True):
            within = np.flatnonzero(corners[surface.triangles].all(axis=1))
            facing = surface.normals[within] @ plane[:3]
            for side in (1, -1):
                if side * facing[side * facing > 0].sum() > _LEAST_CONTACT_MM2:
                    found.append((side * plane, within[side * facing > 0]))
        own = np.reshape([plane for plane, _ in found], (-1, 4))
        first = np.flatnonzero(~np.tril(alike(own, own), -1).any(axis=1))
        return cls(surface, own[first], tuple(found[index][1] for index in first))

    def face(self, index: int) -> MultiPolygon:
        """The face in one of its planes, in that plane's coordinates."""
        if index not in self._faces:
            flat = seen_from(frame_of(self.planes[index]), self.surface.only(self.triangles[index]))
            self._faces[index] = shadow(flat, np.arange(len(flat)))
        return self._faces[index]


@dataclass(frozen=True, eq=False)
class Contact:
    """Where two pieces, given by index, meet. The plane's normal points from `one` to `other`."""

    one: int
    other: int
    plane: Floats
    region: MultiPolygon
    """In the plane's coordinates."""

    def reversed(self) -> Contact:
        """The same contact, seen from the other piece."""
        return Contact(self.other, self.one, -self.plane, from_behind(self.region))


def near_pairs(blocks: Sequence[Block]) -> Iterator[tuple[int, int]]:
    """The indices of each two blocks whose bounding boxes touch, the lower first."""
    low, high = np.moveaxis(np.array([block.surface.bounds for block in blocks]), 1, 0)
    for one in range(len(blocks)):
        gaps = np.maximum(low[one] - high, low - high[one]).max(axis=1)
        yield from ((one, other) for other in np.flatnonzero(gaps <= ON_PLANE_MM).tolist() if other > one)


def shared_faces(one: Block, other: Block) -> list[tuple[Floats, MultiPolygon]]:
    """Each plane of `one` in which it meets `other`, with the region that they share."""
    found = []
    for mine, theirs in np.argwhere(alike(one.planes, -other.planes)).tolist():
        region = one.face(mine) & from_behind(other.face(theirs))
        parts = [part for part in polygons(region) if part.area > ON_PLANE_MM * part.length]
        if sum(part.area for part in parts) > _LEAST_CONTACT_MM2:
            found.append((one.planes[mine], MultiPolygon(parts)))
    return found


def contacts_of(blocks: Sequence[Block]) -> Iterator[Contact]:
    """Every face that two of the blocks share."""
    for one, other in near_pairs(blocks):
        for plane, region in shared_faces(blocks[one], blocks[other]):
            yield Contact(one, other, plane, region)
