"""The materials that tell neighbouring pieces apart. All cuts share them."""

import bpy

from ..materials import plain_material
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


class Palette:
    """Finds the materials, and adds those that it has to make to `made`."""

    def __init__(self, made: list[bpy.types.ID]) -> None:
        ours = (found for found in bpy.data.materials if found.small_pieces.version and found.library is None)
        self._known, self._made = {found.small_pieces.colour: found for found in ours}, made

    def material(self, colour: int) -> bpy.types.Material:
        if colour not in self._known:
            made = plain_material(f"Small Pieces {colour + 1}", _PALETTE[colour % len(_PALETTE)])
            made.small_pieces.version, made.small_pieces.colour = FORMAT_VERSION, colour
            self._known[colour] = made
            self._made.append(made)
        return self._known[colour]
