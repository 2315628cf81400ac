"""Files in: one folder for each kind of file, and `drawings` for what SVG and DXF have in common."""

from .any_drawing import DRAWING_SUFFIXES, read_drawing
from .drawings.options import FLAGS, READINGS, ROLES, SIDEBAR, UNITS
from .drawings.reader import Drawing
from .drawings.roles import Layer

__all__ = [
    "DRAWING_SUFFIXES",
    "FLAGS",
    "READINGS",
    "ROLES",
    "SIDEBAR",
    "UNITS",
    "Drawing",
    "Layer",
    "read_drawing",
]
