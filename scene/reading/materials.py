"""Blender's materials as the engine's."""

from collections.abc import Iterable

import bpy
import numpy as np

from ...engine.meshes.colours import hex_colour, srgb
from ...engine.meshes.mesh import Material

FILAMENT = "small_pieces_filament"
"""The custom property of a material that holds its filament's number in a slicer project."""


def slot_materials(obj: bpy.types.Object) -> tuple[Material, ...]:
    """One for each slot, and at least one. A material goes by its full name, and an empty slot by none."""
    found = (slot.material and slot.material.original for slot in obj.material_slots)
    return tuple(Material(m.name_full, _colour(m), _filament(m)) if m else Material("") for m in found) or (
        Material(""),
    )


def blender_materials(materials: Iterable[Material]) -> list[bpy.types.Material | None]:
    """The way back from `slot_materials`."""
    by_name = {material.name_full: material for material in bpy.data.materials}
    return [by_name.get(material.name) for material in materials]


def shows_image(materials: Iterable[Material]) -> bool:
    """Whether any has an image texture, and so needs its UVs."""
    return any(node.type == "TEX_IMAGE" for found in blender_materials(materials) for node in _nodes(found))


def _filament(material: bpy.types.Material) -> int:
    number = material.get(FILAMENT)
    return max(number, 0) if isinstance(number, int) else 0


def _nodes(material: bpy.types.Material | None) -> Iterable[bpy.types.Node]:
    return material.node_tree.nodes if material and material.node_tree else ()


def _colour(material: bpy.types.Material) -> str:
    """The shader's base colour, or the viewport colour where only that has been set."""
    linear = np.array(material.diffuse_color[:3])
    for node in _nodes(material):
        if node.type == "BSDF_PRINCIPLED" and not (base := node.inputs["Base Color"]).is_linked:
            untouched = np.allclose(base.default_value[:3], 0.8)
            linear = linear if untouched else np.array(base.default_value[:3])
    return hex_colour(srgb(linear))
