"""`small_pieces.measure`: the sidebar's forecast, for a shape too heavy to be read unasked."""

import bpy

from ..scene import preview


class SMALL_PIECES_OT_measure(bpy.types.Operator):
    """Find the shape's size and the least number of pieces. With this many vertices it may take a while"""

    bl_idname = "small_pieces.measure"
    bl_label = "Measure"
    bl_options = {"INTERNAL"}

    def execute(self, context: bpy.types.Context) -> set[str]:
        preview.ask(context, in_full=True)
        return {"FINISHED"}


CLASSES = (SMALL_PIECES_OT_measure,)
