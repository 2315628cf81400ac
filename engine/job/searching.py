"""The search for a section's seams, and when an earlier one answers it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from shapely.geometry.base import BaseGeometry

from ..basics.steps import Steps
from ..bounds import Bound
from ..fabrication import Assembly, assemble_steps, partition_for_joints_steps
from ..keeping import KeptCut, reassemble_steps, recut_steps
from ..machines import Machine
from ..nesting import Layout, Maker, fewest_beds_steps
from ..partitioning import partition_by_area_steps, partition_into_steps
from ..result import Partition, Progress
from ..slabs import SlabPlan, plan_steps
from .design import Design
from .guides import Steering
from .making import outlines_to_nest
from .settings import Settings
from .towers import Tower


@dataclass(frozen=True)
class Answer:
    """What a search has found. A later job can take it in place of a search of its own."""

    search: Search
    partition: Partition
    layout: Layout | None = None
    complete: bool = False
    """False if the search was stopped early."""
    plan: SlabPlan | None = None
    """For a solid that is cut in height. The partition then holds the parts' shadows on the bed."""
    sections: tuple[Answer, ...] = ()
    """With materials apart: the answer for each. This one only sums them up."""

    @property
    def count(self) -> int:
        """Of its pieces."""
        return self.plan.count if self.plan else len(self.partition.pieces)

    def serving(self, search: Search, *, redo: bool) -> Answer | None:
        """What that search would find, if this answer holds it. A redo also takes other joints, or a stop."""
        if self.sections:
            return next(filter(None, (own.serving(search, redo=redo) for own in self.sections)), None)
        mine, found = self.search, self.partition
        same_joints = (
            mine.settings.joints == search.settings.joints
            and mine.guides.no_joints == search.guides.no_joints
        )
        if mine.question != search.question or not (redo or (self.complete and same_joints)):
            return None
        if mine.settings.goal == search.settings.goal:
            return self
        tidy = found if found.tidy else found.tidy_cut
        return (
            Answer(search, tidy, complete=self.complete) if tidy and search.settings.goal == "tidy" else None
        )


@dataclass(frozen=True)
class Search:
    """Chooses the method that the settings ask for, and gives it its arguments."""

    design: Design
    machine: Machine
    settings: Settings
    guides: Steering
    cover: BaseGeometry | None = None
    """The area that the next material hides."""
    tower: Tower | None = None
    kept: KeptCut | None = None
    edited: tuple[BaseGeometry, ...] | None = None
    """The user's lines, which take the place of the kept cut's seams."""
    in_height: bool = False
    lower: tuple[tuple[BaseGeometry, ...], ...] = field(default=(), repr=False)
    """The pieces of each section that this one lies on."""

    @property
    def question(self) -> tuple[object, ...]:
        """All that decides where the seams run, but for the joints and whether they are to be tidy."""
        design, settings = self.design, self.settings
        beds = (self.machine, settings.gap) if settings.goal == "beds" else None
        aim = (self.machine.bound, settings.shares, settings.count, settings.method, beds, self.tower)
        whole = [points.tolist() for points in design.whole]
        tall = self.in_height and design.solid and (design.solid.digest, self.machine, design.planes, whole)
        around = (self.cover, self.lower, self.kept, self.edited)
        return design.shape, design.slack, aim, tall, around, self._options

    @property
    def goal(self) -> str:
        """What two partitions are compared for."""
        return "tidy" if self.settings.goal == "tidy" else "pieces"

    def steps(self) -> Iterator[tuple[float, Answer | None]]:
        """The share of the work that is done, and the best answer so far."""
        design, settings = self.design, self.settings
        # With a prime tower, the first cut leaves room for it on every bed.
        machine = self.machine.with_tower() if self.tower and not self.kept else self.machine
        if self.in_height:
            yield from self._plans()
        elif settings.goal == "beds" and not self.kept:
            first = self.partitions(design.shape, machine.bound)
            maker = Maker(first, self.assemble, outlines_to_nest, settings.joints, self.guides.seams)
            for found in fewest_beds_steps(
                design.shape, machine, maker, settings.gap, seed=settings.seed, effort=settings.effort
            ):
                best = found.best
                yield found.fraction, Answer(self, best.partition, best.layout) if best else None
        else:
            for step in self.partitions(design.shape, machine.bound, self.kept):
                yield step.fraction, Answer(self, step.best) if step.best else None

    def partitions(
        self, shape: BaseGeometry, bound: Bound | None, kept: KeptCut | None = None, **changes: Any
    ) -> Iterator[Progress]:
        """The steps of cutting a shape by these settings. `changes` take the place of some options."""
        settings, options = self.settings, self._options | changes
        if bound is None:
            method = "paper" if settings.method == "paper" else "compact"
            guides = {name: options[name] for name in ("avoid", "seams", "whole_holes")}
            return partition_by_area_steps(shape, settings.shares, method=method, **guides)
        options["tidy"] = settings.goal == "tidy"
        if settings.count is not None:
            return partition_into_steps(shape, settings.count, bound, **options)
        options |= {"slack": self.design.slack, "no_joints": self.guides.no_joints, "hidden": self.cover}
        if kept:
            options |= {"edited": self.edited, "tighter": self.tower and self.tower.bound_for}
            return recut_steps(kept, shape, bound, settings.joints, **options)
        return partition_for_joints_steps(shape, bound, settings.joints, method=settings.method, **options)

    def assemble(
        self,
        partition: Partition,
        *,
        labelled: bool = False,
        first_number: int = 1,
        cover: BaseGeometry | None = None,
    ) -> Steps[Assembly]:
        """The pieces with their joints, and if asked with labels, within `cover` where they fit there."""
        settings, solid, tower = self.settings, self.design.solid, self.tower
        assembling = partial(reassemble_steps, self.kept) if self.kept else assemble_steps
        return assembling(
            partition,
            settings.joints,
            settings.labels if labelled else None,
            grow=bool(settings.count),
            no_joints=self.guides.no_joints,
            no_labels=self.guides.no_labels,
            thickness=solid.plate_thickness if solid else settings.thickness_of(self.design),
            first_number=first_number,
            cover=cover,
            bound_of=dict.fromkeys(tower.needed_by(partition.pieces), tower.bound) if tower else {},
        )

    @property
    def _options(self) -> dict[str, Any]:
        settings = self.settings
        return {
            "effort": settings.effort,
            "seed": settings.seed,
            "min_width": settings.min_width,
            "avoid": list(self.guides.avoid),
            "seams": list(self.guides.seams),
            "whole_holes": settings.whole_holes,
        }

    def _plans(self) -> Iterator[tuple[float, Answer | None]]:
        design, settings = self.design, self.settings
        assert design.solid is not None, "only a solid is cut in height"
        for fraction, plan in plan_steps(
            design.solid,
            self.machine.with_tower() if self.tower else self.machine,
            effort=settings.effort,
            seed=settings.seed,
            tidy=settings.goal == "tidy",
            avoid=(*design.avoid, *design.whole),
            seams=design.seams,
            planes=design.planes,
            kept=SlabPlan.from_data(self.kept.plan["slabs"]) if self.kept else None,
        ):
            yield fraction, Answer(self, Partition((), 1, self.machine.bound), plan=plan) if plan else None
