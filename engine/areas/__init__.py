"""Pieces of given areas with short seams."""

from .halving import compact, compact_steps

__all__ = ["compact", "compact_steps"]
