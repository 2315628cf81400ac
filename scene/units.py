"""Millimetres to Blender units and back."""

import struct

import bpy

# The digits that tell all float32 numbers apart, and those that every one of them keeps.
_FLOAT32_DIGITS, _SURE_DIGITS = 9, 7
_MOST_IN_MILLIMETRES = 10.0  # metres


def millimetres_per_unit(scene: bpy.types.Scene) -> float:
    """With no unit system Blender ignores the scale, and a unit is a metre."""
    units = scene.unit_settings
    return 1000.0 * (1.0 if units.system == "NONE" else typed(units.scale_length))


def from_millimetres(scene: bpy.types.Scene, millimetres: float) -> float:
    return millimetres / millimetres_per_unit(scene)


def to_millimetres(scene: bpy.types.Scene, length: float) -> float:
    """A length that was typed into a property, as the round figure that was meant."""
    return float(f"{typed(length) * millimetres_per_unit(scene):.{_SURE_DIGITS}g}")


def typed(value: float) -> float:
    """The number that was typed into a float32 property: 0.22 for 0.2199999988."""
    stored = struct.pack("f", value)
    for digits in range(1, _FLOAT32_DIGITS):
        short = float(f"{value:.{digits}g}")
        if struct.pack("f", short) == stored:
            return short
    return value


def format_length(scene: bpy.types.Scene, length: float) -> str:
    """A length in Blender units, as text: in millimetres in a metric scene, unless it is very long."""
    units = scene.unit_settings
    if units.system == "NONE":
        return f"{length:.4g}"
    metres = to_millimetres(scene, length) / 1000.0
    if units.system == "METRIC" and abs(metres) < _MOST_IN_MILLIMETRES:
        return f"{float(f'{1000 * metres:.5g}'):g} mm"
    symbol, size = _LENGTH_UNITS.get(units.length_unit, (None, 1.0))
    if symbol is None:
        return str(bpy.utils.units.to_string(units.system, "LENGTH", metres, precision=4))
    return f"{float(f'{metres / size:.4g}'):g} {symbol}"


_LENGTH_UNITS = {
    "METERS": ("m", 1.0),
    "CENTIMETERS": ("cm", 0.01),
    "MILLIMETERS": ("mm", 0.001),
    "FEET": ("ft", 0.3048),
    "INCHES": ("in", 0.0254),
}
