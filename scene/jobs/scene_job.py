"""One run of Partition: a job for each shape in the selection. It does not touch the scene."""

from collections.abc import Generator
from dataclasses import replace

import bpy

from ...engine import PartitionError
from ...engine.basics.limits import MAX_PIECES
from ...engine.basics.steps import finish, mapped
from ...engine.job import Job, Outcome, Status
from ...engine.job.searching import Answer
from ..preview.measures import refuse_wrong_scale
from ..results.cuts import cuts_in
from ..results.records import sources_of
from ..settings.choices import Choices
from .designs import PlacedDesign, design_steps
from .faces import load_faces, overlap
from .targets import Target, find_targets

# The last run's searches, so that adjusting thickness, joints or labels does not repeat them.
_answers: list[Answer] = []


class SceneJob:
    """Checks the choices and the selection at once. `steps` then reads the shapes and cuts them."""

    def __init__(
        self, context: bpy.types.Context, choices: Choices, *, keep_thickness: bool, redo: bool
    ) -> None:
        self.designs: list[PlacedDesign] = []
        self.outcomes: list[Outcome] = []
        self._choices, self._keep_thickness, self._redo = choices, keep_thickness, redo
        self._scene, self._depsgraph = context.scene, context.evaluated_depsgraph_get()
        self._targets = find_targets(context, choices)
        self._machine, self._settings = choices.machine_with(self._depsgraph), choices.settings()
        self._jobs: list[Job] = []
        self._hurried = False

    def earlier_cuts(self) -> list[bpy.types.Collection]:
        """The cuts that this run replaces."""
        return [cut for cut in cuts_in(self._scene) if any(self._replaces(t, cut) for t in self._targets)]

    def take_best(self) -> None:
        """End each search as soon as it has a result."""
        self._hurried = True
        for job in self._jobs:
            job.take_best = True

    def steps(self) -> Generator[Status, None, None]:
        """The work in short steps. All shapes are read and checked before any is searched."""
        for target in self._targets:
            reading = design_steps(target, self._choices, self._depsgraph)
            self.designs.append((yield from mapped(reading, lambda _: Status(0.0, "Reading the shape"))))
            self._jobs.append(self._job(self.designs[-1]))
        for job in self._jobs:
            job.take_best = self._hurried
            self.outcomes.append((yield from mapped(job.steps(), self._overall)))
        _answers[:] = [outcome.answer for outcome in self.outcomes]

    def _job(self, placed: PlacedDesign) -> Job:
        design, machine, settings = placed.design, self._machine, self._settings
        if machine.bound is not None and not settings.count:
            refuse_wrong_scale(self._scene, design.shape, machine.bound)
        if self._keep_thickness and design.thickness:
            settings = replace(settings, thickness=None)
        design = replace(design, warnings=(*design.warnings, *self._choices.warnings))
        return Job(design, machine, settings, earlier=_answers, redo=self._redo)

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
