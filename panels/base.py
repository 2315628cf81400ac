"""What the sidebar's panels have in common."""

import bpy

from ..scene.preview import refresh
from ..scene.settings.relevance import unused


class SidebarPanel(bpy.types.Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "Small Pieces"

    def form(self) -> bpy.types.UILayout:
        """The layout, with each field's name beside it."""
        self.layout.use_property_split, self.layout.use_property_decorate = True, False
        return self.layout


def hidden_settings(context: bpy.types.Context) -> set[str]:
    """The settings that do not apply to the selection and the machine."""
    return unused(context.scene.small_pieces, refresh.latest())


def big_row(layout: bpy.types.UILayout) -> bpy.types.UILayout:
    """For the button that takes the next step."""
    row = layout.row(align=True)
    row.scale_y = 1.5
    return row
