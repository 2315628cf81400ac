"""The size rules, one to a file."""

from .aligned_box import AlignedBox
from .base import Bound, Containers, PaperRule, Placement
from .convex_bed import ConvexBed
from .disk import Disk
from .geodesic_diameter import GeodesicDiameter
from .notched_bed import NotchedBed
from .perimeter import Perimeter
from .rotated_box import RotatedBox
from .straight_diameter import StraightDiameter

__all__ = [
    "AlignedBox",
    "Bound",
    "Containers",
    "ConvexBed",
    "Disk",
    "GeodesicDiameter",
    "NotchedBed",
    "PaperRule",
    "Perimeter",
    "Placement",
    "RotatedBox",
    "StraightDiameter",
]
