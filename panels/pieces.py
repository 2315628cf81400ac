"""After a run: the result at a glance, what can be done with it, and export."""

import json
from typing import Any

import bpy

from ..operators.export import FORMATS
from ..operators.running import ModalRun
from ..scene.preview import refresh
from ..scene.results.cuts import current_cuts, cut_being_edited, shows_sources
from ..scene.results.records import is_piece, pieces_of
from ..scene.settings.properties import LENGTHS
from .base import SidebarPanel
from .text import paragraph

# The formats that each kind of machine has no use for.
_UNFIT = {"printer": ("SVG", "DXF"), "laser": ("STL", "THREE_MF"), "": ()}


class SMALL_PIECES_PT_pieces(SidebarPanel):
    bl_label = "Pieces"
    bl_order = 1

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return bool(current_cuts(context)) and cut_being_edited(context.scene) is None

    def draw(self, context: bpy.types.Context) -> None:
        layout, cuts = self.layout, current_cuts(context)
        for cut in cuts:
            box = layout.box()
            if len(cuts) > 1:
                box.label(text=cut.small_pieces.title, icon="OBJECT_DATA", translate=False)
            _draw_glance(box, context, cut)
            _draw_warnings(box, context, cut)
            row = layout.row()
            row.enabled = not cut.small_pieces.laid_out
            row.prop(cut.small_pieces, "explode")
        if ModalRun.current is None:  # Blender would keep a pressed button grey after the run.
            _draw_actions(layout, context, cuts)


class SMALL_PIECES_PT_export(SidebarPanel):
    bl_label = "Export"
    bl_parent_id = "SMALL_PIECES_PT_pieces"

    def draw(self, context: bpy.types.Context) -> None:
        selected, cuts = len(_selected(context)), current_cuts(context)
        total = sum(len(pieces_of(cut)) for cut in cuts)
        if selected != total:
            self.layout.label(text=f"{selected} of {total} selected", icon="INFO")
        kind = _kind(cuts[0])
        row = self.layout.row(align=True)
        row.enabled = bool(selected)
        for key in (key for key in FORMATS if key not in _UNFIT[kind]):
            row.operator("small_pieces.export", text=FORMATS[key][1]).format = key
        if kind != "laser":
            header, body = self.layout.panel("small_pieces_project", default_closed=True)
            header.label(text="As One Slicer Project")
            if body is not None:
                _draw_project(body, context, cuts)


class SMALL_PIECES_PT_proofs(SidebarPanel):
    bl_label = "How Good Is It?"
    bl_parent_id = "SMALL_PIECES_PT_pieces"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        for record in (cut.small_pieces for cut in current_cuts(context)):
            for line in (record.proofs or record.summary).splitlines():
                paragraph(self.layout, context, line)


def _kind(cut: bpy.types.Collection) -> str:
    """Of the machine that it was cut for."""
    return str(json.loads(cut.small_pieces.machine or "{}").get("kind", ""))


def _selected(context: bpy.types.Context) -> list[bpy.types.Object]:
    return [obj for obj in context.selected_objects if is_piece(obj) and not obj.small_pieces.is_key]


def _draw_glance(box: bpy.types.UILayout, context: bpy.types.Context, cut: bpy.types.Collection) -> None:
    record, column = cut.small_pieces, box.column(align=True)
    lines = (record.glance or record.summary).splitlines()
    if grams := record.volume * (density := context.scene.small_pieces.density):
        weight = f"{grams:.0f} g" if grams < 1000 else f"{grams / 1000:.3g} kg"
        is_sheet = _kind(cut) == "laser"  # Then the density is hardly that of the default, so it is named.
        lines.append(
            f"{weight} at {density:.3g} g/cm\N{SUPERSCRIPT THREE}" if is_sheet else f"{weight} if solid"
        )
    for place, line in enumerate((*lines, *record.details.splitlines())):
        paragraph(column, context, line, "BLANK1" if place else "CHECKMARK")
    is_tidy = json.loads(record.choices or "{}").get("goal") == "TIDY"
    if record.offer:
        paragraph(box, context, record.offer, "INFO")
    if record.offer or is_tidy:
        text = "Switch to Fewest Pieces" if is_tidy else "Switch to Tidy"
        box.operator("small_pieces.switch_goal", text=text, icon="ARROW_LEFTRIGHT").cut_name = cut.name


