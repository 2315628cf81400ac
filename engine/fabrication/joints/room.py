"""The entry points that cut a shape into pieces with room for their joints."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from shapely.geometry.base import BaseGeometry

from ...basics.errors import PartitionError
from ...bounds import Bound
from ...bounds.base import require_size_rule
from ...partitioning import OnProgress, partition_steps, run
from ...result import Partition, Progress
from .kinds import Joints
from .searching import RoomSearch


def partition_for_joints(
    shape: BaseGeometry,
    bound: Bound,
    joints: Joints | None,
    *,
    progress: OnProgress | None = None,
    no_joints: BaseGeometry | None = None,
    **options: Any,
) -> Partition:
    """`partition`, with enough slack in the pieces for `assemble` to joint them.

    `no_joints` is as for `assemble`. Where keys or smaller joints would save pieces, a warning says so.

    >>> from shapely import box
    >>> from small_pieces.engine import AlignedBox
    >>> plate, bed = box(0, 0, 512, 250), AlignedBox(256)
    >>> print(*partition_for_joints(plate, bed, Joints("dovetail", 8, 0.2)).warnings)
    Room for these joints makes it 3 pieces. With keys, 2 would do.
    """
    return run(partition_for_joints_steps(shape, bound, joints, no_joints=no_joints, **options), progress)


def partition_for_joints_steps(
    shape: BaseGeometry,
    bound: Bound,
    joints: Joints | None,
    *,
    no_joints: BaseGeometry | None = None,
    **options: Any,
) -> Iterator[Progress]:
    """`partition_for_joints` in short steps. The options are those of `partition_steps`."""
    require_size_rule(bound)
    if joints is None or joints.is_hidden:
        return partition_steps(shape, bound, **options)
    if 2 * joints.size >= min(bound.cell):
        raise PartitionError(
            "The joints are too large for the bed. Use a smaller joint size: check its unit."
        )
    search = RoomSearch(shape, bound, joints, no_joints, options)
    return (Progress(fraction, search.best) for fraction in search.steps())
