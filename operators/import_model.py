"""`small_pieces.import_model`: a slicer project or a model file, at its true size and with its colours."""

from pathlib import Path

import bpy
from bpy.props import EnumProperty, FloatProperty, IntProperty, StringProperty

from ..scene.drawings.properties import UNITS
from .errors import reports_errors

_FORGOTTEN = {"SKIP_SAVE"}


class SMALL_PIECES_OT_import_model(bpy.types.Operator):
    """Import a slicer project or a model at its true size and with its colours, ready to be cut"""

    bl_idname = "small_pieces.import_model"
    bl_label = "Import Model or Slicer Project"
    bl_options = {"REGISTER", "UNDO"}

    filepath: StringProperty(name="File", subtype="FILE_PATH", options={"HIDDEN", "SKIP_SAVE"})
    filter_glob: StringProperty(default="*.3mf;*.stl;*.obj;*.glb;*.gltf;*.ply", options={"HIDDEN"})
    size: FloatProperty(
        name="Size",
        description="Scale the model so that its longest side is this long. 0 keeps the size in the file",
        min=0,
        unit="LENGTH",
        options=_FORGOTTEN,
    )
    units: EnumProperty(
        name="Units", description="The file's unit, over what it states", items=UNITS, options=_FORGOTTEN
    )
    plate: IntProperty(
        name="Plate",
        description="Of a project with several plates, the one to take",
        min=0,
        options=_FORGOTTEN,
    )
    part: StringProperty(
        name="Parts",
        description="Take only the objects of these names, with semicolons between them",
        options=_FORGOTTEN,
    )

    def invoke(self, context: bpy.types.Context, _event: bpy.types.Event) -> set[str]:
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    @reports_errors
    def execute(self, context: bpy.types.Context) -> set[str]:
        from ..engine.formats.reading.meshes import read_objects
        from ..scene.models import add_model
        from ..scene.preview.measures import describe_size
        from ..scene.units import to_millimetres

        path, units = (
            Path(bpy.path.abspath(self.filepath)),
            None if self.units == "AUTO" else self.units.lower(),
        )
        parts = [name.strip() for name in self.part.split(";") if name.strip()]
        contents = read_objects(path, plate=self.plate or None, parts=parts, units=units)
        sides = add_model(context, path.stem, contents, to_millimetres(context.scene, self.size))
        self.report({"INFO"}, f"{path.stem}: {describe_size(context.scene, sides)}")
        for warning in contents.warnings:
            self.report({"WARNING"}, warning)
        return {"FINISHED"}


def menu_entry(menu: bpy.types.Menu, _context: bpy.types.Context) -> None:
    text = "Model or Slicer Project, for Small Pieces (.3mf, .stl, .obj, .glb, .ply)"
    menu.layout.operator(SMALL_PIECES_OT_import_model.bl_idname, text=text)


CLASSES = (SMALL_PIECES_OT_import_model,)
MENUS = (("TOPBAR_MT_file_import", menu_entry),)
