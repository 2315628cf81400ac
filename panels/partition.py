"""The three choices of a first result: the shape, the machine, and Partition."""

from typing import TYPE_CHECKING

import bpy

from ..operators import fields
from ..operators.running import ModalRun
from ..scene.preview import refresh
from ..scene.results.cuts import current_cuts, cut_being_edited
from ..scene.settings.properties import HIDDEN_JOINTS, JOINTS
from ..scene.settings.relevance import asks_for_other_seams, machine_kind
from .base import SidebarPanel, big_row, hidden_settings
from .machines import draw_machine
from .menus import draw_afresh
from .text import paragraph

if TYPE_CHECKING:
    from ..scene.preview.forecast import Forecast


class SMALL_PIECES_MT_joints(bpy.types.Menu):
    """What holds neighbouring pieces together"""

    bl_label = "Joint"

    def draw(self, context: bpy.types.Context) -> None:
        settings = context.scene.small_pieces
        for joint, *_ in JOINTS:
            if joint not in HIDDEN_JOINTS or machine_kind(settings.machine) != "laser":
                self.layout.prop_enum(settings, "joint", joint)


class SMALL_PIECES_PT_partition(SidebarPanel):
    bl_label = "Partition"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return cut_being_edited(context.scene) is None

    def draw(self, context: bpy.types.Context) -> None:
        layout, settings = self.form(), context.scene.small_pieces
        forecast, hidden = refresh.look_up(context), hidden_settings(context)
        _draw_shape(layout.box(), context, forecast)
        draw_machine(layout, settings)
        if not settings.machine:
            fields.draw_size(layout, settings, hidden)
        if forecast is not None and forecast.is_plate:
            layout.prop(settings, "keep_thickness")
            hidden |= {"thickness"} if settings.keep_thickness else set()
        fields.draw(layout, settings, ("thickness", "goal"), hidden)
        _draw_joint(layout, settings)
        fields.draw(layout, settings, ("apart",), hidden)
        if ModalRun.current is not None:
            draw_progress(layout, ModalRun.current)
            return
        big_row(layout).operator(
            "small_pieces.partition", text="Partition", icon="MOD_EXPLODE"
        ).use_sidebar = True
        if "keep_seams" not in hidden:
            _draw_keeping(layout, context)


def draw_progress(layout: bpy.types.UILayout, run: ModalRun) -> None:
    """The bar of the work in hand, and the keys that end it."""
    big_row(layout).progress(factor=run.fraction, text=run.status)
    column = layout.column(align=True)
    if run.take_best:
        column.label(text="Enter takes the best so far")
    column.label(text="Esc cancels")


def _draw_shape(box: bpy.types.UILayout, context: bpy.types.Context, forecast: "Forecast | None") -> None:
    if forecast is None:
        box.label(text="Measuring\N{HORIZONTAL ELLIPSIS}")
    elif forecast.problem:
        paragraph(box, context, forecast.problem, "INFO")
    else:
        column = box.column(align=True)
        column.label(text=forecast.title, icon="OBJECT_DATA", translate=False)
        by_paper = context.scene.small_pieces.method == "PAPER"
        for line in (forecast.size, *forecast.notes, forecast.outlook, forecast.ceiling * by_paper):
            if line:
                paragraph(column, context, line)
        if not forecast.is_read:
            box.operator("small_pieces.estimate")


def _draw_keeping(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    """What Partition will do with the selection's seams, if it has any."""
    settings = context.scene.small_pieces
    kept = [cut for cut in current_cuts(context) if cut.small_pieces.kept and context.selected_objects]
    if any(asks_for_other_seams(settings, cut) for cut in kept):
        layout.label(text="These settings take new seams", icon="INFO")
    elif kept:
        row = layout.row()
        row.use_property_split = False
        row.prop(settings, "keep_seams")
        draw_afresh(row)


def _draw_joint(layout: bpy.types.UILayout, settings: bpy.types.PropertyGroup) -> None:
    """Like any other field, but with a menu that can leave choices out."""
    split = layout.split(factor=0.4)
    label = split.row()
    label.alignment = "RIGHT"
    label.label(text="Joint")
    split.menu("SMALL_PIECES_MT_joints", text=next(name for key, name, _ in JOINTS if key == settings.joint))


CLASSES = (SMALL_PIECES_MT_joints, SMALL_PIECES_PT_partition)
