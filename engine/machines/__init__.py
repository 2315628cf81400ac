"""Printers and lasers: their beds, and where a piece lies on one."""

from .catalogue import LASERS, MACHINES, PRINTERS
from .machine import Machine

__all__ = ["LASERS", "MACHINES", "PRINTERS", "Machine"]
