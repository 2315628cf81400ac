"""The booleans that make one part of a solid, and the finished mesh of each body that they leave."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..fabrication import Label, Part
from ..geometry.parts import Floats
from ..meshes.booleans import prism, to_manifold, united
from ..meshes.mesh import Body, Mesh
from ..meshes.recesses import Recess, recess_tool
from ..meshes.storing import storable, without_slivers
from ..meshes.tolerances import REACH
from ..meshes.triangles import TriMesh
from .cutters import Cutters, within_hull
from .room import groove_depth, label_faces
from .solid import Solid
from .tolerances import CRUMB_MM, OUTLINE_NOISE, WELD
from .uniting import alike_or_plain, filling, rejoined, separate

if TYPE_CHECKING:
    from manifold3d import Manifold


class Carver:
    """Holds a solid in the form that booleans need, from one part to the next."""

    def __init__(self, solid: Solid) -> None:
        self._solid, self._reach = solid, REACH * solid.size
        self._whole = to_manifold(solid.surface)
        self._bodies = {material: to_manifold(body) for material, body in solid.bodies.items()}
        self._cutters = Cutters(solid.footprint, self._reach)
        self._faces: dict[tuple[str, float], list[tuple[float, BaseGeometry]]] = {}

    def carve(self, part: Part) -> tuple[list[TriMesh], dict[int, Manifold]]:
        """The separate bodies within a part's outline, largest first, and their volume by material."""
        outline, recesses = self._cutters.around(part.outline), self._recesses(part)

        def carved(body: Manifold, tag: int) -> Manifold:
            within = body ^ prism(outline, -self._solid.size, 2 * self._solid.size, tag)
            tool = recess_tool(recesses, 0.0, self._solid.height, self._reach, tag)
            return within if tool is None else within - tool

        cut_face = self._solid.appearance.unused_tag
        whole = carved(self._whole, cut_face)
        materials = {material: carved(body, material) for material, body in self._bodies.items()}
        materials = {material: body for material, body in materials.items() if body.num_tri()}
        if len(materials) > 1:
            materials = filling(whole, materials)
            whole = alike_or_plain(united(list(materials.values())), whole)
        bodies = separate(without_slivers(whole), self._reach)
        bodies = rejoined(bodies, WELD * self._solid.size, CRUMB_MM**2)
        return [self._with_cut_faces(body, materials) for body in bodies], materials

    def finished(
        self, body: TriMesh, outline: Polygon, materials: dict[int, Manifold], *, alone: bool
    ) -> Mesh:
        """A body from `carve` as a piece that fits as the outline does. `alone`: there is no other."""
        low, high = body.bounds
        origin = np.array(
            [(low[0] + high[0]) / 2, (low[1] + high[1]) / 2, low[2] * (low[2] > OUTLINE_NOISE * body.size)]
        )
        mesh = self._solid.appearance.dress(_stored(body, outline, origin), origin, self._solid.scale)
        if len(materials) < 2:
            return mesh
        bodies = []
        for number, volume in materials.items():
            own = volume if alone else volume ^ to_manifold(body)
            if shells := separate(without_slivers(own), self._reach):
                stored, material = _stored(TriMesh.together(shells), outline, origin), mesh.materials[number]
                bodies.append(Body.of(material, stored.vertices, stored.triangles))
        return replace(mesh, bodies=tuple(bodies) if len(bodies) > 1 else ())

    def _with_cut_faces(self, body: TriMesh, materials: dict[int, Manifold]) -> TriMesh:
        """The body with its main material on the cut faces that have none yet."""
        appearance = self._solid.appearance
        cut = body.tags >= appearance.unused_tag
        if materials:
            main = max(materials, key=lambda material: materials[material].volume())
        else:
            main = appearance.main_material(self._solid.surface) if cut.any() else 0
        return replace(body, tags=np.where(cut, main, body.tags))

    def _recesses(self, part: Part) -> list[Recess]:
        recesses = [Recess(pocket.area, pocket.depth, "underside") for pocket in part.pockets]
        if (label := part.label) is not None and (level := self._level_under(label)) is not None:
            recesses.append(Recess(label.grooves, groove_depth(self._solid, label.depth), label.side, level))
        return recesses

    def _level_under(self, label: Label) -> float | None:
        """The height of the face that holds the label. None if it was placed where it cannot be engraved."""
        key = label.side, label.depth
        if key not in self._faces:
            self._faces[key] = label_faces(self._solid, *key)
        return next((level for level, face in self._faces[key] if shapely.covers(face, label.grooves)), None)


def _stored(mesh: TriMesh, outline: Polygon, origin: Floats) -> TriMesh:
    # Booleans leave rounding in the underside, which is to lie exactly on the bed.
    vertices = mesh.vertices.copy()
    vertices[vertices[:, 2] < origin[2] + OUTLINE_NOISE * mesh.size, 2] = origin[2]
    return storable(within_hull(replace(mesh, vertices=vertices), outline), origin)
