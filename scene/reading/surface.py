"""Faces and lines in world coordinates, as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from ...engine.geometry.graph import components
from ...engine.geometry.parts import Flags, Floats, Indices
from ...engine.geometry.tracing import SPECK
from ...engine.geometry.welding import uncancelled_pairs
from ...engine.meshes.mesh import Material


@dataclass(frozen=True, eq=False)
class Faces:
    """Polygons, each with its own copy of its corners."""

    corners: Floats = field(default_factory=lambda: np.empty((0, 3)))
    sizes: Indices = field(default_factory=lambda: np.empty(0, dtype=int))
    """How many of the corners belong to each face."""

    def __len__(self) -> int:
        return len(self.sizes)

    @classmethod
    def together(cls, many: Sequence[Self]) -> Self:
        if len(many) == 1:
            return many[0]
        every = [cls(), *many]
        return cls(
            np.concatenate([one.corners for one in every]), np.concatenate([one.sizes for one in every])
        )

    def only(self, chosen: Flags) -> Self:
        return replace(self, corners=self.corners[np.repeat(chosen, self.sizes)], sizes=self.sizes[chosen])

    def each(self, operation: np.ufunc, values: Floats | Flags | Indices) -> Floats:
        """Values of corners, reduced to one for each face."""
        return np.asarray(operation.reduceat(values, self._starts))

    @cached_property
    def following(self) -> Indices:
        """For each corner, the next one around its face."""
        following = np.arange(len(self.corners)) + 1
        following[self._starts + self.sizes - 1] = self._starts
        return following

    @cached_property
    def normals(self) -> Floats:
        """Each as long as its face's area."""
        spokes = self.corners - np.repeat(self.corners[self._starts], self.sizes, axis=0)
        if (self.sizes == 3).all():  # a third of the work
            return np.asarray(np.cross(spokes[1::3], spokes[2::3]) / 2)
        return self.each(np.add, np.cross(spokes, spokes[self.following])) / 2

    @cached_property
    def areas(self) -> Floats:
        return np.asarray(np.linalg.norm(self.normals, axis=1))

    def enclosed_volume(self) -> float:
        """Zero unless the faces close up."""
        if not len(self) or len(uncancelled_pairs(self._edges)):
            return 0.0
        return abs(float((self.normals * (self.corners[self._starts] - self.corners[0])).sum())) / 3

    def without_specks(self) -> tuple[Self, int]:
        """The faces without loose parts that are far too small to be meant, and the number of those."""
        if not len(self):
            return self, 0
        _, part = np.unique(
            components(len(self.corners), *self._edges.T)[self._edges[:, 0]], return_inverse=True
        )
        low, high = np.full((part.max() + 1, 3), np.inf), np.full((part.max() + 1, 3), -np.inf)
        np.minimum.at(low, part, self.corners)
        np.maximum.at(high, part, self.corners)
        sizes = (high - low).max(axis=1)
        specks = sizes < SPECK * sizes.max()
        return self.only(~specks[part[self._starts]]), int(specks.sum())

    @cached_property
    def _starts(self) -> Indices:
        return np.asarray(np.cumsum(self.sizes) - self.sizes)

    @cached_property
    def _edges(self) -> Indices:
        """With corners numbered by position, so that unmerged vertices are one."""
        order = np.lexsort(self.corners.T)
        number = np.empty(len(order), dtype=int)
        number[order] = np.cumsum(np.append(False, np.diff(self.corners[order], axis=0).any(axis=1)))
        return np.column_stack([number, number[self.following]])


@dataclass(frozen=True, eq=False)
class Surface:
    """What one object shows: faces, or else lines."""

    name: str
    axes: Floats
    """The object's X, Y and Z in the world, as rows."""
    rounding: float
    """How far float32 may have moved a corner within the object."""
    faces: Faces = field(default_factory=Faces)
    lines: tuple[Floats, ...] = ()
    rise: Floats = field(default_factory=lambda: np.zeros(3))
    """How the lines are extruded."""
    filled: bool = False
    """The lines outline a region by themselves, whatever other objects draw."""
    glyphs: tuple[int, ...] = ()
    """For text, the character that each line belongs to."""
    one_sided: bool = False
    """The faces are part of a larger mesh, so their normals tell its outside."""
    warnings: tuple[str, ...] = ()
    materials: tuple[Material, ...] = ()

    @cached_property
    def points(self) -> Floats:
        drawn = np.concatenate([np.empty((0, 3)), *self.lines])
        return np.concatenate([self.faces.corners, drawn, *([drawn + self.rise] * bool(self.rise.any()))])
