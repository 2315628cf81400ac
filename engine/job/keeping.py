"""What a job keeps of each section's cut, and how it takes that up again."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ..keeping import KeptCut, NotKeepable, keep
from ..nesting import Layout
from ..slabs import SlabPlan
from .design import Design
from .guides import Steering
from .making import Bodies
from .searching import Answer
from .sections import Section

_OTHER_GOAL = "The kept seams were made for another goal, and stay. Start afresh to get those of this goal."


@dataclass(frozen=True)
class SectionCut:
    """A section, cut and made."""

    section: Section
    earlier: KeptCut | None
    """The cut that it has kept to."""
    answer: Answer
    bodies: Bodies
    plan: SlabPlan | None = None
    """With the parts' numbers, if it was cut in height."""

    @cached_property
    def kept(self) -> KeptCut:
        """What a later job needs to cut it the same way, and to tell which parts have changed."""
        section, design, settings = self.section, self.section.design, self.section.settings
        is_shaped = (
            design.solid or section.colours or section.tier or (settings.joints and settings.joints.is_hidden)
        )
        return keep(
            design.shape,
            None if self.plan else self.answer.partition,
            self.bodies.assembly,
            drawn=design.seams,
            meshes=self.bodies.meshes if is_shaped and self.bodies.meshes else None,
            marks=self.bodies.marks,
            recipe=f"{0 if design.solid else settings.thickness_of(design):.6g} {settings.mark_depth}",
            earlier=self.earlier,
            plan={"slabs": self.plan and self.plan.to_data(), "goal": settings.goal},
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        """On what keeping to the earlier cut has left undone."""
        if self.earlier is None:
            return ()
        goal = self.section.settings.goal
        is_met = goal == _stored(self.earlier, "goal") or (goal == "tidy" and self.answer.partition.tidy)
        return (*self.kept.warnings, *[_OTHER_GOAL] * (not is_met))


def kept_cuts(cuts: Sequence[SectionCut], layout: Layout | None) -> dict[str, KeptCut]:
    """Each section's kept cut by its name. The first also holds the layout of all."""
    kept = {cut.section.name: cut.kept for cut in cuts}
    if layout:
        name, first = next(iter(kept.items()))
        kept[name] = replace(first, plan=first.plan | {"layout": layout.to_data()})
    return kept


def kept_layout(kept: Mapping[str, KeptCut]) -> Layout | None:
    """The layout that `kept_cuts` was given."""
    stored = (_stored(own, "layout") for own in kept.values())
    return next((Layout.from_data(data) for data in stored if data), None)


def refuse_unkept(kept: Mapping[str, KeptCut], sections: Sequence[Section]) -> None:
    """Raise if there is a kept cut, and it is of none of these sections."""
    if kept and kept.keys().isdisjoint(section.name for section in sections):
        raise NotKeepable(
            "The kept cut is of other materials. Make them apart or together as before, or start afresh."
        )


def aligned(kept: KeptCut | None, design: Design, guides: Steering, *, in_height: bool) -> KeptCut | None:
    """The kept cut in the design's frame. One that is of another design is refused."""
    if kept is not None and bool(_stored(kept, "slabs")) != in_height:
        way = "straight down" if in_height else "in height"
        raise NotKeepable(f"The kept cut was made {way}, and this one is not. Start afresh, without it.")
    return kept if kept is None or in_height else kept.aligned(design.shape, guides.avoid)


def _stored(kept: KeptCut, key: str) -> Any:
    return kept.plan.get(key) if isinstance(kept.plan, dict) else None
