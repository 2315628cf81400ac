"""One run of Partition: a job for each shape in the selection. It does not touch the scene."""

from collections.abc import Generator
from dataclasses import replace
from typing import Any

import bpy

from ...engine import PartitionError
from ...engine.basics.limits import MAX_PIECES
from ...engine.basics.steps import finish, mapped
from ...engine.job import Design, Job, Outcome, Status
from ...engine.job.searching import Answer
from ...engine.keeping import NotKeepable
from ..preview.measures import refuse_wrong_scale
from ..results.cuts import cuts_in
from ..results.records import sources_of
from ..settings.choices import Choices
from .designs import PlacedDesign, design_steps
from .faces import load_faces, overlap
from .keeping import keeping, may_start_afresh
from .targets import Target, find_targets, target_of

# The latest searches, so that adjusting thickness, joints or labels, or switching the goal and back, does
# not repeat them.
_answers: list[Answer] = []
_OLDER_ANSWERS = 3
_NOT_KEPT = "The earlier seams do not suit this shape any more, so all pieces are new."


class SceneJob:
    """Checks the choices and the selection at once. `steps` then reads the shapes and cuts them.

    With a `cut`, that cut's shape takes the place of the selection.
    """

    def __init__(
        self,
        context: bpy.types.Context,
        choices: Choices,
        *,
        redo: bool = False,
        cut: bpy.types.Collection | None = None,
    ) -> None:
        self.designs: list[PlacedDesign] = []
        self.outcomes: list[Outcome] = []
        self._choices, self._redo = choices, redo
        self._scene, self._depsgraph = context.scene, context.evaluated_depsgraph_get()
        self._targets = [target_of(cut)] if cut else find_targets(context, choices)
        self._machine, self._settings = (
            choices.machine_with(self._depsgraph),
            choices.settings(self._depsgraph),
        )
        self._replaced = [
            [cut for cut in cuts_in(self._scene) if self._replaces(target, cut)] for target in self._targets
        ]
        self._jobs: list[Job] = []
        self._hurried = False

    def earlier_cuts(self) -> list[bpy.types.Collection]:
        """The cuts that this run replaces."""
        return list(dict.fromkeys(cut for cuts in self._replaced for cut in cuts))

    def take_best(self) -> None:
        """End each search as soon as it has a result."""
        self._hurried = True
        for job in self._jobs:
            job.take_best = True

    def steps(self) -> Generator[Status, None, None]:
        """The work in short steps. All shapes are read and checked before any is searched."""
        for target, replaced in zip(self._targets, self._replaced, strict=True):
            reading = design_steps(target, self._choices, self._depsgraph)
            placed = yield from mapped(reading, lambda _: Status(0.0, "Reading the shape"))
            earlier, kept = keeping(self._choices, replaced)
            self._jobs.append(self._job(placed.design, kept))
            self.designs.append(replace(placed, earlier=earlier))
        for index, placed in enumerate(self.designs):
            try:
                self.outcomes.append((yield from mapped(self._jobs[index].steps(), self._overall)))
            except NotKeepable:
                if not (placed.earlier and may_start_afresh(self._choices, placed.earlier)):
                    raise
                design = replace(placed.design, warnings=(*placed.design.warnings, _NOT_KEPT))
                self._jobs[index], self.designs[index] = self._job(design, {}), replace(placed, earlier=None)
                self.outcomes.append((yield from mapped(self._jobs[index].steps(), self._overall)))
        new = [outcome.answer for outcome in self.outcomes]
        _answers[:] = [
            *new,
            *[old for old in _answers if all(old is not one for one in new)][:_OLDER_ANSWERS],
        ]

    def _job(self, design: Design, kept: dict[str, Any]) -> Job:
        machine, settings = self._machine, self._settings
        if machine.bound is not None and not settings.count:
            refuse_wrong_scale(self._scene, design.shape, machine.bound)
        if self._choices.keep_thickness and design.thickness:
            settings = replace(settings, thickness=None)
        design = replace(design, warnings=(*design.warnings, *self._choices.warnings))
        job = Job(design, machine, settings, earlier=_answers, redo=self._redo, **kept)
        job.take_best = self._hurried
        return job

    def _replaces(self, target: Target, cut: bpy.types.Collection) -> bool:
        if set(target.sources).isdisjoint(sources_of(cut)):
            return False
        if not (target.from_faces and cut.small_pieces.faces):
            return True
        outline = finish(design_steps(target, self._choices, self._depsgraph)).outline
        return overlap(outline, load_faces(cut.small_pieces.faces))

    def _overall(self, status: Status) -> Status:
        if status.count and status.count > MAX_PIECES:  # Only the paper's method gets this far.
            raise PartitionError(
                f"This makes {status.count:,} pieces, and the limit is {MAX_PIECES:,} objects. "
                "Set Method to Search, or use a larger size."
            )
        done = sum(len(outcome.assembly.parts) for outcome in self.outcomes)
        fraction = (len(self.outcomes) + status.fraction) / len(self._jobs)
        return replace(status, fraction=fraction, count=status.count and done + status.count)
