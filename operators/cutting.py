"""What all operators that cut have in common: asking about edited pieces, the search, and the objects."""

import time
from contextlib import closing
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import bpy

from ..scene import overlay
from . import edited
from .running import LongOperator, ModalRun, Work

if TYPE_CHECKING:
    from ..scene.jobs.scene_job import SceneJob

# Blender cannot run a redo in the background, so there a new search gets this many seconds.
_REDO_SECONDS = 1.0
# Where the progress bar stands when the objects begin to be made.
_CUT = 0.95
_BEST_SO_FAR = (1.0, 0.9, 0.2, 1.0)


class CuttingOperator(LongOperator):
    """Runs a scene job, and puts its pieces in place of the earlier ones."""

    edited: edited.choice()

    @classmethod
    def description(cls, _context: bpy.types.Context, properties: bpy.types.OperatorProperties) -> str:
        return edited.tooltip(properties)

    def cut(self, context: bpy.types.Context, job: "SceneJob", given: dict[str, Any] | None) -> set[str]:
        """`given` holds the arguments with which to call again after a question. None asks nothing."""
        asks = given is not None and self.edited == "ASK"
        if asks and edited.ask(context, job.earlier_cuts(), self.bl_idname, given or {}):
            return {"CANCELLED"}
        return self.run(context, self._work(job), modal=given is not None, take_best=job.take_best)

    def finished(self, job: "SceneJob") -> None:
        """Called once the pieces are in the scene."""

    def _work(self, job: "SceneJob") -> Work:
        from ..engine.basics.steps import mapped
        from ..engine.job import Status
        from ..scene.results.making import cut_steps

        earlier = job.earlier_cuts()
        keep = edited.to_keep(earlier, self.edited)  # It refuses before the search, not after it.
        deadline = time.monotonic() + _REDO_SECONDS
        with closing(shown_search(job)) as search:
            for status in search:
                if self.options.is_repeat and time.monotonic() > deadline:
                    job.take_best()
                yield replace(status, fraction=_CUT * status.fraction)
        making = cut_steps(job.designs, job.outcomes, earlier, keep)
        yield from mapped(making, lambda done: Status(_CUT + (1 - _CUT) * done, "Making the objects"))
        self.finished(job)
        for outcome in job.outcomes:
            self.report(
                {"INFO"}, f"{outcome.design.name}: {outcome.summary}. {outcome.tidy_offer or ''}".rstrip(". ")
            )
            for warning in outcome.warnings:
                self.report({"WARNING"}, warning)


def shown_search(job: "SceneJob") -> Work:
    """The job's steps, during which the viewport shows the best seams so far."""
    from ..scene.figures import outlines

    shown = None
    try:
        for status in job.steps():
            if status.pieces and status.pieces is not shown and ModalRun.current is not None:
                shown, placed = status.pieces, job.designs[len(job.outcomes)]
                overlay.show("search", [outlines(shown, placed.top(bpy.context.scene), _BEST_SO_FAR)])
            yield status
    finally:
        overlay.show("search")
