"""The fields that apply to the current choices. The sidebar and the redo panel both draw these."""

from typing import Any

import bpy

from ..scene.settings.rules import RULES


def draw_size(layout: bpy.types.UILayout, values: Any) -> None:
    rule = RULES[values.bound]
    layout.prop(values, "bound", text="Rule")
    sizes = layout.column(align=True)
    for name in rule.fields:
        if name == "bed_object":
            sizes.prop_search(values, name, bpy.context.scene, "objects")
        elif not (name == "parts" and values.areas.strip()):
            sizes.prop(values, name)
    if rule.bound is not None:
        layout.prop(values, "margin")


def draw_joints(layout: bpy.types.UILayout, values: Any) -> None:
    layout.prop(values, "joint")
    if values.joint != "NONE":
        column = layout.column(align=True)
        column.prop(values, "joint_size")
        column.prop(values, "clearance")


def draw_labels(layout: bpy.types.UILayout, values: Any) -> None:
    layout.prop(values, "label_side")
    column = layout.column(align=True)
    column.prop(values, "label_height")
    column.prop(values, "label_depth")


def draw_advanced(layout: bpy.types.UILayout, values: Any) -> None:
    layout.prop(values, "method")
    if RULES[values.bound].bound is not None:
        if values.method == "FEWEST":
            for name in ("effort", "seed", "min_width"):
                layout.prop(values, name)
        if values.method == "FEWEST" or values.count:
            layout.prop(values, "count")
    row = layout.row()
    row.use_property_split = False
    row.prop(values, "separately")


def draw_all(layout: bpy.types.UILayout, values: Any) -> None:
    layout.use_property_split, layout.use_property_decorate = True, False
    draw_size(layout, values)
    layout.prop(values, "thickness")
    layout.separator()
    draw_joints(layout, values)
    layout.prop(values, "labels")
    if values.labels:
        draw_labels(layout, values)
    header, body = layout.panel("small_pieces_advanced", default_closed=True)
    header.label(text="Advanced")
    if body is not None:
        draw_advanced(body, values)
