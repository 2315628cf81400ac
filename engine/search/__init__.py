"""The search for the fewest pieces, and the bounds that say how few there can be."""

from .effort import EFFORTS
from .fewest import fewest_steps
from .lower_bounds import area_lower_bound
from .smallest import smallest_steps

__all__ = ["EFFORTS", "area_lower_bound", "fewest_steps", "smallest_steps"]
