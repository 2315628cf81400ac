"""What the sidebar's panels have in common."""

import bpy


class SidebarPanel(bpy.types.Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "Small Pieces"

    def form(self) -> bpy.types.UILayout:
        """The layout, with each field's name beside it."""
        self.layout.use_property_split, self.layout.use_property_decorate = True, False
        return self.layout
