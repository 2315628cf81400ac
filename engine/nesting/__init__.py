"""Lays pieces on the fewest beds, and cuts a shape so that its pieces need few."""

from .bed import require_bed
from .check import check_layout
from .entry_points import SPACING_MM, layout_of, nest, nest_steps
from .layout import Layout, Nesting, Spot
from .recutting.fewest_beds import fewest_beds_steps
from .recutting.maker import BedsProgress, Maker, Nested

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
    "layout_of",
    "nest",
    "nest_steps",
    "require_bed",
]
