"""An SVG file to one shape, in millimetres at its true size. No other file or address is ever opened."""

from ..drawings.options import READINGS
from ..drawings.reader import Drawing
from .reader import read_svg

__all__ = ["READINGS", "Drawing", "read_svg"]
