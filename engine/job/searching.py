"""The search for seams that a job asks for, and when an earlier one answers it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from shapely import MultiPolygon

from ..bounds import Bound
from ..fabrication import Joints, partition_for_joints_steps
from ..partitioning import partition_by_area_steps, partition_into_steps
from ..partitioning.results import Partition, Progress
from .design import Design
from .settings import Settings


@dataclass(frozen=True)
class Question:
    """All that decides where the seams run, but for the joints."""

    shape: MultiPolygon
    slack: float
    bound: Bound | None
    shares: tuple[float, ...]
    count: int | None
    method: str
    options: dict[str, Any]
    """Keyword arguments of `partition`."""

    @classmethod
    def of(cls, design: Design, bound: Bound | None, settings: Settings) -> Question:
        options = {"effort": settings.effort, "min_width": settings.min_width, "seed": settings.seed}
        return cls(
            design.shape, design.slack, bound, settings.shares, settings.count, settings.method, options
        )

    def steps(self, joints: Joints | None) -> Iterator[Progress]:
        """Ever better partitions. Bad arguments are refused at once."""
        if self.bound is None:
            method = "paper" if self.method == "paper" else "compact"
            return partition_by_area_steps(self.shape, self.shares, method=method)
        if self.count is not None:
            return partition_into_steps(self.shape, self.count, self.bound, **self.options)
        return partition_for_joints_steps(
            self.shape, self.bound, joints, method=self.method, slack=self.slack, **self.options
        )


@dataclass(frozen=True)
class Answer:
    """What a search has found. A later job can take it in place of a search of its own."""

    question: Question
    joints: Joints | None
    partition: Partition
    complete: bool
    """False if the search was stopped early."""

    def serves(self, question: Question, joints: Joints | None, *, redo: bool) -> bool:
        """Whether a new search would find the same. A redo also takes other joints, or an early stop."""
        return self.question == question and (redo or (self.complete and self.joints == joints))
