"""Abrahamsen and Rasmussen, "Partitioning a Polygon Into Small Pieces", one step to a file."""

from .estimation import boundary_lower_bound, estimate

__all__ = ["boundary_lower_bound", "estimate"]
