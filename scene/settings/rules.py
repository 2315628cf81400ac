"""The size rules as the user meets them. A new rule is one entry in `RULES`.

It goes at the end, because a .blend file stores the chosen rule by its place.
"""

from collections.abc import Callable
from typing import Any, NamedTuple


class Rule(NamedTuple):
    label: str
    description: str
    fields: tuple[str, ...]
    """The settings that give its size."""
    bound: Callable[..., Any] | None
    """Takes the engine package and the values of `fields`. None where the rule is no limit on size."""
    is_bed: bool = False
    """Pieces can be nested on it."""


RULES = {
    "ROTATED_BOX": Rule(
        "Rectangular Bed",
        "Each piece fits a rectangular bed, turned any way. Right for most printers and lasers",
        ("width", "height"),
        lambda engine, width, height: engine.RotatedBox(width, height),
        is_bed=True,
    ),
    "ALIGNED_BOX": Rule(
        "Rectangle, No Turning",
        "Each piece fits a rectangle as it lies, so that wood grain or layer lines run the same way in all",
        ("width", "height"),
        lambda engine, width, height: engine.AlignedBox(width, height),
        is_bed=True,
    ),
    "DISK": Rule(
        "Round Bed",
        "Each piece fits a round bed, as on a delta printer",
        ("diameter",),
        lambda engine, diameter: engine.Disk(diameter / 2),
        is_bed=True,
    ),
    "OBJECT": Rule(
        "Bed from Object",
        "Each piece fits the outline of another object: a hexagon, or a bed with a corner clipped off",
        ("bed_object", "bed_rotate"),
        lambda engine, outline, rotate: engine.ConvexBed(outline, rotate),
        is_bed=True,
    ),
    "STRAIGHT_DIAMETER": Rule(
        "Longest Span",
        "No two points of a piece are further apart than this in a straight line (straight diameter)",
        ("diameter",),
        lambda engine, diameter: engine.StraightDiameter(diameter),
    ),
    "GEODESIC_DIAMETER": Rule(
        "Longest Path",
        "No two points of a piece are further apart than this along a path inside it, which keeps long, "
        "floppy arms short (geodesic diameter)",
        ("diameter",),
        lambda engine, diameter: engine.GeodesicDiameter(diameter),
    ),
    "PERIMETER": Rule(
        "Perimeter",
        "The edge of each piece, holes included, is no longer than this",
        ("perimeter",),
        lambda engine, perimeter: engine.Perimeter(perimeter),
    ),
    "AREA": Rule(
        "By Area",
        "Split the shape into equal parts, or by a list of shares, whatever their size",
        ("parts", "areas"),
        None,
    ),
}
