"""The Machine menu, by maker, and the buttons that save and delete a preset."""

from collections.abc import Iterable

import bpy

# A submenu takes no argument, and the makers are not known before the engine is loaded. So this many are
# registered, each for the maker at its place in the list.
MOST_MAKERS = 24


class SMALL_PIECES_MT_machines(bpy.types.Menu):
    """Choose your printer or laser, to fill in the size of its bed"""

    bl_label = "Machine"

    def draw(self, _context: bpy.types.Context) -> None:
        from ..engine.machines import LASERS, MAKERS
        from ..scene.settings import presets

        row = self.layout.row()
        for title in ("Printers", "Lasers"):  # A menu is laid out wrongly unless its columns come in turn.
            _heading(column := row.column(), title)
            for place, (maker, names) in enumerate(MAKERS.items()):
                if (names[0] in LASERS) != (title == "Lasers"):
                    continue
                if len(names) == 1:
                    _entries(column, names)
                else:
                    column.menu(f"SMALL_PIECES_MT_maker_{place}", text=maker, translate=False)
        _heading(column := row.column(), "Yours")
        try:
            _entries(column, presets.saved())
        except presets.PresetError as error:  # The built-in machines still work.
            column.label(text=str(error), icon="ERROR")
        column.operator("small_pieces.use_machine", text="Another Size").name = ""


def _maker_menu(place: int) -> type:
    def draw(menu: bpy.types.Menu, _context: bpy.types.Context) -> None:
        from ..engine.machines import MAKERS

        maker, names = list(MAKERS.items())[place]
        _entries(menu.layout, names, f"{maker} ")

    return type(f"SMALL_PIECES_MT_maker_{place}", (bpy.types.Menu,), {"bl_label": "Model", "draw": draw})


def _heading(column: bpy.types.UILayout, text: str) -> None:
    column.label(text=text)
    column.separator()


def _entries(layout: bpy.types.UILayout, names: Iterable[str], maker: str = "") -> None:
    for name in names:
        layout.operator(
            "small_pieces.use_machine", text=name.removeprefix(maker), translate=False
        ).name = name


def draw_machine(layout: bpy.types.UILayout, settings: bpy.types.PropertyGroup) -> None:
    """The menu, under the name of the chosen machine."""
    from ..scene.settings import presets

    name = presets.current(settings) or (settings.machine and f"{settings.machine}, changed")
    layout.menu("SMALL_PIECES_MT_machines", text=name or "Choose a Machine", translate=False)
    if presets.outdated(settings):
        layout.operator("small_pieces.use_machine", text="Update This Machine", icon="ERROR").name = name


def draw_saving(layout: bpy.types.UILayout, settings: bpy.types.PropertyGroup) -> None:
    """The buttons for the user's own machines."""
    from ..scene.settings import presets

    row = layout.row(align=True)
    row.operator("small_pieces.save_machine", icon="ADD")
    if (name := presets.current(settings)) and presets.is_own(settings):
        row.operator("small_pieces.delete_machine", text="", icon="REMOVE").name = name


CLASSES = (SMALL_PIECES_MT_machines, *map(_maker_menu, range(MOST_MAKERS)))