def _draw_warnings(box: bpy.types.UILayout, context: bpy.types.Context, cut: bpy.types.Collection) -> None:
    remedies = json.loads(cut.small_pieces.remedies or "{}")
    if refresh.is_stale(cut):
        alert = box.column()
        alert.alert = True
        paragraph(alert, context, "The source has changed since this cut. Press Partition.", "ERROR")
    for warning in cut.small_pieces.warnings.splitlines():
        paragraph(box, context, warning, "ERROR")
        if warning in remedies:
            text = ", ".join(_setting(context, *change) for change in remedies[warning].items())
            button = box.operator("small_pieces.apply_remedy", text=text, icon="TOOL_SETTINGS")
            button.cut_name, button.index = cut.name, list(remedies).index(warning)


def _setting(context: bpy.types.Context, name: str, value: Any) -> str:
    """As in "Joint: Dovetail"."""
    field = context.scene.small_pieces.bl_rna.properties[name]
    if field.type == "ENUM":
        return f"{field.name}: {field.enum_items[value].name}"
    if field.type == "BOOLEAN":
        return f"{field.name}: {'On' if value else 'Off'}"
    return f"{field.name}: {value:g}" + " mm" * (name in LENGTHS)


def _draw_actions(
    layout: bpy.types.UILayout, context: bpy.types.Context, cuts: list[bpy.types.Collection]
) -> None:
    records = [piece.small_pieces for cut in cuts for piece in pieces_of(cut)]
    column = layout.column(align=True)
    row = column.row(align=True)
    keeps = all(cut.small_pieces.kept for cut in cuts)
    if keeps and not any(cut.small_pieces.in_height for cut in cuts):
        row.operator("small_pieces.edit_seams", icon="EDITMODE_HLT")
    shown = any(map(shows_sources, cuts))
    row.operator("small_pieces.show_source", text="Show Pieces" if shown else "Edit Source", icon="HIDE_OFF")
    row = column.row(align=True)
    if any(cut.small_pieces.laid_out for cut in cuts):
        row.operator("small_pieces.lay_out", text="Put Back", icon="LOOP_BACK")
    else:
        row.operator("small_pieces.lay_out", text="Lay Out", icon="MESH_GRID")
    row.operator("small_pieces.select", text="Select All", icon="RESTRICT_SELECT_OFF")
    row = column.row(align=True)
    selected = _selected(context)
    unlock = bool(selected) and all(piece.small_pieces.locked for piece in selected)
    if keeps:
        row.operator("small_pieces.lock", text="Unlock" if unlock else "Lock", icon="LOCKED").unlock = unlock
    row.operator("small_pieces.remove", text="Remove", icon="TRASH")
    if locked := [str(record.number) for record in records if record.locked]:
        paragraph(layout, context, f"Locked: {', '.join(locked)}", "LOCKED")
    if changed := [str(record.number) for record in records if record.changed]:
        paragraph(layout, context, f"Changed: {', '.join(changed)}", "INFO")
        layout.operator(
            "small_pieces.select", text="Select Changed", icon="RESTRICT_SELECT_OFF"
        ).changed = True


def _draw_project(
    layout: bpy.types.UILayout, context: bpy.types.Context, cuts: list[bpy.types.Collection]
) -> None:
    settings = context.scene.small_pieces
    layout.prop(settings, "project", text="", placeholder="A project of yours (.3mf)")
    row = layout.row()
    row.enabled = bool(settings.project) or any(cut.small_pieces.project for cut in cuts)
    button = row.operator("small_pieces.export", text="Export Project", icon="EXPORT")
    button.format, button.one_project, button.project = "THREE_MF", True, settings.project


CLASSES = (SMALL_PIECES_PT_pieces, SMALL_PIECES_PT_export, SMALL_PIECES_PT_proofs)
