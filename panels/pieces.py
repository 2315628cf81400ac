"""After a run: the result, ways to look at it, and export."""

import bpy

from ..operators.export import FORMATS
from ..operators.running import ModalRun
from ..scene.results.cuts import current_cuts
from ..scene.results.records import is_piece, pieces_of
from .base import SidebarPanel
from .text import paragraph


class SMALL_PIECES_PT_pieces(SidebarPanel):
    bl_label = "Pieces"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return bool(current_cuts(context))

    def draw(self, context: bpy.types.Context) -> None:
        layout = self.layout
        records = [cut.small_pieces for cut in current_cuts(context)]
        for record in records:
            box = layout.box()
            title = f"{record.title}: " * (len(records) > 1)
            paragraph(box, context, title + record.summary, "CHECKMARK")
            for warning in record.warnings.splitlines():
                paragraph(box, context, warning, "ERROR")
            row = layout.row()
            row.enabled = not record.laid_out
            row.prop(record, "explode")
        column = layout.column(align=True)
        if ModalRun.current is not None:  # Blender would keep the pressed button grey after the run.
            column.label(text=ModalRun.current.status)
        elif any(record.laid_out for record in records):
            column.operator("small_pieces.lay_out", text="Put Back Together", icon="LOOP_BACK")
        else:
            column.operator("small_pieces.lay_out", text="Lay Out on Beds", icon="MESH_GRID")
        column.operator("small_pieces.select", icon="RESTRICT_SELECT_OFF")
        column.operator("small_pieces.remove", icon="TRASH")


class SMALL_PIECES_PT_export(SidebarPanel):
    bl_label = "Export"
    bl_parent_id = "SMALL_PIECES_PT_pieces"

    def draw(self, context: bpy.types.Context) -> None:
        selected = sum(is_piece(obj) and not obj.small_pieces.is_key for obj in context.selected_objects)
        total = sum(len(pieces_of(cut)) for cut in current_cuts(context))
        if selected != total:
            self.layout.label(text=f"{selected} of {total} selected", icon="INFO")
        row = self.layout.row(align=True)
        row.enabled = bool(selected)
        for key, (_, label, _) in FORMATS.items():
            row.operator("small_pieces.export", text=label).format = key


CLASSES = (SMALL_PIECES_PT_pieces, SMALL_PIECES_PT_export)
