"""Blender's materials as the engine's."""

from collections.abc import Iterable

import bpy
import numpy as np

from ...engine.meshes.mesh import Material

# sRGB is linear up to this share, and a power curve above it.
_SRGB_TOE = 0.0031308


def slot_materials(obj: bpy.types.Object) -> tuple[Material, ...]:
    """One for each slot, and at least one. A material goes by its full name, and an empty slot by none."""
    found = (slot.material and slot.material.original for slot in obj.material_slots)
    return tuple(Material(m.name_full, _colour(m)) if m else Material("") for m in found) or (Material(""),)


def blender_materials(materials: Iterable[Material]) -> list[bpy.types.Material | None]:
    """The way back from `slot_materials`."""
    by_name = {material.name_full: material for material in bpy.data.materials}
    return [by_name.get(material.name) for material in materials]


def shows_image(materials: Iterable[Material]) -> bool:
    """Whether any has an image texture, and so needs its UVs."""
    return any(node.type == "TEX_IMAGE" for found in blender_materials(materials) for node in _nodes(found))


def _nodes(material: bpy.types.Material | None) -> Iterable[bpy.types.Node]:
    return material.node_tree.nodes if material and material.node_tree else ()


def _colour(material: bpy.types.Material) -> str:
    """The shader's base colour, or the viewport colour where only that has been set."""
    linear = np.array(material.diffuse_color[:3])
    for node in _nodes(material):
        if node.type == "BSDF_PRINCIPLED" and not (base := node.inputs["Base Color"]).is_linked:
            untouched = np.allclose(base.default_value[:3], 0.8)
            linear = linear if untouched else np.array(base.default_value[:3])
    linear = linear.clip(0, 1)
    encoded = np.where(linear <= _SRGB_TOE, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)
    return "#" + bytes(round(255 * share) for share in encoded).hex()
