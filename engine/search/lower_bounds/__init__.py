"""Counts that no partition can go below. Each is proved."""

from .searched import searched_lower_bound
from .sizes import island_lower_bound, size_lower_bound

__all__ = ["island_lower_bound", "searched_lower_bound", "size_lower_bound"]
