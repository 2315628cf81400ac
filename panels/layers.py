"""An imported drawing: how it was read, and the role of each layer and colour."""

from typing import Any

import bpy

from ..operators.lengths import draw_length
from ..scene.drawings.properties import imported_object
from ..scene.preview import refresh
from .base import SidebarPanel
from .text import paragraph

_ROWS = 4


class SMALL_PIECES_UL_layers(bpy.types.UIList):
    def draw_item(
        self,
        _context: Any,
        layout: bpy.types.UILayout,
        _record: Any,
        layer: Any,
        _icon: int,
        _owner: Any,
        _name: str,
    ) -> None:
        row = layout.split(factor=0.6)
        icon = "COLOR" if layer.name.startswith("#") else "RENDERLAYERS"
        row.label(text=layer.name, icon=icon, translate=False)
        row.operator_menu_enum(
            "small_pieces.reread_drawing", "role", text=layer.role.title()
        ).key = layer.name


class SMALL_PIECES_PT_drawing(SidebarPanel):
    bl_label = "Drawing"
    bl_order = 2

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return imported_object(context) is not None

    def draw(self, context: bpy.types.Context) -> None:
        record = context.view_layer.objects.active.small_pieces_drawing
        layout = self.form()
        layout.template_list(
            "SMALL_PIECES_UL_layers", "", record, "layers", record, "active_layer", rows=_ROWS
        )
        if 0 <= record.active_layer < len(record.layers):
            layer = record.layers[record.active_layer]
            paragraph(layout, context, f"{layer.name}: {layer.role.lower()}, {layer.why}")
        for name in (
            "filepath",
            "reading",
            "units",
            *["dpi"] * (not record.filepath.lower().endswith(".dxf")),
        ):
            layout.prop(record, name)
        draw_length(layout, record, "close_gaps")
        layout.operator("small_pieces.reread_drawing", icon="FILE_REFRESH")
        box = layout.box()
        paragraph(box, context, record.unit, "INFO")
        forecast = refresh.latest()
        if context.scene.small_pieces.apart and forecast and forecast.materials:
            paragraph(box, context, f"Made apart, from the lowest: {', '.join(forecast.materials)}", "INFO")
            return  # The warnings are about reading it as one material.
        for warning in record.warnings.splitlines():
            paragraph(box, context, warning, "ERROR")


CLASSES = (SMALL_PIECES_UL_layers, SMALL_PIECES_PT_drawing)
