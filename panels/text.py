"""Labels that wrap. Blender's own cut a long sentence off."""

from collections.abc import Iterator

import blf
import bpy

# In pixels at an interface scale of 1: the sidebar's tabs and margins, and an icon.
_MARGINS, _ICON = 68, 26


def paragraph(layout: bpy.types.UILayout, context: bpy.types.Context, text: str, icon: str = "NONE") -> None:
    scale = context.preferences.system.ui_scale
    blf.size(0, context.preferences.ui_styles[0].widget.points * scale)
    room = context.region.width - (_MARGINS + _ICON * (icon != "NONE")) * scale
    column = layout.column(align=True)
    column.scale_y = 0.8
    for line in _lines(text, room):
        column.label(text=line, icon=icon, translate=False)
        icon = icon if icon == "NONE" else "BLANK1"


def _lines(text: str, room: float) -> Iterator[str]:
    line = ""
    for word in text.split(" "):
        if line and blf.dimensions(0, f"{line} {word}")[0] > room:
            yield line
            line = word
        else:
            line = f"{line} {word}".lstrip()
    yield line
