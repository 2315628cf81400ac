"""Local searches on atoms. Each hands over plans: which atoms every piece may take."""

from .choice import planner_for
from .planner import Plan, Planner

__all__ = ["Plan", "Planner", "planner_for"]
