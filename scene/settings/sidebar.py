"""The sidebar's settings, `Scene.small_pieces`.

Lengths are kept in millimetres and shown in Blender units, so that a bed keeps its true size when the
scene's unit scale changes.
"""

from typing import Any

import bpy
from bpy.props import BoolProperty, FloatProperty, IntProperty, PointerProperty, StringProperty

from ..results.records import FORMAT_VERSION
from ..units import from_millimetres, to_millimetres, typed
from .properties import LENGTHS, cut_properties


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


def _stamp(settings: Any, _context: bpy.types.Context) -> None:
    settings.version = FORMAT_VERSION


def _declare() -> dict[str, Any]:
    shown = cut_properties(_length, options=set(), update=_stamp)
    # Operators can only name an object. The scene points at it, which survives renaming.
    shown["bed_object"] = StringProperty(get=_bed_name, set=_set_bed, **shown["bed_object"].keywords)
    stored = {
        f"{key}_mm": FloatProperty(default=mm, options={"HIDDEN"}) for key, (_, mm, _) in LENGTHS.items()
    }
    return shown | stored


class Sidebar(bpy.types.PropertyGroup):
    __annotations__ = _declare()

    version: IntProperty(description="Format of these settings; 0 while all are at their defaults")
    bed: PointerProperty(type=bpy.types.Object)
    machine: StringProperty(description="The preset last chosen")
    machine_values: StringProperty(description="What that preset set, as JSON")
    keep_thickness: BoolProperty(
        name="Keep Thickness",
        description="Make the pieces as thick as the selected plate",
        default=True,
        options=set(),
        update=_stamp,
    )


CLASSES = (Sidebar,)
POINTERS = ((bpy.types.Scene, Sidebar),)
