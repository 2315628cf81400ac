"""One run of Partition: a job for each shape in the selection. It does not touch the scene."""

from collections.abc import Iterator
from dataclasses import replace

import bpy

from ...engine import PartitionError
from ...engine.basics.limits import MAX_PIECES
from ...engine.basics.steps import mapped
from ...engine.job import Job, Outcome, Status
from ...engine.job.searching import Answer
from ..preview.measures import refuse_wrong_scale
from ..settings.choices import Choices
from .targets import read_targets

# The last run's searches, so that adjusting thickness, joints or labels does not repeat them.
_answers: list[Answer] = []


class SceneJob:
    """Reads and checks the input at once. `steps` then does the work, and leaves it in `outcomes`."""

    def __init__(
        self, context: bpy.types.Context, choices: Choices, *, keep_thickness: bool, redo: bool
    ) -> None:
        self.targets = read_targets(context, choices)
        self.outcomes: list[Outcome] = []
        machine, settings = choices.machine(context.evaluated_depsgraph_get()), choices.settings()
        self._jobs = []
        for target in self.targets:
            design = target.design(context.scene)
            if machine.bound is not None and not settings.count:
                refuse_wrong_scale(context.scene, design.shape, machine.bound)
            own = replace(settings, thickness=None) if keep_thickness and design.thickness else settings
            self._jobs.append(Job(design, machine, own, earlier=_answers, redo=redo))

    def take_best(self) -> None:
        """End each search as soon as it has a result."""
        for job in self._jobs:
            job.take_best = True

    def steps(self) -> Iterator[Status]:
        for job in self._jobs:
            self.outcomes.append((yield from mapped(job.steps(), self._overall)))
        _answers[:] = [outcome.answer for outcome in self.outcomes]

    def _overall(self, status: Status) -> Status:
        if status.count and status.count > MAX_PIECES:  # Only the paper's method gets this far.
            raise PartitionError(
                f"This makes {status.count:,} pieces, and the limit is {MAX_PIECES:,} objects. "
                "Set Method to Search, or use a larger size."
            )
        done = sum(len(outcome.assembly.parts) for outcome in self.outcomes)
        fraction = (len(self.outcomes) + status.fraction) / len(self._jobs)
        return replace(status, fraction=fraction, count=status.count and done + status.count)
