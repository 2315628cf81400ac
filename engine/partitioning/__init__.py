"""The entry points that cut a shape, and the check that every result passes."""

from ...released import former_modules
from .by_area import partition_by_area, partition_by_area_steps
from .by_count import partition_into, partition_into_steps
from .by_size import partition, partition_steps
from .estimates import estimate, estimate_steps
from .running import OnProgress, run

__all__ = [
    "OnProgress",
    "estimate",
    "estimate_steps",
    "partition",
    "partition_by_area",
    "partition_by_area_steps",
    "partition_into",
    "partition_into_steps",
    "partition_steps",
    "run",
]

__path__.append(former_modules(__name__))
