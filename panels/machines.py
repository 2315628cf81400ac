"""The Machine menu, and the buttons that save and delete a preset."""

import bpy

_COLUMN = 15  # entries


class SMALL_PIECES_MT_machines(bpy.types.Menu):
    """Choose your printer or laser, to fill in the size of its bed"""

    bl_label = "Machine"

    def draw(self, _context: bpy.types.Context) -> None:
        from ..engine.machines import LASERS, PRINTERS
        from ..scene.settings import presets

        row = self.layout.row()
        try:
            saved, problem = presets.saved(), ""
        except presets.PresetError as error:  # The built-in machines still work.
            saved, problem = {}, str(error)
        for heading, names in (
            ("Printers", PRINTERS),
            ("Lasers", LASERS),
            ("Yours", saved),
        ):
            for start in range(0, len(names), _COLUMN):
                column = row.column()
                column.label(text="" if start else heading)
                column.separator()
                for name in list(names)[start : start + _COLUMN]:
                    column.operator("small_pieces.use_machine", text=name, translate=False).name = name
        if problem:
            self.layout.label(text=problem, icon="ERROR")


def draw_machine(layout: bpy.types.UILayout, settings: bpy.types.PropertyGroup) -> None:
    from ..scene.settings import presets

    name = presets.current(settings)
    row = layout.row(align=True)
    row.menu("SMALL_PIECES_MT_machines", text=name or "Choose a Machine", translate=False)
    row.operator("small_pieces.save_machine", text="", icon="ADD")
    if name is not None and presets.is_own(settings):
        row.operator("small_pieces.delete_machine", text="", icon="REMOVE").name = name
    if presets.outdated(settings):
        layout.operator("small_pieces.use_machine", text="Update This Machine", icon="ERROR").name = name


CLASSES = (SMALL_PIECES_MT_machines,)
