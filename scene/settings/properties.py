"""The choices for a cut, declared once for both the Partition operator and the sidebar."""

from collections.abc import Callable
from functools import partial
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty, StringProperty

from ..guides.chosen import offered
from .rules import RULES

RELATIVE = {"PATH_SUPPORTS_BLEND_RELATIVE"} if bpy.app.version >= (4, 5) else set()
"""The option for a path that may start from the .blend file."""

# name: (label, default in millimetres, tooltip)
LENGTHS = {
    "width": ("Width", 250.0, "Size of the bed from left to right"),
    "height": ("Depth", 210.0, "Size of the bed from front to back"),
    "diameter": ("Diameter", 250.0, "The greatest distance across the bed or a piece"),
    "perimeter": (
        "Perimeter",
        900.0,
        "The longest edge a piece may have, all the way round and holes included",
    ),
    "margin": (
        "Margin",
        0.0,
        "Room to keep free all round each piece, for a brim, clips or the laser's kerf",
    ),
    "thickness": ("Thickness", 0.0, "Make solids this thick, ready to print. Zero makes flat faces"),
    "min_width": (
        "Thinnest Part",
        0.0,
        "Cuts leave no crumb, splinter or neck thinner than this. Zero takes 2% of the bed's size",
    ),
    "joint_size": (
        "Joint Size",
        8.0,
        "How far a tab reaches, or the width of a dowel or magnet. Tabs and dowels shrink to suit the room",
    ),
    "clearance": ("Clearance", 0.2, "Gap between two assembled pieces. Raise it if the joints are too tight"),
    "label_height": ("Height", 10.0, "Height of the numbers. They shrink where there is no room"),
    "label_depth": ("Depth", 0.6, "How deep the numbers are engraved. Zero marks them only in SVG and DXF"),
    "max_height": (
        "Build Height",
        0.0,
        "The tallest piece that the machine can make. Zero if it is not known",
    ),
    "skirt": ("Skirt or Brim", 0.0, "Room that the slicer's skirt or brim takes. It adds to the margin"),
    "tower": (
        "Prime Tower",
        0.0,
        "Width of the tower that the slicer adds where a bed changes filament. Zero keeps no room for one",
    ),
    "whole_holes": (
        "Whole Holes",
        30.0,
        "Holes up to this wide stay in one piece. Zero lets seams cross any",
    ),
    "mark_depth": (
        "Mark Depth",
        0.0,
        "How deep a drawing's marks are engraved. Zero chooses by the thickness",
    ),
    "spacing": ("Spacing", 3.0, "Gap between two pieces on a bed. The kerf is added to it"),
    "kerf": (
        "Kerf",
        0.0,
        "Width that the beam or bit takes away. Nesting and the exported paths allow for it",
    ),
    "bit": (
        "Router Bit",
        0.0,
        "Diameter of the bit. Joints stay large enough for it. Zero for lasers and printers",
    ),
}

# A .blend file stores a choice by its place, so a new one goes at the end.
_METHODS = (
    ("FEWEST", "Search", "Look for the fewest pieces, or by area for compact ones. Best for making things"),
    ("PAPER", "Paper", "The published algorithm: a proved limit on the count, but many more pieces"),
)
_EFFORTS = (
    ("DRAFT", "Draft", "A quick look, with a few more pieces than needed"),
    ("NORMAL", "Normal", "Close to the fewest pieces, in seconds"),
    ("THOROUGH", "Thorough", "Search much longer, which may save another piece"),
)
JOINTS = (
    ("NONE", "None", "Plain seams, to glue edge to edge"),
    ("DOVETAIL", "Dovetail", "Wedge-shaped tabs that lock neighbours together"),
    ("PUZZLE", "Puzzle", "Round tabs, as in a jigsaw puzzle"),
    ("KEY", "Bow-Tie Key", "Loose keys in two sockets. They need no room on the bed, so they cost no pieces"),
    ("DOWEL", "Dowel", "Loose printed dowels in holes in the cut faces. The outside shows only a line"),
    ("PIN", "Filament Pin", "Short lengths of 1.75 mm filament in holes in the cut faces"),
    ("MAGNET", "Magnet", "Pockets for round magnets in the cut faces, so that the pieces come apart again"),
)
HIDDEN_JOINTS = ("DOWEL", "PIN", "MAGNET")
SLICERS = (
    ("AUTO", "Automatic", "The slicer that comes with the machine"),
    ("PRUSA", "PrusaSlicer", "3MF files in the layout of PrusaSlicer"),
    ("BAMBU", "Bambu Studio", "3MF files in the layout of Bambu Studio"),
    ("ORCA", "OrcaSlicer", "3MF files in the layout of OrcaSlicer, and of the slicers built on it"),
)
_SIDES = (
    ("UNDERSIDE", "Underside", "Out of sight once the pieces are assembled"),
    ("TOP", "Top", "On the face that shows"),
)
_GOALS = (
    ("PIECES", "Fewest Pieces", "The fewest seams to join"),
    ("BEDS", "Fewest Beds", "A few more pieces where that saves whole beds or sheets. It takes longer"),
    ("TIDY", "Tidy", "Straight, even and symmetric seams, as you would draw them. It may cost a piece"),
)
_AXES = {axis.replace("-", "MINUS_"): axis for axis in ("X", "Y", "Z", "-X", "-Y", "-Z")}
_UP = (
    ("AUTO", "Automatic", "The thinnest direction, with the flat side on the bed"),
    *((key, axis, f"The object's own {axis} points up from the bed") for key, axis in _AXES.items()),
)
_FRONT = (
    ("AUTO", "Automatic", "The side with the details"),
    *((key, axis, f"The object's own {axis} points at the viewer") for key, axis in _AXES.items()),
)


