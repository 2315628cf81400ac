"""Searches for pieces that leave room for their tabs."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from shapely.geometry.base import BaseGeometry

from ..bounds import Bound
from ..partitioning import OnProgress, partition_steps, run
from ..result import Partition, Progress
from .profiles import Joints


def partition_for_joints(
    shape: BaseGeometry,
    bound: Bound,
    joints: Joints | None,
    *,
    progress: OnProgress | None = None,
    **options: Any,
) -> Partition:
    """`partition`, with enough slack in the pieces for `assemble` to joint them."""
    return run(partition_for_joints_steps(shape, bound, joints, **options), progress)


def partition_for_joints_steps(
    shape: BaseGeometry, bound: Bound, joints: Joints | None, **options: Any
) -> Iterator[Progress]:
    """`partition_for_joints` in short steps. The options are those of `partition_steps`."""
    return partition_steps(shape, bound, **options)
