"""Materials, UVs and shading. Booleans carry only a tag for each triangle, and the rest is looked up."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..geometry.parts import Flags, Floats, Indices
from .mesh import Material, Mesh
from .triangles import TriMesh

NO_MATERIAL = Material("")


@dataclass(frozen=True, eq=False)
class Appearance:
    """A tag below the number of materials is a plain face of that material.

    The tags from there on count through the input's triangles that have UVs or smooth shading.
    """

    materials: tuple[Material, ...]
    material_of: Indices
    """For each tag, its place in `materials`."""
    corners: Floats
    """Where the counted triangles lie, of shape (n, 3, 3). The arrays below go with them."""
    smooth: Flags
    normals: Floats | None = None
    uvs: Mapping[str, Floats] = field(default_factory=dict)

    @property
    def unused_tag(self) -> int:
        return len(self.material_of)

    def main_material(self, mesh: TriMesh) -> int:
        """The material that covers most of the mesh."""
        if len(self.materials) == 1:
            return 0
        return int(np.bincount(self.material_of[mesh.tags], mesh.areas).argmax())

    def moved(self, origin: Floats, axes: Floats) -> Appearance:
        """As seen from another origin, along other unit axes, given as rows."""
        normals = None if self.normals is None else self.normals @ axes.T.astype(np.float32)
        return replace(self, corners=(self.corners - origin) @ axes.T, normals=normals)

    def dress(self, mesh: TriMesh, origin: Floats, scale: float = 1.0) -> Mesh:
        """The finished mesh of triangles that lie about `origin`, at `scale` times the input's size."""
        done = Mesh(origin, mesh.vertices, mesh.triangles)
        if self.materials != (NO_MATERIAL,):
            done = replace(done, materials=self.materials, material_indices=self.material_of[mesh.tags])
        if not len(self.corners):
            return done
        counted = mesh.tags >= len(self.materials)
        source = mesh.tags[counted] - len(self.materials)
        weights = _weights((mesh.vertices[mesh.triangles[counted]] + origin) / scale, self.corners[source])
        uvs = {name: np.zeros((len(mesh), 3, 2), dtype=np.float32) for name in self.uvs}
        for name, values in uvs.items():
            values[counted] = weights @ self.uvs[name][source]
        if self.normals is None:
            return replace(done, uvs=uvs)
        smooth = np.zeros(len(mesh), dtype=bool)
        smooth[counted] = self.smooth[source]
        normals = np.repeat(mesh.normals[:, None], 3, axis=1)
        blended = (weights @ self.normals[source])[smooth[counted]]
        # A face that mending has turned over takes its normals with it.
        backwards = np.einsum("ikj,ij->i", blended, mesh.normals[smooth]) < 0
        normals[smooth] = np.where(backwards[:, None, None], -blended, blended)
        normals /= np.maximum(np.linalg.norm(normals, axis=2, keepdims=True), np.finfo(float).tiny)
        return replace(done, uvs=uvs, smooth=smooth, normals=normals.astype(np.float32))


def tagged(meshes: Sequence[Mesh], hidden: Sequence[Material] = ()) -> tuple[list[TriMesh], Appearance]:
    """The meshes in their places with a tag on each triangle, and what the tags stand for.

    The `hidden` materials get a tag even if no face shows them.
    """
    numbers = {material: number for number, material in enumerate(dict.fromkeys(hidden))}
    found = [_material_numbers(mesh, numbers) for mesh in meshes]
    material_of, dressed, bare = [np.arange(len(numbers))], [], []
    for mesh, tags in zip(meshes, found, strict=True):
        if mesh.uvs or mesh.normals is not None:
            first = sum(map(len, material_of))
            material_of.append(tags)
            dressed.append(mesh)
            tags = first + np.arange(len(tags))
        bare.append(TriMesh(mesh.vertices + mesh.origin, mesh.triangles.astype(np.int64), tags))

    def gathered(arrays: Sequence[Floats | Flags | None], shape: tuple[int, ...], kind: type) -> Floats:
        filled = [
            np.zeros((len(mesh.triangles), *shape), kind) if values is None else values
            for mesh, values in zip(dressed, arrays, strict=True)
        ]
        return np.concatenate([np.empty((0, *shape), kind), *filled], dtype=kind)

    names = dict.fromkeys(name for mesh in dressed for name in mesh.uvs)
    smooth = gathered([mesh.smooth for mesh in dressed], (), bool).astype(bool)
    return bare, Appearance(
        tuple(numbers),
        np.concatenate(material_of),
        gathered([(mesh.vertices + mesh.origin)[mesh.triangles] for mesh in dressed], (3, 3), float),
        smooth,
        gathered([mesh.normals for mesh in dressed], (3, 3), np.float32) if smooth.any() else None,
        {name: gathered([mesh.uvs.get(name) for mesh in dressed], (3, 2), np.float32) for name in names},
    )


def _material_numbers(mesh: Mesh, numbers: dict[Material, int]) -> Indices:
    """For each triangle its material's number. Materials in use that have no number yet are given one."""
    if mesh.material_indices is None:
        return np.full(len(mesh.triangles), numbers.setdefault(NO_MATERIAL, len(numbers)))
    table = np.zeros(len(mesh.materials), dtype=np.int64)
    for used in np.flatnonzero(np.bincount(mesh.material_indices)):
        table[used] = numbers.setdefault(mesh.materials[used], len(numbers))
    return table[mesh.material_indices]


def _weights(points: Floats, triangles: Floats) -> Floats:
    """For three points in each triangle, the share of each of its corners in them. All are (n, 3, 3)."""
    sides = triangles[:, 1:] - triangles[:, :1]
    (uu, uv), (_, vv) = (sides @ sides.transpose(0, 2, 1)).transpose(1, 2, 0)[..., None]
    pu, pv = ((points - triangles[:, :1]) @ sides.transpose(0, 2, 1)).transpose(2, 0, 1)
    spread = uu * vv - uv * uv
    spread[spread <= 0] = np.inf
    u, v = (vv * pu - uv * pv) / spread, (uu * pv - uv * pu) / spread
    # Rounding can put a point outside a sliver, where its weights would have no bound.
    weights = np.clip(np.stack([1 - u - v, u, v], axis=2), 0, 1)
    return np.asarray(weights / weights.sum(axis=2, keepdims=True))
