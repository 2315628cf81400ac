"""Printers and lasers: their beds, and where a piece lies on one."""

from .catalogue import LASERS, MACHINES, MAKERS, PRINTERS
from .data import machine_from_data, machine_to_data
from .finding import find_machine
from .machine import SLICERS, Machine

__all__ = [
    "LASERS",
    "MACHINES",
    "MAKERS",
    "PRINTERS",
    "SLICERS",
    "Machine",
    "find_machine",
    "machine_from_data",
    "machine_to_data",
]
