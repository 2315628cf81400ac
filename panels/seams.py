"""While seams are edited, this panel stands in place of the others."""

import bpy

from ..operators.running import ModalRun
from ..scene.editing import watching
from ..scene.results.cuts import cut_being_edited
from .base import SidebarPanel, big_row
from .partition import draw_progress
from .text import paragraph

_HELP = (
    "Move, add and delete points and edges with Blender's own tools. Loose ends are led on to the outline."
)


class SMALL_PIECES_PT_edit_seams(SidebarPanel):
    bl_label = "Edit Seams"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return cut_being_edited(context.scene) is not None

    def draw(self, context: bpy.types.Context) -> None:
        layout = self.layout
        paragraph(layout, context, _HELP)
        box = layout.box()
        for text, icon in watching.findings:
            paragraph(box, context, text, icon)
        if ModalRun.current is not None:
            draw_progress(layout, ModalRun.current)
            return
        big_row(layout).operator("small_pieces.edit_seams", text="Apply Seams", icon="CHECKMARK")
        layout.operator("small_pieces.discard_seams", icon="X")


CLASSES = (SMALL_PIECES_PT_edit_seams,)
