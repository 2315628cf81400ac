"""Solids that are not flat: cut in height too, into pieces that each stand on a flat face."""

from .making import SlabCut, make_steps
from .need import needs_slabs
from .plan import SlabPlan
from .planning import plan_steps

__all__ = ["SlabCut", "SlabPlan", "make_steps", "needs_slabs", "plan_steps"]
