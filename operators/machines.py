"""Choosing, saving and deleting machine presets."""

import bpy
from bpy.props import StringProperty

from ..scene.preview.refresh import redraw_sidebars


class _PresetOperator(bpy.types.Operator):
    bl_options = {"UNDO", "INTERNAL"}

    name: StringProperty(name="Name", description="The machine's name in the menu", options={"SKIP_SAVE"})

    def attempt(self, context: bpy.types.Context, action: str) -> set[str]:
        """Call the function of `presets` that has this name."""
        from ..scene.settings import presets

        try:
            getattr(presets, action)(self.name.strip(), context.scene.small_pieces)
        except presets.PresetError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        redraw_sidebars(context)
        return {"FINISHED"}


class SMALL_PIECES_OT_use_machine(_PresetOperator):
    """Cut pieces that fit this machine's bed"""

    bl_idname = "small_pieces.use_machine"
    bl_label = "Use Machine"

    @classmethod
    def description(cls, _context: bpy.types.Context, properties: bpy.types.OperatorProperties) -> str:
        from ..engine.job.presets import describe
        from ..engine.machines import MACHINES

        return describe(MACHINES[properties.name]) if properties.name in MACHINES else ""

    def execute(self, context: bpy.types.Context) -> set[str]:
        return self.attempt(context, "apply")


class SMALL_PIECES_OT_save_machine(_PresetOperator):
    """Save this bed, with all under Machine, as a machine of your own, for use in any file"""

    bl_idname = "small_pieces.save_machine"
    bl_label = "Save Machine"

    def invoke(self, context: bpy.types.Context, _event: bpy.types.Event) -> set[str]:
        return context.window_manager.invoke_props_dialog(self, confirm_text="Save")

    def draw(self, _context: bpy.types.Context) -> None:
        self.layout.activate_init = True
        self.layout.prop(self, "name")

    def execute(self, context: bpy.types.Context) -> set[str]:
        return self.attempt(context, "save")


class SMALL_PIECES_OT_delete_machine(_PresetOperator):
    """Delete this saved machine from the menu"""

    bl_idname = "small_pieces.delete_machine"
    bl_label = "Delete Machine"

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        return context.window_manager.invoke_confirm(self, event, title=f'Delete "{self.name}"?')

    def execute(self, context: bpy.types.Context) -> set[str]:
        return self.attempt(context, "delete")


CLASSES = (SMALL_PIECES_OT_use_machine, SMALL_PIECES_OT_save_machine, SMALL_PIECES_OT_delete_machine)