def axis_named(key: str) -> str | None:
    """The engine's name for a choice of Up or Front, such as "-z". None for Automatic."""
    return _AXES[key].lower() if key in _AXES else None


def cut_properties(length: Callable[..., Any], **common: Any) -> dict[str, Any]:
    """Blender properties by name. `length(name, **arguments)` declares each length."""
    choice, flag, number, text = (
        partial(kind, **common) for kind in (EnumProperty, BoolProperty, IntProperty, StringProperty)
    )
    lengths = {
        key: length(
            key, name=label, description=tip, unit="LENGTH", soft_min=0, precision=4, step=0.1, **common
        )
        for key, (label, _, tip) in LENGTHS.items()
    }
    return lengths | {
        "bound": choice(
            name="Size Rule",
            description="What makes a piece small enough",
            items=[(key, rule.label, rule.description) for key, rule in RULES.items()],
        ),
        "bed_object": text(name="Bed", description="A flat, convex object with the outline of the bed"),
        "bed_rotate": flag(name="Allow Turning", description="Pieces may be turned to fit", default=True),
        "parts": number(
            name="Equal Parts", description="Number of pieces of equal area", default=4, soft_min=1
        ),
        "areas": text(
            name="Shares",
            description='Relative areas, such as "1, 1, 2" for two quarters and a half. Empty: equal parts',
        ),
        "count": number(
            name="Piece Count",
            description="Make at most this many pieces, as small as possible; the bed then gives only their "
            "proportions. Zero finds the fewest that fit the bed",
            soft_min=0,
            soft_max=100,
        ),
        "method": choice(name="Method", description="How the seams are found", items=_METHODS),
        "effort": choice(name="Effort", description="How long to search", items=_EFFORTS, default="NORMAL"),
        "seed": number(name="Seed", description="Another number gives another layout of seams", min=0),
        "separately": flag(
            name="Each Object Separately",
            description="Cut every selected object on its own instead of joining them into one shape",
        ),
        "joint": choice(name="Joint", description="What holds neighbouring pieces together", items=JOINTS),
        "labels": flag(name="Labels", description="Mark each piece with its number"),
        "label_side": choice(name="Side", description="The face that carries the number", items=_SIDES),
        "excluded": text(
            name="Excluded",
            description='Areas of the bed to keep free, in millimetres: two corners such as "0x0,18x28", or '
            "all corners in order. Put a semicolon between areas",
        ),
        "bed_centre": text(
            name="Bed Centre",
            description='The middle of the bed in the machine\'s coordinates, such as "0x0". Empty: a round '
            "bed lies about the origin, and any other has its front left corner there",
        ),
        "avoid": text(
            name="Avoid",
            description="An object or collection that no seam or joint may enter",
            search=offered,
        ),
        "seams": text(
            name="Follow", description="An object or collection whose lines are cut", search=offered
        ),
        "marked_seams": flag(
            name="Marked Edges", description="Cut along the mesh's edges that are marked as seams"
        ),
        "auto_holes": flag(
            name="Keep Small Holes Whole",
            description="Holes up to 12% of the bed stay in one piece. Turn it off to set a size",
            default=True,
        ),
        "keep_details": flag(
            name="Keep Details Whole",
            description="Seams go round raised letters, pockets and small engraved marks",
            default=True,
        ),
        "up": choice(name="Up", description="Which way a solid lies on the bed", items=_UP),
        "front": choice(
            name="Front", description="The side that shows, away from keys and labels", items=_FRONT
        ),
        "nest": flag(name="Nest", description="Put several pieces on each bed, and export one file a bed"),
        "goal": choice(name="Goal", description="What matters most in the cut", items=_GOALS),
        "keep_seams": flag(
            name="Keep Seams",
            description="Cutting again keeps every seam that still serves, and each piece's number",
        ),
        "straight_down": flag(
            name="Straight Down",
            description="Cut a solid only from above, as with a cookie cutter, and never across its height",
        ),
        "slicer": choice(name="Slicer", description="The program that opens the 3MF files", items=SLICERS),
        "centred": flag(
            name="Fit When Centred",
            description="Pieces still fit once the slicer has moved them to the bed's middle. Turn it off "
            "to use all of the bed, and move them by hand or export one project",
        ),
        "apart": flag(
            name="Materials Apart",
            description="Cut and nest each material or layer on its own, to be glued on top of each other",
        ),
        "thicknesses": text(
            name="Thicknesses",
            description='Of single layers, in millimetres, as in "Board=6; Letters=3". Others take Thickness',
        ),
        "density": FloatProperty(
            name="Density",
            description="Of the material in grams per cubic centimetre, for the weight. PLA has 1.24",
            default=1.24,
            min=0.001,
            soft_max=10,
            **common,
        ),
        "copies": number(
            name="Copies", description="How many of the design to nest together", default=1, soft_min=1
        ),
        "stock": text(
            name="Offcuts",
            description="A flat object or a collection to use up before new sheets of the lowest material",
            search=offered,
        ),
        "stock_file": text(
            name="Offcut File",
            description="An SVG or DXF file with the outlines of offcuts, such as an earlier export left",
            subtype="FILE_PATH",
            options=common.get("options", set()) | RELATIVE,
        ),
    }


def millimetre_property(key: str, **arguments: Any) -> Any:
    """A length in millimetres. It has the unit of focal lengths, which no scene scales."""
    label, default, tip = LENGTHS[key]
    shown = {
        "name": label,
        "description": tip,
        "default": default,
        "unit": "CAMERA",
        "precision": 3,
        "step": 10,
    }
    return FloatProperty(min=0, **shown | arguments)


NAMES = tuple(cut_properties(lambda *_, **__: None))
