"""The entries in the 3D viewport's menus, through which F3 finds the operators."""

import bpy

from ..scene.results.cuts import cut_being_edited


class SMALL_PIECES_MT_pieces(bpy.types.Menu):
    bl_label = "Small Pieces"

    def draw(self, _context: bpy.types.Context) -> None:
        layout = self.layout
        layout.operator_context = "INVOKE_DEFAULT"
        layout.operator_menu_enum("small_pieces.add_guide", "kind")
        draw_afresh(layout)
        layout.operator("small_pieces.switch_goal")
        layout.operator("small_pieces.apply_remedy")
        layout.operator("small_pieces.edit_seams")
        layout.operator("small_pieces.show_source")
        layout.separator()
        layout.operator("small_pieces.lay_out")
        layout.operator("small_pieces.select")
        layout.operator("small_pieces.select", text="Select Changed Pieces").changed = True
        layout.operator("small_pieces.lock")
        layout.operator("small_pieces.lock", text="Unlock Pieces").unlock = True
        layout.operator("small_pieces.remove")


def draw_afresh(layout: bpy.types.UILayout) -> None:
    """The button that cuts with the sidebar's settings, and keeps no seam."""
    button = layout.operator("small_pieces.partition", text="Start Afresh")
    button.use_sidebar, button.keep_seams = True, False


def _entries(menu: bpy.types.Menu, context: bpy.types.Context) -> None:
    column = menu.layout.column()
    column.separator()
    column.operator_context = "INVOKE_DEFAULT"
    if cut_being_edited(context.scene):
        column.operator("small_pieces.edit_seams", text="Apply Seams")
        column.operator("small_pieces.discard_seams")
        return
    column.operator("small_pieces.partition", icon="MOD_EXPLODE").use_sidebar = True
    if context.mode == "OBJECT":
        column.menu("SMALL_PIECES_MT_pieces")


CLASSES = (SMALL_PIECES_MT_pieces,)
MENUS = tuple((f"VIEW3D_MT_{name}", _entries) for name in ("object", "edit_mesh", "edit_curve"))
