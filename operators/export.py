"""File > Export > Small Pieces."""

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, StringProperty

from ..scene.results.records import is_piece
from .errors import reports_errors

# identifier: (the engine's name, label, tooltip)
_FORMATS = {
    "STL": ("stl", "STL", "One file for each piece, for a slicer"),
    "THREE_MF": ("3mf", "3MF", "One file with every piece as a named object, for a slicer"),
    "SVG": ("svg", "SVG", "One drawing for each piece, for a laser or router"),
    "DXF": ("dxf", "DXF", "One drawing for each piece, for a laser, router or CAD program"),
}
_DRAWINGS = ("SVG", "DXF")
_FORGOTTEN = {"SKIP_SAVE"}  # No call depends on what an earlier one passed.
_RELATIVE = {"PATH_SUPPORTS_BLEND_RELATIVE"} if bpy.app.version >= (4, 5) else set()


class SMALL_PIECES_OT_export(bpy.types.Operator):
    """Write the selected pieces in millimetres, each turned to fit the bed, with a map and a parts list"""

    bl_idname = "small_pieces.export"
    bl_label = "Export Pieces"

    directory: StringProperty(
        name="Folder", description="Where the files go", subtype="DIR_PATH", options=_FORGOTTEN | _RELATIVE
    )
    format: EnumProperty(
        name="Format",
        description="The kind of file",
        items=[(key, label, tip) for key, (_, label, tip) in _FORMATS.items()],
        options=_FORGOTTEN,
    )
    kerf: FloatProperty(
        name="Kerf",
        description="Width that the beam or bit takes away. Paths move out by half of it, so that pieces "
        "keep their size. Leave it at zero if the machine's own program does this",
        unit="LENGTH",
        soft_min=0,
        precision=4,
        options=_FORGOTTEN,
    )
    overwrite: BoolProperty(
        name="Overwrite", description="Replace files of the same names", options=_FORGOTTEN
    )

    @classmethod
    def description(cls, _context: bpy.types.Context, properties: bpy.types.OperatorProperties) -> str:
        return _FORMATS[properties.format][2] if properties.is_property_set("format") else ""

    def draw(self, _context: bpy.types.Context) -> None:
        layout = self.layout
        layout.use_property_split, layout.use_property_decorate = True, False
        layout.prop(self, "format")
        if self.format in _DRAWINGS:
            layout.prop(self, "kerf")
        layout.prop(self, "overwrite")

    def invoke(self, context: bpy.types.Context, _event: bpy.types.Event) -> set[str]:
        if self.directory or not any(map(is_piece, context.selected_objects)):
            return self.execute(context)  # Without pieces, the error comes before a folder is chosen.
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    @reports_errors
    def execute(self, context: bpy.types.Context) -> set[str]:
        from ..scene.results.export import export_selection

        suffix, label, _ = _FORMATS[self.format]
        count, done = export_selection(
            context, self.directory, suffix, kerf=self.kerf, overwrite=self.overwrite
        )
        self.report(
            {"INFO"}, f"Exported {count} piece{'s' * (count != 1)} as {label} to {done.files[0].parent}"
        )
        for warning in done.warnings:  # The status bar shows the last report.
            self.report({"WARNING"}, warning)
        return {"FINISHED"}


def menu_entry(menu: bpy.types.Menu, _context: bpy.types.Context) -> None:
    menu.layout.operator(SMALL_PIECES_OT_export.bl_idname, text="Small Pieces (.stl, .3mf, .svg, .dxf)")


CLASSES = (SMALL_PIECES_OT_export,)
MENUS = (("TOPBAR_MT_file_export", menu_entry),)
