"""Geometry in, geometry out. Nothing here needs Blender.

>>> from shapely import box
>>> partition(box(0, 0, 660, 440), AlignedBox(220)).summary
'6 pieces (optimal)'
"""

from ..released import former_modules
from .basics.errors import PartitionError
from .bounds import (
    AlignedBox,
    Bound,
    ConvexBed,
    Disk,
    GeodesicDiameter,
    NotchedBed,
    Perimeter,
    RotatedBox,
    StraightDiameter,
)
from .partitioning import (
    estimate,
    estimate_steps,
    partition,
    partition_by_area,
    partition_by_area_steps,
    partition_into,
    partition_into_steps,
    partition_steps,
)
from .result import Estimate, Partition, Progress

__all__ = [
    "AlignedBox",
    "Bound",
    "ConvexBed",
    "Disk",
    "Estimate",
    "GeodesicDiameter",
    "NotchedBed",
    "Partition",
    "PartitionError",
    "Perimeter",
    "Progress",
    "RotatedBox",
    "StraightDiameter",
    "estimate",
    "estimate_steps",
    "partition",
    "partition_by_area",
    "partition_by_area_steps",
    "partition_into",
    "partition_into_steps",
    "partition_steps",
]

__path__.append(former_modules(__name__))
