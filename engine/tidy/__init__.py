"""The fewest pieces among cuts that look designed: rows, rings and square cuts, with their symmetry."""

from .cutting import TidyCut, tidy_steps

__all__ = ["TidyCut", "tidy_steps"]
