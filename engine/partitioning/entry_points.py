"""The engine's entry points. Each checks its arguments, runs a method and checks the results."""

from .by_area import partition_by_area, partition_by_area_steps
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
    "partition_steps",
    "run",
]
