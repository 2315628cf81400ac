"""The materials that tell neighbouring pieces apart. All cuts share them."""

from contextlib import ExitStack

import bpy

from .records import FORMAT_VERSION

# Linear RGB, chosen to differ in lightness as well as hue.
_PALETTE = (
    (0.90, 0.36, 0.04),
    (0.07, 0.33, 0.76),
    (0.10, 0.55, 0.24),
    (0.92, 0.74, 0.12),
    (0.62, 0.13, 0.36),
    (0.42, 0.74, 0.86),
)


def material(colour: int, undo: ExitStack) -> bpy.types.Material:
    """The material of that number. If it has to be made, `undo` learns how to remove it."""
    for found in bpy.data.materials:
        if found.small_pieces.version and found.small_pieces.colour == colour and found.library is None:
            return found
    made = bpy.data.materials.new(f"Small Pieces {colour + 1}")
    undo.callback(bpy.data.materials.remove, made)
    made.small_pieces.version, made.small_pieces.colour = FORMAT_VERSION, colour
    made.diffuse_color = (*_PALETTE[colour % len(_PALETTE)], 1.0)
    for node in made.node_tree.nodes if made.node_tree else ():  # Blender 5 gives every material nodes.
        if node.type == "BSDF_PRINCIPLED":
            node.inputs["Base Color"].default_value = made.diffuse_color
    return made
