"""What is drawn on a design without being its outline: engraving, score lines and slits. In millimetres."""

from .artwork import Artwork
from .clipping import clipped, shared_out
from .mark import Mark, transformed
from .stack import Ply, Stack
from .storing import dump, load
from .zoning import covered_area, zones

__all__ = [
    "Artwork",
    "Mark",
    "Ply",
    "Stack",
    "clipped",
    "covered_area",
    "dump",
    "load",
    "shared_out",
    "transformed",
    "zones",
]
