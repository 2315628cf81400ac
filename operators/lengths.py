"""Lengths of operators. Scripts pass Blender units, and a metric scene shows millimetres."""

from collections.abc import Iterable
from typing import Any

import bpy

from ..scene.settings.properties import millimetre_property
from ..scene.units import from_millimetres, to_millimetres, typed


def in_millimetres(names: Iterable[str]) -> dict[str, Any]:
    """For each length, a property `<name>_mm` that shows and sets it in millimetres."""
    return {f"{name}_mm": _view_of(name) for name in names}


def draw_length(layout: bpy.types.UILayout, values: Any, name: str) -> None:
    """A length's field, on an operator or on the sidebar's settings."""
    layout.prop(values, name + "_mm" * (bpy.context.scene.unit_settings.system == "METRIC"))


def _view_of(name: str) -> Any:
    def get(values: Any) -> float:
        return to_millimetres(bpy.context.scene, getattr(values, name))

    def put(values: Any, millimetres: float) -> None:
        setattr(values, name, from_millimetres(bpy.context.scene, typed(millimetres)))

    return millimetre_property(name, get=get, set=put, options={"HIDDEN", "SKIP_SAVE"})
