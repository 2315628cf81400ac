"""The search for seams that a job asks for, and when an earlier one answers it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ..basics.steps import Steps
from ..fabrication import Assembly, assemble_steps, partition_for_joints_steps
from ..machines import Machine
from ..nesting import Layout, Maker, fewest_beds_steps
from ..partitioning import partition_by_area_steps, partition_into_steps
from ..result import Partition, Progress
from .design import Design
from .guides import Steering
from .making import outlines_to_nest
from .settings import Settings


@dataclass(frozen=True)
class Answer:
    """What a search has found. A later job can take it in place of a search of its own."""

    search: Search
    partition: Partition
    layout: Layout | None = None
    complete: bool = False
    """False if the search was stopped early."""

    def serves(self, search: Search, *, redo: bool) -> bool:
        """Whether that search would find the same. A redo also takes other joints, or an early stop."""
        mine, other = self.search, search
        same_joints = (mine.settings.joints, mine.guides.no_joints) == (
            other.settings.joints,
            other.guides.no_joints,
        )
        return mine.question == other.question and (redo or (self.complete and same_joints))


@dataclass(frozen=True)
class Search:
    """Chooses the method that the settings ask for, and gives it its arguments."""

    design: Design
    machine: Machine
    settings: Settings
    guides: Steering

    @property
    def question(self) -> tuple[object, ...]:
        """All that decides where the seams run, but for the joints."""
        design, settings = self.design, self.settings
        beds = (self.machine, settings.gap) if settings.goal == "beds" else None
        aim = (self.machine.bound, settings.shares, settings.count, settings.method, beds)
        return design.shape, design.slack, aim, self._options

    def steps(self) -> Iterator[tuple[float, Answer | None]]:
        """The share of the work that is done, and the best answer so far."""
        settings = self.settings
        if settings.goal != "beds":
            for step in self._partitions():
                yield step.fraction, Answer(self, step.best) if step.best else None
            return
        maker = Maker(self._partitions(), self.assemble, outlines_to_nest, settings.joints, self.guides.seams)
        for found in fewest_beds_steps(
            self.design.shape, self.machine, maker, settings.gap, seed=settings.seed, effort=settings.effort
        ):
            best = found.best
            yield found.fraction, Answer(self, best.partition, best.layout) if best else None

    def assemble(self, partition: Partition, *, labelled: bool = False) -> Steps[Assembly]:
        """The pieces with their joints, and with their labels if asked."""
        settings, solid = self.settings, self.design.solid
        return assemble_steps(
            partition,
            settings.joints,
            settings.labels if labelled else None,
            grow=bool(settings.count),
            no_joints=self.guides.no_joints,
            no_labels=self.guides.no_labels,
            thickness=solid.plate_thickness if solid else settings.thickness_of(self.design),
        )

    @property
    def _guiding(self) -> dict[str, Any]:
        guides = self.guides
        return {
            "avoid": list(guides.avoid),
            "seams": list(guides.seams),
            "whole_holes": self.settings.whole_holes,
        }

    @property
    def _options(self) -> dict[str, Any]:
        settings = self.settings
        return {
            "effort": settings.effort,
            "seed": settings.seed,
            "min_width": settings.min_width,
            **self._guiding,
        }

    def _partitions(self) -> Iterator[Progress]:
        shape, bound, settings = self.design.shape, self.machine.bound, self.settings
        if bound is None:
            method = "paper" if settings.method == "paper" else "compact"
            return partition_by_area_steps(shape, settings.shares, method=method, **self._guiding)
        if settings.count is not None:
            return partition_into_steps(shape, settings.count, bound, **self._options)
        known: dict[str, Any] = {"slack": self.design.slack, "no_joints": self.guides.no_joints}
        return partition_for_joints_steps(
            shape, bound, settings.joints, method=settings.method, **known, **self._options
        )
