"""Materials of one plain colour."""

from collections.abc import Sequence

import bpy
from mathutils import Color

NO_COLOUR = (0.8, 0.8, 0.8)


def plain_material(name: str, colour: str | Sequence[float]) -> bpy.types.Material:
    """A new material, from "#rrggbb" in sRGB or from linear red, green and blue."""
    if isinstance(colour, str):
        colour = Color([channel / 255 for channel in bytes.fromhex(colour[1:7])]).from_srgb_to_scene_linear()
    made = bpy.data.materials.new(name)
    made.diffuse_color = (*colour, 1.0)
    for node in made.node_tree.nodes if made.node_tree else ():  # Blender 5 gives every material nodes.
        if node.type == "BSDF_PRINCIPLED":
            node.inputs["Base Color"].default_value = made.diffuse_color
    return made
