"""Choosing, saving and deleting machine presets."""

import bpy
from bpy.props import StringProperty

from ..scene.overlay import redraw
from .errors import reports_errors


class _PresetOperator(bpy.types.Operator):
    bl_options = {"UNDO", "INTERNAL"}

    name: StringProperty(name="Name", description="The machine's name in the menu", options={"SKIP_SAVE"})

    action = ""
    """The function of `presets` that it calls."""

    @reports_errors
    def execute(self, context: bpy.types.Context) -> set[str]:
        from ..scene.settings import presets

        getattr(presets, self.action)(self.name.strip(), context.scene.small_pieces)
        redraw()
        return {"FINISHED"}


class SMALL_PIECES_OT_use_machine(_PresetOperator):
    """Cut pieces that fit this machine's bed"""

    bl_idname = "small_pieces.use_machine"
    bl_label = "Use Machine"
    action = "apply"

    @classmethod
    def description(cls, _context: bpy.types.Context, properties: bpy.types.OperatorProperties) -> str:
        from ..engine.job.presets import describe
        from ..engine.machines import MACHINES

        return describe(MACHINES[properties.name]) if properties.name in MACHINES else ""


class SMALL_PIECES_OT_save_machine(_PresetOperator):
    """Save this bed, with all in this panel, as a machine of your own, for use in any file"""

    bl_idname = "small_pieces.save_machine"
    bl_label = "Save Machine"
    action = "save"

    def invoke(self, context: bpy.types.Context, _event: bpy.types.Event) -> set[str]:
        return context.window_manager.invoke_props_dialog(self, confirm_text="Save")

    def draw(self, _context: bpy.types.Context) -> None:
        self.layout.activate_init = True
        self.layout.prop(self, "name")


class SMALL_PIECES_OT_delete_machine(_PresetOperator):
    """Delete this saved machine from the menu"""

    bl_idname = "small_pieces.delete_machine"
    bl_label = "Delete Machine"
    action = "delete"

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        return context.window_manager.invoke_confirm(self, event, title=f'Delete "{self.name}"?')


CLASSES = (SMALL_PIECES_OT_use_machine, SMALL_PIECES_OT_save_machine, SMALL_PIECES_OT_delete_machine)
