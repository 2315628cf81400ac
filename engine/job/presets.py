"""A machine as a preset: the values of the sidebar's fields, and the words for a list."""

from __future__ import annotations

from typing import Any

from ..bounds import AlignedBox, Disk, GeodesicDiameter, Perimeter, RotatedBox, StraightDiameter
from ..machines import Machine
from .points import areas_text, points_text, read_areas, read_point

Preset = dict[str, Any]
"""`bound`, which names a size rule, with lengths in millimetres, and texts as `points.py` reads them."""

NO_DETAILS: Preset = {
    "max_height_mm": 0.0,
    "skirt_mm": 0.0,
    "excluded": "",
    "bed_centre": "",
    "tower_mm": 0.0,
    "slicer": "AUTO",
    "centred": False,
}
"""What a preset that gives only a size stands for."""

_RULES = {
    "ROTATED_BOX": lambda preset: RotatedBox(preset["width_mm"], preset["height_mm"]),
    "ALIGNED_BOX": lambda preset: AlignedBox(preset["width_mm"], preset["height_mm"]),
    "DISK": lambda preset: Disk(preset["diameter_mm"] / 2),
    "STRAIGHT_DIAMETER": lambda preset: StraightDiameter(preset["diameter_mm"]),
    "GEODESIC_DIAMETER": lambda preset: GeodesicDiameter(preset["diameter_mm"]),
    "PERIMETER": lambda preset: Perimeter(preset["perimeter_mm"]),
}


def as_preset(machine: Machine) -> Preset:
    """The preset of a machine with a rectangular or round bed. It leaves the margin to the user."""
    rule = machine.rule
    assert isinstance(rule, RotatedBox | Disk), "the built-in machines have such beds"
    if isinstance(rule, Disk):
        size = {"bound": "DISK", "diameter_mm": rule.span}
    else:
        size = {"bound": "ROTATED_BOX", "width_mm": rule.width, "height_mm": rule.height}
    return size | {
        "max_height_mm": machine.max_height,
        "skirt_mm": machine.skirt,
        "excluded": areas_text(machine.excluded),
        "bed_centre": points_text([machine.centre] if machine.centre else []),
        "tower_mm": machine.tower,
        "slicer": machine.slicer.upper() or "AUTO",
        "centred": machine.centred,
    }


def as_machine(name: str, preset: Preset) -> Machine:
    """The machine of a preset. A bad value raises PartitionError, and a missing one KeyError."""
    preset = NO_DETAILS | preset
    return Machine(
        _RULES[preset["bound"]](preset),
        margin=preset.get("margin_mm", 0.0),
        name=name,
        centre=read_point(preset["bed_centre"]) if preset["bed_centre"].strip() else None,
        excluded=read_areas(preset["excluded"]),
        max_height=preset["max_height_mm"],
        skirt=preset["skirt_mm"],
        tower=preset["tower_mm"],
        slicer="" if preset["slicer"] == "AUTO" else preset["slicer"].lower(),
        centred=preset["centred"],
    )


def describe(machine: Machine) -> str:
    """The machine's figures in a line.

    >>> describe(Machine(RotatedBox(250, 210), max_height=220))
    '250 x 210 mm, 220 mm high'
    """
    rule = machine.rule
    size = "{:g} x {:g} mm".format(*rule.cell) if isinstance(rule, RotatedBox | AlignedBox) else ""
    facts = (
        size or (rule and f"{rule.span:g} mm across"),
        machine.max_height and f"{machine.max_height:g} mm high",
        machine.skirt and f"{machine.skirt:g} mm kept for the skirt or brim",
        machine.excluded and f"less {areas_text(machine.excluded)}",
        machine.tower and f"{machine.tower:g} mm prime tower",
        machine.unconfirmed and "unconfirmed",
    )
    return ", ".join(str(fact) for fact in facts if fact)
