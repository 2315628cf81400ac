"""A share of a solid while booleans cut it, and the finished mesh that it becomes."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from ..geometry.parts import Floats
from ..meshes.appearance import Appearance, tagged
from ..meshes.booleans import from_manifold, prism, to_manifold, united
from ..meshes.mesh import Body, Mesh
from ..meshes.storing import storable, within_hull, without_slivers
from ..meshes.tolerances import REACH
from ..meshes.triangles import TriMesh
from .dividing import divided
from .shadows import silhouette
from .solid import Solid
from .tolerances import CRUMB_MM, GAP, OUTLINE_NOISE, WELD
from .uniting import alike_or_plain, filling, rejoined, separate

if TYPE_CHECKING:
    from manifold3d import Manifold


@dataclass(frozen=True, eq=False)
class Chunk:
    """A volume of a solid in millimetres, which keeps its materials, UVs and shading through booleans."""

    solid: Solid
    whole: Manifold
    materials: Mapping[int, Manifold]
    """The same volume by material. Empty unless the solid's bodies differ in material."""
    placement: Floats = field(default_factory=lambda: np.eye(4))
    """The 4 x 4 rigid motion from where it lies to its place in the solid."""
    known_surface: TriMesh | None = None
    """Saves working out `surface`."""

    @classmethod
    def of(cls, solid: Solid) -> Chunk:
        """All of a solid."""
        bodies = {material: to_manifold(body) for material, body in solid.bodies.items()}
        return cls(solid, to_manifold(solid.surface), bodies, known_surface=solid.surface)

    @classmethod
    def of_mesh(cls, mesh: Mesh) -> Chunk:
        """A finished piece, where its origin puts it."""
        (surface,), appearance = tagged([mesh], [body.material for body in mesh.bodies])
        bodies = {
            number: TriMesh(body.vertices + mesh.origin, body.triangles, np.full(len(body.triangles), number))
            for body in mesh.bodies
            for number in [appearance.materials.index(body.material)]
        }
        return cls.of(
            Solid(surface, bodies, appearance, silhouette(surface, WELD * surface.size), "", False, ())
        )

    @property
    def volume(self) -> float:
        return float(self.whole.volume())

    @property
    def bounds(self) -> Floats:
        """The lowest and the highest x, y and z, as two rows."""
        return np.reshape(self.whole.bounding_box(), (2, 3))

    @property
    def is_crumb(self) -> bool:
        """Whether no printer could make it: it is thinner than a layer, or small every way."""
        return self.surface.thickness < CRUMB_MM / 10 or self.surface.size < CRUMB_MM

    @cached_property
    def surface(self) -> TriMesh:
        """Its triangles. A cut face has the material of the body that it was cut through."""
        if self.known_surface is not None:
            return self.known_surface
        whole, bodies = self.whole, self._bodies
        cut = [number for number, body in bodies.items() if (body.tags >= self._cut_face).any()]
        if len(cut) > 1:
            shown = [
                to_manifold(self._faced(from_manifold(self._filled[number]), number)) for number in bodies
            ]
            whole = alike_or_plain(united(shown), whole)
        main = max(cut or bodies, key=lambda number: bodies[number].volume, default=self.solid.main_material)
        return self._faced(without_slivers(whole), main)

    def shadow(self) -> MultiPolygon:
        """What it covers, seen from above."""
        return silhouette(self.surface, WELD * self.solid.size)

    def moved(self, motion: Floats) -> Chunk:
        """The chunk after a 4 x 4 rigid motion."""
        rows = np.array(motion[:3], dtype=float, order="C")
        moved = self._changed(lambda body: body.transform(rows))
        return replace(moved, placement=self.placement @ np.linalg.inv(motion))

    def within(self, tool: Manifold) -> Chunk:
        """What lies inside the tool, whose own tags do not matter."""
        cutter = to_manifold(from_manifold(tool).tagged(self._cut_face))
        return self._changed(lambda body: body ^ cutter)

    def less(self, tool: Manifold) -> Chunk:
        """What lies outside the tool, whose own tags do not matter."""
        cutter = to_manifold(from_manifold(tool).tagged(self._cut_face))
        return self._changed(lambda body: body - cutter)

    def between(self, low: float, high: float) -> Chunk:
        """What lies between two heights, which may be infinite."""
        (left, front, bottom), (right, back, top) = self.bounds + np.array([[-1], [1]]) * self.solid.size
        return self.within(prism(shapely.box(left, front, right, back), max(low, bottom), min(high, top), 0))

    def joined(self, other: Chunk) -> Chunk:
        """The union with another chunk of the solid, which is brought to its place beside this one."""
        if not np.array_equal(self.placement, other.placement):
            other = other.moved(np.linalg.inv(self.placement) @ other.placement)
        materials = {
            number: united([one.materials[number] for one in (self, other) if number in one.materials])
            for number in sorted({*self.materials, *other.materials})
        }
        return Chunk(self.solid, self.whole + other.whole, materials, self.placement)

    def separate(self) -> list[Chunk]:
        """Its connected bodies, largest first, without the films that booleans leave along walls."""
        bodies = rejoined(separate(self.surface, self._film), GAP * self.solid.size, CRUMB_MM**2)
        if len(bodies) == 1:
            return [self if len(bodies[0]) == len(self.surface) else replace(self, known_surface=bodies[0])]
        return [self.only(body) for body in bodies]

    def only(self, bodies: TriMesh) -> Chunk:
        """The chunk that some of its connected bodies make up."""
        whole, materials = to_manifold(bodies), self._filled
        if len(materials) > 1:
            materials = {number: volume ^ whole for number, volume in materials.items()}
        return Chunk(self.solid, whole, materials, self.placement, bodies)

    def mesh(self, outline: Polygon | None = None) -> tuple[Mesh, tuple[str, ...]]:
        """The finished piece, with a body for each material, and warnings. It fits where `outline` does."""
        low, high = self.surface.bounds
        lift = low[2] * (abs(low[2]) > OUTLINE_NOISE * self.surface.size)
        origin = np.array([*(low + high)[:2] / 2, lift])
        surface, appearance = _stored(self.surface, outline, origin), self._appearance(self.placement)
        held = {
            number: _stored(TriMesh.together(shells), outline, origin)
            for number, volume in self._bodies.items()
            if (shells := separate(volume, self._film))
        }
        is_plain = bool(held) and not self.solid.is_painted
        if is_plain:
            # A seam along the edge of a colour can leave that colour on its neighbour's wall.
            is_held = np.isin(appearance.material_of[surface.tags], list(held))
            surface = replace(
                surface, tags=np.where(is_held, surface.tags, max(held, key=lambda n: held[n].volume))
            )
        mesh = appearance.dress(surface, origin, self.solid.scale)
        bodies = tuple(Body.of(mesh.materials[n], body.vertices, body.triangles) for n, body in held.items())
        mesh = replace(mesh, bodies=bodies if len(bodies) > 1 else ())
        if is_plain or not np.ptp(appearance.material_of[surface.tags]):
            return mesh, ()
        with_paint, warnings = divided(mesh, edited=False)
        return replace(mesh, bodies=with_paint), warnings

    @property
    def _film(self) -> float:
        return REACH * self.solid.size

    @cached_property
    def _filled(self) -> dict[int, Manifold]:
        """The materials that it still holds."""
        materials = {number: body for number, body in self.materials.items() if body.num_tri()}
        return filling(self.whole, materials) if len(materials) > 1 else materials

    @cached_property
    def _bodies(self) -> dict[int, TriMesh]:
        return {number: without_slivers(body) for number, body in self._filled.items()}

    @property
    def _cut_face(self) -> int:
        return self.solid.appearance.unused_tag

    def _appearance(self, placement: Floats) -> Appearance:
        if np.array_equal(placement, np.eye(4)):
            return self.solid.appearance
        return self.solid.appearance.moved(placement[:3, 3] / self.solid.scale, placement[:3, :3].T)

    def _faced(self, mesh: TriMesh, material: int) -> TriMesh:
        """The mesh with a material on its cut faces."""
        return replace(mesh, tags=np.where(mesh.tags >= self._cut_face, material, mesh.tags))

    def _changed(self, change: Callable[[Manifold], Manifold]) -> Chunk:
        materials = {number: change(body) for number, body in self.materials.items()}
        return Chunk(self.solid, change(self.whole), materials, self.placement)


def _stored(mesh: TriMesh, outline: Polygon | None, origin: Floats) -> TriMesh:
    # Booleans leave rounding in the underside, which is to lie exactly on the bed.
    vertices = mesh.vertices.copy()
    vertices[vertices[:, 2] < origin[2] + OUTLINE_NOISE * mesh.size, 2] = origin[2]
    mesh = replace(mesh, vertices=vertices)
    return storable(mesh if outline is None else within_hull(mesh, outline), origin)
