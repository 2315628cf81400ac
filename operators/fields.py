"""The settings in their groups. The sidebar and the redo panel both draw these."""

from collections.abc import Container, Iterable
from typing import Any

import bpy

from ..scene.settings.properties import LENGTHS
from ..scene.settings.relevance import unused
from ..scene.settings.rules import RULES
from .lengths import draw_length

GROUPS = {
    "Machine": (
        "margin",
        "kerf",
        "skirt",
        "max_height",
        "tower",
        "excluded",
        "bed_centre",
        "slicer",
        "centred",
    ),
    "Seams": ("avoid", "seams", "marked_seams", "keep_details", "auto_holes", "whole_holes"),
    "Joints": ("joint_size", "clearance", "bit"),
    "Labels": ("label_side", "label_height", "label_depth"),
    "Nest": ("copies", "spacing", "stock", "stock_file"),
    "Materials": ("thicknesses", "mark_depth", "density"),
    "Advanced": (
        "method",
        "effort",
        "seed",
        "min_width",
        "count",
        "up",
        "front",
        "straight_down",
        "separately",
    ),
}
# The groups that a tick in their header turns on.
SWITCHES = {"Labels": "labels", "Nest": "nest"}


def draw(layout: bpy.types.UILayout, values: Any, names: Iterable[str], hidden: Container[str]) -> None:
    """The fields of these settings, but for those that are `hidden`."""
    column = layout.column()
    for name in (name for name in names if name not in hidden):
        if name in LENGTHS:
            draw_length(column, values, name)
        elif name == "bed_object":
            column.prop_search(values, name, bpy.context.scene, "objects")
        else:
            row = column.row()
            # A tick's name is too long for half of the sidebar.
            row.use_property_split = not isinstance(getattr(values, name), bool)
            row.prop(values, name)


def draw_size(layout: bpy.types.UILayout, values: Any, hidden: Container[str]) -> None:
    """The size rule and its sizes."""
    layout.prop(values, "bound", text="Rule")
    draw(layout, values, RULES[values.bound].fields, hidden)


def draw_all(layout: bpy.types.UILayout, values: Any) -> None:
    """The redo panel."""
    layout.use_property_split, layout.use_property_decorate = True, False
    hidden = unused(values)
    draw_size(layout, values, hidden)
    draw(layout, values, ("thickness", "goal", "joint", "apart", "keep_seams"), hidden)
    for title, names in GROUPS.items():
        switch = SWITCHES.get(title)
        if switch in hidden or hidden.issuperset(names):
            continue
        header, body = layout.panel(f"small_pieces_{title.lower()}", default_closed=True)
        header.use_property_split = False
        if switch:
            header.prop(values, switch)
        else:
            header.label(text=title)
        if body is not None:
            draw(body, values, names, hidden)
