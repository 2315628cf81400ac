"""A mended solid that lies on the bed."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import shapely
from shapely import MultiPolygon

from ..geometry.filling import joined
from ..geometry.parts import Floats, polygons
from ..meshes.appearance import Appearance
from ..meshes.mesh import Material
from ..meshes.triangles import TriMesh
from .tolerances import THIN_FLOOR_MM, WELD

# The heights at which the area of a level section is measured.
_SECTIONS = 512

# Of a thin floor's area: with this much around it that is thicker, that is the main slab.
_FRAME = 0.1

# Sine of an angle: how far the side of a plain plate may lean, about a tenth of a degree.
_LEAN = 0.002


@dataclass(frozen=True, eq=False)
class Solid:
    """One or more bodies on z = 0, with the lower left of their footprint at the origin."""

    surface: TriMesh
    """Of all bodies, united."""
    bodies: Mapping[int, TriMesh]
    """The volume of each material, by its place in `materials`. Empty unless bodies differ in material."""
    appearance: Appearance
    footprint: MultiPolygon
    lying: str
    """A sentence on which side lies on the bed."""
    has_base: bool
    """Whether it was an open surface, which got walls and a base of the given thickness."""
    warnings: tuple[str, ...]
    scale: float = 1.0
    """How many times as large it is as it was read."""
    placement: Floats = field(default_factory=lambda: np.eye(4))
    """The 4 x 4 rigid motion that takes it back to its place in the input, which is scaled as it is."""
    back: str = "underside"
    """The side that is not looked at, where keys and labels go. "top" if its front lies on the bed."""
    rounding: float = 0.0
    """How far the input's number format may have moved a corner."""
    is_painted: bool = False
    """Whether some body shows more than one material on its faces."""

    @property
    def height(self) -> float:
        return float(self.surface.bounds[1, 2])

    @property
    def size(self) -> float:
        """Its longest side."""
        return self.surface.size

    @property
    def volume(self) -> float:
        return self.surface.volume

    @property
    def triangle_count(self) -> int:
        return len(self.surface)

    @property
    def materials(self) -> tuple[Material, ...]:
        return self.appearance.materials

    @cached_property
    def main_material(self) -> int:
        """The place in `materials` of the one that covers most of it."""
        return self.appearance.main_material(self.surface)

    @cached_property
    def is_plate(self) -> bool:
        """Whether it is no more than its footprint, extruded squarely in one material."""
        return len(self.materials) == 1 and is_extruded(self.surface, max(WELD * self.size, self.rounding))

    @cached_property
    def sections(self) -> tuple[Floats, Floats]:
        """Evenly spaced heights, and roughly the area of material at each."""
        low, high = self.surface.heights
        step = self.height / _SECTIONS
        above = np.clip(np.round((low + high) / 2 / step).astype(int), 0, _SECTIONS)
        areas = -np.cumsum(np.bincount(above, self.surface.normals[:, 2], _SECTIONS + 1))[:-1]
        return (np.arange(_SECTIONS) + 0.5) * step, areas.astype(float)

    @property
    def plate_thickness(self) -> float:
        """That of its main slab, such as a sign's board: where sections are over half the largest.

        A thin floor in a sturdy frame is not that slab. So the solid must be in millimetres.
        """
        _, areas = self.sections
        sturdy = np.quantile(areas, max(0.0, 1 - THIN_FLOOR_MM / self.height))
        largest = sturdy if sturdy > _FRAME * areas.max() else areas.max()
        return float((areas > largest / 2).mean() * self.height)

    @cached_property
    def digest(self) -> str:
        """Equal for solids of the same shape and materials."""
        found = hashlib.sha256(repr(self.materials).encode())
        for mesh in (self.surface, *self.bodies.values()):
            for values in (mesh.vertices, mesh.triangles, self.appearance.material_of[mesh.tags]):
                found.update(np.ascontiguousarray(values).data)
        return found.hexdigest()

    def scaled(self, factor: float) -> Solid:
        """The solid in another unit or size."""
        if factor == 1:
            return self
        return replace(
            self,
            surface=self.surface.scaled(factor),
            bodies={material: body.scaled(factor) for material, body in self.bodies.items()},
            footprint=_valid(shapely.transform(self.footprint, lambda points: factor * points)),
            scale=factor * self.scale,
            rounding=factor * self.rounding,
            placement=scaled_motion(self.placement, factor),
        )


def is_extruded(mesh: TriMesh, weld: float) -> bool:
    """Whether every face is at the bottom, at the top or upright, if corners may be off by `weld`."""
    (low, high), (bottom, top) = mesh.heights, mesh.bounds[:, 2]
    sides = np.flatnonzero((high > bottom + weld) & (low < top - weld))
    seen, areas = np.abs(mesh.normals[sides, 2]), mesh.areas[sides]
    if not len(sides) or seen.sum() > (_LEAN + weld / (top - bottom)) * areas.sum():
        return False
    length = np.linalg.norm(np.ptp(mesh.vertices[mesh.triangles[sides], :2], axis=1), axis=1)
    return bool((seen <= _LEAN * areas + weld * length).all())


def scaled_motion(motion: Floats, factor: float) -> Floats:
    """The same 4 x 4 rigid motion for lengths that are `factor` times as large."""
    return np.column_stack([motion[:, :3], motion[:, 3] * (factor, factor, factor, 1)])


def _valid(region: MultiPolygon) -> MultiPolygon:
    """Rounding can push a corner that touched an edge across it."""
    return region if region.is_valid else joined(polygons(shapely.make_valid(region)))
