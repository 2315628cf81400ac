"""The sidebar's settings, `Scene.small_pieces`.

Lengths are kept in millimetres and shown in Blender units, so that a bed keeps its true size when the
scene's unit scale changes.
"""

from typing import Any

import bpy
from bpy.props import BoolProperty, FloatProperty, IntProperty, PointerProperty, StringProperty

from ..guides.chosen import KINDS, guide_named
from ..results.cuts import cuts_in
from ..results.records import FORMAT_VERSION
from ..units import from_millimetres, to_millimetres, typed
from .properties import LENGTHS, RELATIVE, cut_properties, millimetre_property


def _length(key: str, **arguments: Any) -> Any:
    def get(settings: Any) -> float:
        return from_millimetres(settings.id_data, typed(getattr(settings, f"{key}_mm")))

    def put(settings: Any, value: float) -> None:
        setattr(settings, f"{key}_mm", to_millimetres(settings.id_data, value))

    return FloatProperty(get=get, set=put, min=0, **arguments)


def _bed_name(settings: Any) -> str:
    return settings.bed.name if settings.bed else ""


def _set_bed(settings: Any, name: str) -> None:
    settings.bed = bpy.data.objects.get(name)


def _guide(kind: str, **arguments: Any) -> Any:
    def get(settings: Any) -> str:
        guide = getattr(settings, f"{kind}_guide")
        deleted = isinstance(guide, bpy.types.Object) and not guide.users_collection
        return guide.name if guide and not deleted else ""

    def put(settings: Any, name: str) -> None:
        old = getattr(settings, f"{kind}_guide")
        setattr(settings, f"{kind}_guide", guide_named(name))
        for cut in () if name else cuts_in(settings.id_data):  # A cut would go on using what was cleared.
            if getattr(cut.small_pieces, kind) == old:
                setattr(cut.small_pieces, kind, None)

    return StringProperty(get=get, set=put, **arguments)


def _stamp(settings: Any, _context: bpy.types.Context) -> None:
    settings.version = FORMAT_VERSION


def _declare() -> dict[str, Any]:
    shown = cut_properties(_length, options=set(), update=_stamp)
    # Operators can only name an object. The scene points at it, which survives renaming.
    shown["bed_object"] = StringProperty(get=_bed_name, set=_set_bed, **shown["bed_object"].keywords)
    shown |= {kind: _guide(kind, **shown[kind].keywords) for kind in KINDS}
    shown |= {name: BoolProperty(default=True, **shown[name].keywords) for name in ("nest", "keep_seams")}
    stored = {f"{key}_mm": millimetre_property(key, options={"HIDDEN"}, update=_stamp) for key in LENGTHS}
    return shown | stored


class Sidebar(bpy.types.PropertyGroup):
    __annotations__ = _declare()

    version: IntProperty(description="Format of these settings; 0 while all are at their defaults")
    bed: PointerProperty(type=bpy.types.Object)
    avoid_guide: PointerProperty(type=bpy.types.ID)
    seams_guide: PointerProperty(type=bpy.types.ID)
    machine: StringProperty(description="The preset last chosen")
    machine_values: StringProperty(description="What that preset set, as JSON")
    project: StringProperty(
        name="Settings From",
        description="One of your own slicer projects. Its printer and filament settings go into the export",
        subtype="FILE_PATH",
        options=RELATIVE,
        update=_stamp,
    )
    keep_thickness: BoolProperty(
        name="Keep Thickness",
        description="Make the pieces as thick as the selected plate",
        default=True,
        options=set(),
        update=_stamp,
    )


CLASSES = (Sidebar,)
POINTERS = ((bpy.types.Scene, Sidebar),)
