"""`small_pieces.import_svg`: an SVG file as a flat mesh, at its true size."""

from pathlib import Path

import bpy
from bpy.props import EnumProperty, FloatProperty, StringProperty

from .errors import reports_errors

_READINGS = (
    ("AUTO", "Auto", "Coloured fills are material, white is the page, and bare strokes are cut lines"),
    ("PAINTED", "Painted", "All that is painted is material, in any colour, with strokes at their width"),
    ("OUTLINES", "Outlines", "Every path is a cut line, and a loop within another is a hole"),
)


class SMALL_PIECES_OT_import_svg(bpy.types.Operator):
    """Import an SVG file as one flat mesh at its true size, ready to be cut into pieces"""

    bl_idname = "small_pieces.import_svg"
    bl_label = "Import SVG at True Size"
    bl_options = {"REGISTER", "UNDO"}

    filepath: StringProperty(name="File", subtype="FILE_PATH", options={"HIDDEN", "SKIP_SAVE"})
    filter_glob: StringProperty(default="*.svg;*.svgz", options={"HIDDEN"})
    size: FloatProperty(
        name="Size",
        description="Scale the shape so that its longer side is this long. 0 keeps the size in the file",
        min=0,
        unit="LENGTH",
        options={"SKIP_SAVE"},
    )
    reading: EnumProperty(
        name="Read",
        description="Which of the drawing's fills and strokes are material",
        items=_READINGS,
        options={"SKIP_SAVE"},
    )

    def invoke(self, context: bpy.types.Context, _event: bpy.types.Event) -> set[str]:
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    @reports_errors
    def execute(self, context: bpy.types.Context) -> set[str]:
        from ..engine import PartitionError
        from ..engine.formats.reading.svg import read_svg
        from ..scene.drawings.importing import add_shape
        from ..scene.units import to_millimetres, typed

        if not self.filepath:
            raise PartitionError("No file is chosen. Choose an SVG file.")
        path = Path(bpy.path.abspath(self.filepath))
        size = to_millimetres(context.scene, typed(self.size)) or None
        drawing = read_svg(path, size=size, reading=self.reading.lower())
        add_shape(context, path.stem, drawing.shape)
        *_, width, height = drawing.shape.bounds
        self.report({"INFO"}, f"{path.stem}: {width:.5g} \N{MULTIPLICATION SIGN} {height:.5g} mm")
        for warning in drawing.warnings:
            self.report({"WARNING"}, warning)
        return {"FINISHED"}


def menu_entry(menu: bpy.types.Menu, _context: bpy.types.Context) -> None:
    menu.layout.operator(
        SMALL_PIECES_OT_import_svg.bl_idname, text="SVG at True Size, for Small Pieces (.svg)"
    )


CLASSES = (SMALL_PIECES_OT_import_svg,)
MENUS = (("TOPBAR_MT_file_import", menu_entry),)
