"""Before a run: the shape, the machine, Partition, and the options."""

from typing import TYPE_CHECKING

import bpy

from ..operators import fields
from ..operators.lengths import draw_length
from ..operators.running import ModalRun
from ..scene.preview import refresh
from ..scene.settings.rules import RULES
from .base import SidebarPanel
from .machines import draw_machine
from .text import paragraph

if TYPE_CHECKING:
    from ..scene.preview.forecast import Forecast


class SMALL_PIECES_PT_partition(SidebarPanel):
    bl_label = "Partition"

    def draw(self, context: bpy.types.Context) -> None:
        layout, settings = self.form(), context.scene.small_pieces
        forecast = refresh.look_up(context)
        _draw_shape(layout.box(), context, forecast)
        draw_machine(layout, settings)
        fields.draw_size(layout, settings)
        is_plate = forecast is not None and forecast.is_plate
        if is_plate:
            layout.prop(settings, "keep_thickness")
        if not (is_plate and settings.keep_thickness) and not (forecast and forecast.is_solid):
            draw_length(layout, settings, "thickness")
        _draw_action(layout)


class _Options(SidebarPanel):
    bl_parent_id = "SMALL_PIECES_PT_partition"
    bl_options = {"DEFAULT_CLOSED"}


class SMALL_PIECES_PT_machine(_Options):
    bl_label = "Machine"

    def draw(self, context: bpy.types.Context) -> None:
        fields.draw_machine(self.form(), context.scene.small_pieces)


class SMALL_PIECES_PT_seams(_Options):
    bl_label = "Seams"

    def draw(self, context: bpy.types.Context) -> None:
        fields.draw_seams(self.form(), context.scene.small_pieces, buttons=True)


class SMALL_PIECES_PT_joints(_Options):
    bl_label = "Joints"

    def draw(self, context: bpy.types.Context) -> None:
        fields.draw_joints(self.form(), context.scene.small_pieces)
        if context.scene.small_pieces.joint != "NONE":
            self.layout.operator("small_pieces.fit_test", icon="EXPORT")


class SMALL_PIECES_PT_labels(_Options):
    bl_label = "Labels"

    def draw_header(self, context: bpy.types.Context) -> None:
        self.layout.prop(context.scene.small_pieces, "labels", text="")

    def draw(self, context: bpy.types.Context) -> None:
        settings = context.scene.small_pieces
        self.layout.active = settings.labels
        fields.draw_labels(self.form(), settings)


class SMALL_PIECES_PT_nest(_Options):
    bl_label = "Nest"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return RULES[context.scene.small_pieces.bound].is_bed

    def draw_header(self, context: bpy.types.Context) -> None:
        self.layout.prop(context.scene.small_pieces, "nest", text="")

    def draw(self, context: bpy.types.Context) -> None:
        settings = context.scene.small_pieces
        self.layout.active = settings.nest
        fields.draw_beds(self.form(), settings)


class SMALL_PIECES_PT_advanced(_Options):
    bl_label = "Advanced"

    def draw(self, context: bpy.types.Context) -> None:
        fields.draw_advanced(self.form(), context.scene.small_pieces)


def _draw_shape(box: bpy.types.UILayout, context: bpy.types.Context, forecast: "Forecast | None") -> None:
    if forecast is None:
        box.label(text="Measuring\N{HORIZONTAL ELLIPSIS}")
    elif forecast.problem:
        paragraph(box, context, forecast.problem, "INFO")
    elif forecast.is_heavy:
        box.label(text=forecast.title, icon="OBJECT_DATA")
        box.operator("small_pieces.estimate")
    else:
        column = box.column(align=True)
        column.label(text=forecast.title, icon="OBJECT_DATA", translate=False)
        by_paper = context.scene.small_pieces.method == "PAPER"
        for line in filter(
            None, (forecast.size, *forecast.notes, forecast.outlook, by_paper and forecast.ceiling)
        ):
            paragraph(column, context, line)


def _draw_action(layout: bpy.types.UILayout) -> None:
    row = layout.row()
    row.scale_y = 1.5
    if ModalRun.current is None:
        row.operator("small_pieces.partition", text="Partition", icon="MOD_EXPLODE").use_sidebar = True
    else:
        row.progress(factor=ModalRun.current.fraction, text=ModalRun.current.status)
        column = layout.column(align=True)
        if ModalRun.current.take_best:
            column.label(text="Enter takes the best so far")
        column.label(text="Esc cancels")


CLASSES = (
    SMALL_PIECES_PT_partition,
    SMALL_PIECES_PT_machine,
    SMALL_PIECES_PT_seams,
    SMALL_PIECES_PT_joints,
    SMALL_PIECES_PT_labels,
    SMALL_PIECES_PT_nest,
    SMALL_PIECES_PT_advanced,
)
