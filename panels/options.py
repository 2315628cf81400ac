"""The settings that a first result does not need, in closed panels."""

import bpy

from ..operators import fields
from ..scene.results.cuts import cut_being_edited
from ..scene.settings.properties import HIDDEN_JOINTS
from .base import SidebarPanel, hidden_settings
from .machines import draw_saving


class SMALL_PIECES_PT_options(SidebarPanel):
    bl_label = "Options"
    bl_order = 3

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return cut_being_edited(context.scene) is None

    def draw(self, _context: bpy.types.Context) -> None:
        pass


class _Group(SidebarPanel):
    """The group of `fields.GROUPS` that is named as the panel is, if any of it applies."""

    bl_parent_id = "SMALL_PIECES_PT_options"
    bl_options = {"DEFAULT_CLOSED"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        hidden = hidden_settings(context)
        return fields.SWITCHES.get(cls.bl_label) not in hidden and not hidden >= {
            *fields.GROUPS[cls.bl_label]
        }

    def draw_header(self, context: bpy.types.Context) -> None:
        if switch := fields.SWITCHES.get(self.bl_label):
            self.layout.prop(context.scene.small_pieces, switch, text="")

    def draw(self, context: bpy.types.Context) -> None:
        settings, switch = context.scene.small_pieces, fields.SWITCHES.get(self.bl_label)
        self.layout.active = switch is None or getattr(settings, switch)
        fields.draw(self.form(), settings, fields.GROUPS[self.bl_label], hidden_settings(context))


class SMALL_PIECES_PT_machine(_Group):
    bl_label = "Machine"

    def draw(self, context: bpy.types.Context) -> None:
        settings = context.scene.small_pieces
        if settings.machine:  # Without one, the size stands above the Partition button.
            fields.draw_size(self.form(), settings, hidden_settings(context))
        super().draw(context)
        draw_saving(self.layout, settings)


class SMALL_PIECES_PT_seams(_Group):
    bl_label = "Seams"

    def draw(self, context: bpy.types.Context) -> None:
        row = self.layout.row(align=True)
        for kind, text in (("ZONE", "Zone"), ("SEAM", "Seam")):
            row.operator("small_pieces.add_guide", text=text, icon="ADD").kind = kind
        super().draw(context)


class SMALL_PIECES_PT_joints(_Group):
    bl_label = "Joints"

    def draw(self, context: bpy.types.Context) -> None:
        super().draw(context)
        if context.scene.small_pieces.joint not in HIDDEN_JOINTS:
            self.layout.operator("small_pieces.fit_test", icon="EXPORT")


class SMALL_PIECES_PT_labels(_Group):
    bl_label = "Labels"


class SMALL_PIECES_PT_nest(_Group):
    bl_label = "Nest"


class SMALL_PIECES_PT_materials(_Group):
    bl_label = "Materials"


class SMALL_PIECES_PT_advanced(_Group):
    bl_label = "Advanced"


CLASSES = (SMALL_PIECES_PT_options, *_Group.__subclasses__())
