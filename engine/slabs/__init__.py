"""Solids that are not flat: cut in height too, into pieces that each stand on a flat face."""

from .making import SlabCut, make_steps
from .need import SHEET_MM, has_build_volume, is_too_tall, needs_slabs
from .plan import SlabPlan
from .planning import plan_steps

__all__ = [
    "SHEET_MM",
    "SlabCut",
    "SlabPlan",
    "has_build_volume",
    "is_too_tall",
    "make_steps",
    "needs_slabs",
    "plan_steps",
]
