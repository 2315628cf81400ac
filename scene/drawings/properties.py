"""What an imported object remembers of its drawing. This is saved in .blend files: only ever add to it."""

import bpy
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    EnumProperty,
    FloatProperty,
    IntProperty,
    StringProperty,
)

from ..units import from_millimetres, to_millimetres

FORMAT_VERSION = 1

READINGS = (
    ("AUTO", "Auto", "Coloured fills are material, white is the page, and bare strokes are cut lines", 0),
    ("PAINTED", "Painted", "All that is painted is material, in any colour, with strokes at their width", 1),
    ("OUTLINES", "Outlines", "Every path is a cut line, and a loop within another is a hole", 2),
)
UNITS = (
    ("AUTO", "As in the File", "The unit that the file states", 0),
    ("MM", "Millimetres", "One of the file's units is a millimetre", 1),
    ("CM", "Centimetres", "One of the file's units is a centimetre", 2),
    ("IN", "Inches", "One of the file's units is an inch", 3),
    ("M", "Metres", "One of the file's units is a metre", 4),
)
ROLES = (
    ("AUTO", "Auto", "By the layer's name, or else by how it is drawn", 0),
    ("CUT", "Cut", "Outlines, holes and slits", 1),
    ("MARK", "Mark", "Engraved or scored on the pieces", 2),
    ("AVOID", "Avoid", "Zones that no seam may enter", 3),
    ("SEAM", "Seam", "Lines that the seams follow", 4),
    ("IGNORE", "Ignore", "Left out", 5),
)
CLOSE_GAPS = "Close gaps in outlines up to this wide"
DPI = "Pixels to the inch, for a file whose size is given in pixels. Zero takes 96; Affinity uses 72"


class SmallPiecesLayer(bpy.types.PropertyGroup):
    """A layer or a colour. Its `name` is its key."""

    role: EnumProperty(items=ROLES)
    why: StringProperty()
    count: IntProperty()


class SmallPiecesDrawing(bpy.types.PropertyGroup):
    version: IntProperty(description="0 for an object that was not imported")
    is_display: BoolProperty(description="The object only shows its parent's marks")

    filepath: StringProperty(name="File", description="The drawing that is read again", subtype="FILE_PATH")
    reading: EnumProperty(name="Read", description="Which fills and strokes are material", items=READINGS)
    units: EnumProperty(name="Units", description="The file's unit, over what it states", items=UNITS)
    close_gaps: FloatProperty(name="Close Gaps", description=CLOSE_GAPS, min=0, unit="LENGTH")
    close_gaps_mm: FloatProperty(
        name="Close Gaps",
        description=CLOSE_GAPS,
        min=0,
        unit="CAMERA",
        get=lambda record: to_millimetres(bpy.context.scene, record.close_gaps),
        set=lambda record, value: setattr(record, "close_gaps", from_millimetres(bpy.context.scene, value)),
    )
    dpi: FloatProperty(name="DPI", description=DPI, min=0)
    settings: StringProperty(
        description="JSON: the size in millimetres, the roles, and whether it kept its place"
    )

    result: StringProperty(
        description="JSON: the shape in millimetres, its slack and corner, and the mesh's unit"
    )
    artwork: StringProperty(description="The marks, zones and seam lines in millimetres")
    unit: StringProperty(description="Says which unit was taken")
    warnings: StringProperty(description="One on each line")
    layers: CollectionProperty(type=SmallPiecesLayer)
    active_layer: IntProperty(name="Layer")


def imported_object(context: bpy.types.Context) -> bpy.types.Object | None:
    """The active object, if it was imported from a drawing."""
    obj = context.view_layer.objects.active
    return obj if obj is not None and obj.type == "MESH" and obj.small_pieces_drawing.version else None


CLASSES = (SmallPiecesLayer, SmallPiecesDrawing)
POINTERS = ((bpy.types.Object, SmallPiecesDrawing, "small_pieces_drawing"),)
