"""Lays pieces on the fewest beds, and cuts a shape so that its pieces need few."""

from .bed import require_bed
from .check import check_layout
from .entry_points import SPACING_MM, layout_of, nest, nest_steps
from .layout import Layout, Nesting, Spot

__all__ = [
    "SPACING_MM",
    "Layout",
    "Nesting",
    "Spot",
    "check_layout",
    "layout_of",
    "nest",
    "nest_steps",
    "require_bed",
]
