"""What is drawn on a design without being its outline: engraving, score lines and slits. In millimetres."""

from .clipping import clipped, shared_out
from .mark import Artwork, Mark, transformed
from .storing import dump, load
from .zoning import covered_area, zones

__all__ = [
    "Artwork",
    "Mark",
    "clipped",
    "covered_area",
    "dump",
    "load",
    "shared_out",
    "transformed",
    "zones",
]
