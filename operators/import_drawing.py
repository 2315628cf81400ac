"""`import_svg`, `import_dxf`, and reading an imported drawing again."""

from dataclasses import replace
from typing import TYPE_CHECKING

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, StringProperty

from ..scene.drawings.properties import CLOSE_GAPS, DPI, READINGS, ROLES, UNITS, imported_object
from .errors import reports_errors

if TYPE_CHECKING:
    from ..engine.formats.reading import Drawing


class ImportsDrawing:
    """The properties and the work of both import operators."""

    bl_options = {"REGISTER", "UNDO"}

    filepath: StringProperty(name="File", subtype="FILE_PATH", options={"HIDDEN", "SKIP_SAVE"})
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
        items=READINGS,
        options={"SKIP_SAVE"},
    )
    units: EnumProperty(
        name="Units", description="The file's unit, over what it states", items=UNITS, options={"SKIP_SAVE"}
    )
    close_gaps: FloatProperty(
        name="Close Gaps", description=CLOSE_GAPS, min=0, unit="LENGTH", options={"SKIP_SAVE"}
    )
    layers: StringProperty(
        name="Layers",
        description='Roles for layers and colours, as in "Notes=ignore; #0000ff=mark". '
        "They can also be set in the sidebar afterwards",
        options={"SKIP_SAVE"},
    )
    keep_place: BoolProperty(
        name="Keep Place on Page",
        description="Put the page's corner at the 3D cursor, not the shape's, so that several files line up",
        options={"SKIP_SAVE"},
    )

    def invoke(self, context: bpy.types.Context, _event: bpy.types.Event) -> set[str]:
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    @reports_errors
    def execute(self, context: bpy.types.Context) -> set[str]:
        from ..scene.drawings.importing import add_drawing
        from ..scene.drawings.records import Request
        from ..scene.settings.pairs import read_pairs
        from ..scene.units import to_millimetres, typed

        size = to_millimetres(context.scene, typed(self.size)) or None
        roles = read_pairs("Layers", self.layers, "Notes=ignore")
        request = Request(
            self.filepath,
            self.reading,
            self.units,
            self.close_gaps,
            getattr(self, "dpi", 0.0),
            size,
            roles,
            self.keep_place,
        )
        return _reported(self, request.path.stem, add_drawing(context, request))


class SMALL_PIECES_OT_import_svg(ImportsDrawing, bpy.types.Operator):
    """Import an SVG file as one flat mesh at its true size, ready to be cut into pieces"""

    bl_idname = "small_pieces.import_svg"
    bl_label = "Import SVG at True Size"

    filter_glob: StringProperty(default="*.svg;*.svgz", options={"HIDDEN"})
    dpi: FloatProperty(name="DPI", description=DPI, min=0, options={"SKIP_SAVE"})


class SMALL_PIECES_OT_import_dxf(ImportsDrawing, bpy.types.Operator):
    """Import a DXF file as one flat mesh at its true size, ready to be cut into pieces"""

    bl_idname = "small_pieces.import_dxf"
    bl_label = "Import DXF at True Size"

    filter_glob: StringProperty(default="*.dxf", options={"HIDDEN"})


class SMALL_PIECES_OT_reread_drawing(bpy.types.Operator):
    """Read the object's drawing again. Changes that were made to its mesh are lost"""

    bl_idname = "small_pieces.reread_drawing"
    bl_label = "Read Again"
    bl_options = {"UNDO"}

    key: StringProperty(description="A layer or colour to give a role first", options={"HIDDEN", "SKIP_SAVE"})
    role: EnumProperty(name="Role", description="What that layer is for", items=ROLES, options={"SKIP_SAVE"})

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        cls.poll_message_set("Select an imported SVG or DXF drawing")
        return imported_object(context) is not None

    @reports_errors
    def execute(self, context: bpy.types.Context) -> set[str]:
        from ..engine.formats.reading.drawings.options import folded
        from ..scene.drawings.importing import read_again
        from ..scene.drawings.records import request_of

        obj = context.view_layer.objects.active
        request = request_of(obj)
        roles = {key: role for key, role in request.roles.items() if folded(key) != folded(self.key)}
        if self.key and self.role != "AUTO":
            roles[self.key] = self.role.lower()
        return _reported(self, obj.name, read_again(context, obj, replace(request, roles=roles)))


def _reported(operator: bpy.types.Operator, name: str, drawing: "Drawing") -> set[str]:
    *_, width, height = drawing.shape.bounds
    operator.report({"INFO"}, f"{name}: {width:.5g} \N{MULTIPLICATION SIGN} {height:.5g} mm. {drawing.unit}")
    for warning in drawing.warnings:
        operator.report({"WARNING"}, warning)
    return {"FINISHED"}


def menu_entry(menu: bpy.types.Menu, _context: bpy.types.Context) -> None:
    menu.layout.operator("small_pieces.import_svg", text="SVG at True Size, for Small Pieces (.svg)")
    menu.layout.operator("small_pieces.import_dxf", text="DXF at True Size, for Small Pieces (.dxf)")


CLASSES = (SMALL_PIECES_OT_import_svg, SMALL_PIECES_OT_import_dxf, SMALL_PIECES_OT_reread_drawing)
MENUS = (("TOPBAR_MT_file_import", menu_entry),)
