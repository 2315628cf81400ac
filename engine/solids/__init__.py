"""Real solids: mending them, finding their details, and cutting them along a partition's seams."""

from .recesses import Recess, recessed

__all__ = ["Recess", "recessed"]
