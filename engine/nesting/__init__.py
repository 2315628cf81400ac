"""Lays pieces on the fewest beds, and cuts a shape so that its pieces need few."""

from .bed import require_bed
from .check import check_layout
from .entry_points import SPACING_MM, layout_of, nest, nest_steps
from .grain import grain_of
from .layout import Layout, Nesting, Spot
from .offcuts import leftover
from .recutting.fewest_beds import fewest_beds_steps
from .recutting.maker import BedsProgress, Maker, Nested
from .towers import tower_room

__all__ = [
    "SPACING_MM",
    "BedsProgress",
    "Layout",
    "Maker",
    "Nested",
    "Nesting",
    "Spot",
    "check_layout",
    "fewest_beds_steps",
    "grain_of",
    "layout_of",
    "leftover",
    "nest",
    "nest_steps",
    "require_bed",
    "tower_room",
]
