"""`small_pieces.import_svg`: an SVG file as a flat mesh, at its true size."""

import bpy
from bpy.props import StringProperty

from .import_drawing import ImportsDrawing


class SMALL_PIECES_OT_import_svg(ImportsDrawing, bpy.types.Operator):
    """Import an SVG file as one flat mesh at its true size, ready to be cut into pieces"""

    bl_idname = "small_pieces.import_svg"
    bl_label = "Import SVG at True Size"

    filter_glob: StringProperty(default="*.svg;*.svgz", options={"HIDDEN"})


def menu_entry(menu: bpy.types.Menu, _context: bpy.types.Context) -> None:
    menu.layout.operator(
        SMALL_PIECES_OT_import_svg.bl_idname, text="SVG at True Size, for Small Pieces (.svg)"
    )


CLASSES = (SMALL_PIECES_OT_import_svg,)
MENUS = (("TOPBAR_MT_file_import", menu_entry),)
