"""Abrahamsen and Rasmussen, "Partitioning a Polygon Into Small Pieces", one step to a file."""

from .area_pieces import partition_by_area
from .construction import MAX_PIECES, partition_steps
from .estimation import boundary_lower_bound, estimate, estimate_steps

__all__ = [
    "MAX_PIECES",
    "boundary_lower_bound",
    "estimate",
    "estimate_steps",
    "partition_by_area",
    "partition_steps",
]
