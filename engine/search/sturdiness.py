"""Moved."""

from collections.abc import Sequence

from ..quality import Fault, FaultKind
from ..quality.sturdiness import Sturdiness as Sturdiness
from ..result import Partition


def reported(partition: Partition, fragile: Sequence[int]) -> Partition:
    """The partition with its fragile pieces listed, and a warning if there are any."""
    others = [fault for fault in partition.faults if fault.kind is not FaultKind.FRAGILE]
    return partition.with_faults([*others, Fault(FaultKind.FRAGILE, len(fragile), pieces=tuple(fragile))])
