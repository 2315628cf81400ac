"""The materials that tell neighbours apart, and those of a drawing's colours. All cuts share them."""

from collections.abc import Sequence
from dataclasses import replace

import bpy

from ...engine.meshes.mesh import Mesh
from ..materials import NO_COLOUR, plain_material
from .records import FORMAT_VERSION

# Linear RGB, chosen to differ in lightness as well as hue.
_PALETTE = (
    (0.90, 0.36, 0.04),
    (0.07, 0.33, 0.76),
    (0.10, 0.55, 0.24),
    (0.92, 0.74, 0.12),
    (0.62, 0.13, 0.36),
    (0.42, 0.74, 0.86),
    (0.06, 0.06, 0.07),
)
KEY_COLOUR = len(_PALETTE) - 1


def is_palette(material: bpy.types.Material | None) -> bool:
    """Whether it only tells pieces apart, and says nothing of what they are made of."""
    return material is not None and bool(material.small_pieces.version) and material.small_pieces.colour >= 0


class Palette:
    """Finds the materials, and adds those that it has to make to `made`."""

    def __init__(self, made: list[bpy.types.ID]) -> None:
        ours = [found for found in bpy.data.materials if found.small_pieces.version and found.library is None]
        self._known = {found.small_pieces.drawn or found.small_pieces.colour: found for found in ours}
        self._made = made

    def material(self, colour: int) -> bpy.types.Material:
        """The palette's material of this number."""
        if colour not in self._known:
            self._add(colour, f"Small Pieces {colour + 1}", _PALETTE[colour % len(_PALETTE)]).colour = colour
        return self._known[colour]

    def drawn(self, mesh: Mesh) -> Mesh:
        """A drawing's piece, whose materials are now Blender's."""
        names = {}
        for material in {*mesh.materials, *(body.material for body in mesh.bodies)}:
            if (key := f"{material.name} {material.colour}") not in self._known:
                record = self._add(key, material.name, material.colour or NO_COLOUR)
                record.colour, record.drawn = -1, key
            names[material] = self._known[key].name_full
        materials = tuple(replace(material, name=names[material]) for material in mesh.materials)
        bodies = tuple(replace(body, name=names[body.material]) for body in mesh.bodies)
        return replace(mesh, materials=materials, bodies=bodies)

    def _add(self, key: int | str, name: str, colour: str | Sequence[float]) -> bpy.types.PropertyGroup:
        made = self._known[key] = plain_material(name, colour)
        self._made.append(made)
        made.small_pieces.version = FORMAT_VERSION
        return made.small_pieces
