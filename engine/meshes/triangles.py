"""Triangles that share vertices, and remember where each came from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..geometry.graph import components
from ..geometry.parts import Flags, Floats, Indices


@dataclass(frozen=True, eq=False)
class TriMesh:
    """A surface while it is mended and cut."""

    vertices: Floats
    triangles: Indices
    tags: Indices
    """For each triangle, the number by which an `Appearance` knows its material, UVs and shading."""

    def __len__(self) -> int:
        return len(self.triangles)

    @classmethod
    def together(cls, many: Sequence[TriMesh]) -> TriMesh:
        """Several meshes as one, with no vertices merged."""
        if len(many) == 1:
            return many[0]
        starts = np.cumsum([0, *(len(one.vertices) for one in many)])
        return cls(
            np.concatenate([one.vertices for one in many]),
            np.concatenate([one.triangles + start for one, start in zip(many, starts, strict=False)]),
            np.concatenate([one.tags for one in many]),
        )

    def only(self, chosen: Flags | Indices) -> TriMesh:
        """The chosen triangles, with only the vertices that they use."""
        triangles = self.triangles[chosen]
        if triangles.size < len(self.vertices) // 8:
            used, index = np.unique(triangles, return_inverse=True)
            return TriMesh(self.vertices[used], index.reshape(-1, 3), self.tags[chosen])
        is_used = np.zeros(len(self.vertices), dtype=bool)
        is_used[triangles] = True
        return TriMesh(self.vertices[is_used], (np.cumsum(is_used) - 1)[triangles], self.tags[chosen])

    def flipped(self, chosen: Flags | None = None) -> TriMesh:
        """The mesh with the chosen triangles, or all of them, facing the other way."""
        turned = self.triangles[:, ::-1]
        if chosen is not None:
            turned = np.where(chosen[:, None], turned, self.triangles)
        return replace(self, triangles=turned)

    def tagged(self, tag: int) -> TriMesh:
        """The mesh with one tag on all its triangles."""
        return replace(self, tags=np.full(len(self), tag))

    def turned(self, axes: Floats) -> TriMesh:
        """The mesh as seen along other unit axes, given as rows."""
        return self if np.array_equal(axes, np.eye(3)) else replace(self, vertices=self.vertices @ axes.T)

    def shifted(self, offset: Floats) -> TriMesh:
        return replace(self, vertices=self.vertices + offset) if offset.any() else self

    def scaled(self, factor: float) -> TriMesh:
        return replace(self, vertices=factor * self.vertices)

    def split(self, labels: Indices) -> list[TriMesh]:
        """One mesh for each label of the triangles, in rising order."""
        if not len(self) or labels.min() == labels.max():
            return [self] * bool(len(self))
        return [self.only(group) for group in groups(labels)]

    def connected(self) -> list[TriMesh]:
        """The parts that share no vertex."""
        return self.split(connected_labels(self.triangles, len(self.vertices)))

    @cached_property
    def normals(self) -> Floats:
        """Each as long as its triangle is large."""
        a, b, c = (self.vertices.take(corner, axis=0) for corner in self.triangles.T)
        b -= a
        c -= a
        return np.asarray(np.cross(b, c) / 2)

    @cached_property
    def areas(self) -> Floats:
        return np.asarray(np.sqrt(np.einsum("ij,ij->i", self.normals, self.normals)))

    @cached_property
    def heights(self) -> tuple[Floats, Floats]:
        """The lowest and the highest z of each triangle."""
        a, b, c = self.vertices[:, 2][self.triangles.T]
        return np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)

    @cached_property
    def bounds(self) -> Floats:
        """The lowest and the highest x, y and z, as two rows."""
        return np.array([(column.min(), column.max()) for column in self.vertices.T]).T

    @property
    def size(self) -> float:
        return float(np.ptp(self.bounds, axis=0).max())

    @cached_property
    def volume(self) -> float:
        """Of a closed mesh. It is negative if the mesh faces inwards."""
        spokes = self.vertices.take(self.triangles[:, 0], axis=0) - self.vertices.mean(axis=0)
        return float(np.einsum("ij,ij->", self.normals, spokes)) / 3

    @property
    def thickness(self) -> float:
        """Of a closed mesh: that of a sheet with its volume and area."""
        return 2 * abs(self.volume) / (float(self.areas.sum()) or 1.0)


def connected_labels(triangles: Indices, vertex_count: int) -> Indices:
    """For each triangle a label, which it shares with those that a chain of vertices connects it to."""
    return components(vertex_count, triangles[:, :2].ravel(), triangles[:, 1:].ravel())[triangles[:, 0]]


def groups(labels: Indices) -> list[Indices]:
    """For each distinct label in rising order, the places that hold it."""
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(order) else []


def close_pairs(points: Floats, distance: float) -> Indices:
    """Pairs of points, in the plane or in space, within `distance` of each other, as rows of indices."""
    # Along a direction that no grid follows, only a few points are near each other in order.
    along = points @ np.array([0.7548776662, 0.5698402910, 0.3247179572])[: points.shape[1]]
    order = np.argsort(along)
    along, found = along[order], [np.empty((0, 2), dtype=int)]
    first, step = np.arange(len(points) - 1), 1
    while len(first := first[along[first + step] - along[first] <= distance]):
        pairs = np.column_stack([order[first], order[first + step]])
        found.append(pairs[np.linalg.norm(points[pairs[:, 0]] - points[pairs[:, 1]], axis=1) <= distance])
        step += 1
        first = first[first + step < len(points)]
    return np.concatenate(found)
