"""What can be done with a finished cut."""

import bpy

from ..scene.results import cuts
from ..scene.results.records import pieces_of
from ..scene.selection import select_only
from . import edited
from .errors import reports_errors


class _CutOperator(bpy.types.Operator):
    bl_options = {"REGISTER", "UNDO"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        cls.poll_message_set("Select a piece, in Object Mode")
        return context.mode == "OBJECT" and bool(cuts.current_cuts(context))


class SMALL_PIECES_OT_lay_out(_CutOperator):
    """Lay each piece flat on an outline of the bed, turned as it fits, or put the pieces back together"""

    bl_idname = "small_pieces.lay_out"
    bl_label = "Lay Out or Reassemble Pieces"

    @reports_errors
    def execute(self, context: bpy.types.Context) -> set[str]:
        from ..scene.results import layout

        chosen = cuts.current_cuts(context)
        reassemble = any(cut.small_pieces.laid_out for cut in chosen)
        for cut in chosen:
            if reassemble:
                layout.put_back(cut)
            else:
                layout.lay_out(cut, context.evaluated_depsgraph_get())
        return {"FINISHED"}


class SMALL_PIECES_OT_select(_CutOperator):
    """Select every piece of this shape"""

    bl_idname = "small_pieces.select"
    bl_label = "Select All Pieces"

    def execute(self, context: bpy.types.Context) -> set[str]:
        pieces = [piece for cut in cuts.current_cuts(context) for piece in pieces_of(cut)]
        select_only(context, [piece for piece in pieces if piece.visible_get()])
        return {"FINISHED"}


class SMALL_PIECES_OT_remove(_CutOperator):
    """Delete the pieces and bring back the shape they were cut from"""

    bl_idname = "small_pieces.remove"
    bl_label = "Remove Pieces"

    edited: edited.choice()

    @classmethod
    def description(cls, _context: bpy.types.Context, properties: bpy.types.OperatorProperties) -> str:
        return edited.tooltip(properties)

    def invoke(self, context: bpy.types.Context, _event: bpy.types.Event) -> set[str]:
        if self.edited == "ASK" and edited.ask(context, cuts.current_cuts(context), self.bl_idname, {}):
            return {"CANCELLED"}
        return self.execute(context)

    @reports_errors
    def execute(self, context: bpy.types.Context) -> set[str]:
        chosen = cuts.current_cuts(context)
        keep = edited.to_keep(chosen, self.edited)
        sources = [source for cut in chosen for source in cuts.show_sources(cut, context.view_layer)]
        cuts.remove(chosen, keep)
        select_only(context, sources)
        return {"FINISHED"}


def menu_entry(menu: bpy.types.Menu, context: bpy.types.Context) -> None:
    if cuts.current_cuts(context):
        column = menu.layout.column()
        column.operator_context = "INVOKE_DEFAULT"
        for operator in CLASSES:
            column.operator(operator.bl_idname)


CLASSES = (SMALL_PIECES_OT_lay_out, SMALL_PIECES_OT_select, SMALL_PIECES_OT_remove)
MENUS = (("VIEW3D_MT_object", menu_entry),)
