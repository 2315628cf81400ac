"""An SVG file to one shape, in millimetres at its true size. No other file or address is ever opened."""

from .reader import READINGS, Drawing, read_svg

__all__ = ["READINGS", "Drawing", "read_svg"]
