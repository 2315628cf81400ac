"""The search for the fewest pieces, and the bounds that say how few there can be."""

from ...released import former_modules
from .effort import EFFORTS
from .fewest import fewest_steps
from .lower_bounds import size_lower_bound
from .smallest import smallest_steps

__all__ = ["EFFORTS", "fewest_steps", "size_lower_bound", "smallest_steps"]

__path__.append(former_modules(__name__))
