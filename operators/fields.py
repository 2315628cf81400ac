"""The fields that apply to the current choices. The sidebar and the redo panel both draw these."""

from typing import Any

import bpy

from ..scene.settings.properties import LENGTHS
from ..scene.settings.rules import RULES
from .lengths import draw_length


def draw_size(layout: bpy.types.UILayout, values: Any) -> None:
    rule = RULES[values.bound]
    layout.prop(values, "bound", text="Rule")
    sizes = layout.column(align=True)
    for name in rule.fields:
        if name == "bed_object":
            sizes.prop_search(values, name, bpy.context.scene, "objects")
        elif not (name == "parts" and values.areas.strip()):
            _draw(sizes, values, name)


def draw_machine(layout: bpy.types.UILayout, values: Any) -> None:
    rule = RULES[values.bound]
    _draw(layout.column(align=True), values, *("margin", "skirt") * bool(rule.bound), "max_height")
    _draw(layout, values, *("excluded", "bed_centre") * rule.is_bed)


def draw_seams(layout: bpy.types.UILayout, values: Any, *, buttons: bool = False) -> None:
    """With `buttons`, each picker has one that adds a guide."""
    if RULES[values.bound].bound is None or values.method == "PAPER":
        layout.label(text="Only the search follows guides", icon="INFO")
    for name, kind, icon in (("avoid", "ZONE", "MESH_CIRCLE"), ("seams", "SEAM", "IPO_LINEAR")):
        row = layout.row(align=True)
        row.prop(values, name, icon=icon)
        if buttons:
            row.operator("small_pieces.add_guide", text="", icon="ADD").kind = kind
    _draw_switches(layout, values, "marked_seams", "keep_details", "auto_holes")
    _draw(layout, values, *["whole_holes"] * (not values.auto_holes))


def draw_joints(layout: bpy.types.UILayout, values: Any) -> None:
    layout.prop(values, "joint")
    if values.joint != "NONE":
        _draw(layout.column(align=True), values, "joint_size", "clearance", "bit")


def draw_labels(layout: bpy.types.UILayout, values: Any) -> None:
    layout.prop(values, "label_side")
    _draw(layout.column(align=True), values, "label_height", "label_depth")


def draw_beds(layout: bpy.types.UILayout, values: Any) -> None:
    if values.method == "FEWEST" and not values.count:
        layout.prop(values, "goal")
    _draw(layout.column(align=True), values, "spacing", "kerf")


def draw_advanced(layout: bpy.types.UILayout, values: Any) -> None:
    layout.prop(values, "method")
    if RULES[values.bound].bound is not None:
        if values.method == "FEWEST":
            _draw(layout, values, "effort", "seed", "min_width")
        if values.method == "FEWEST" or values.count:
            layout.prop(values, "count")
    _draw(layout, values, "up", "mark_depth")
    _draw_switches(layout, values, "separately")


def draw_all(layout: bpy.types.UILayout, values: Any) -> None:
    layout.use_property_split, layout.use_property_decorate = True, False
    draw_size(layout, values)
    draw_length(layout, values, "thickness")
    layout.separator()
    draw_joints(layout, values)
    layout.prop(values, "labels")
    if values.labels:
        draw_labels(layout, values)
    if RULES[values.bound].is_bed:
        layout.prop(values, "nest")
        if values.nest:
            draw_beds(layout, values)
    for title, draw in (("Machine", draw_machine), ("Seams", draw_seams), ("Advanced", draw_advanced)):
        header, body = layout.panel(f"small_pieces_{title.lower()}", default_closed=True)
        header.label(text=title)
        if body is not None:
            draw(body, values)


def _draw(layout: bpy.types.UILayout, values: Any, *names: str) -> None:
    for name in names:
        if name in LENGTHS:
            draw_length(layout, values, name)
        else:
            layout.prop(values, name)


def _draw_switches(layout: bpy.types.UILayout, values: Any, *names: str) -> None:
    """Their names are too long for half of the sidebar."""
    column = layout.column()
    column.use_property_split = False
    _draw(column, values, *names)
