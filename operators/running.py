"""A job that a timer drives, so that the window stays alive while it runs."""

import time
from contextlib import ExitStack
from typing import TYPE_CHECKING, ClassVar

import bpy

from ..scene.preview.refresh import redraw_sidebars
from ..scene.wording import counted

if TYPE_CHECKING:
    from ..scene.jobs.scene_job import SceneJob

_TICK_SECONDS = 0.01
# Work between two redraws: long enough that drawing takes a small share, short enough to feel live.
_WORK_SECONDS = 0.1
# The view may move during a run. Everything else waits, so the scene is still the one that was read.
_NAVIGATION = ("MIDDLEMOUSE", "WHEEL", "TRACKPAD", "MOUSEMOVE", "MOUSEROTATE", "NDOF_MOTION", "WINDOW_")


class ModalRun:
    current: ClassVar["ModalRun | None"] = None
    """What the sidebar draws its progress bar from."""

    def __init__(self, context: bpy.types.Context, job: "SceneJob") -> None:
        self.job, self.fraction, self.status = job, 0.0, "Searching"
        self._steps = job.steps()
        self._timer = context.window_manager.event_timer_add(_TICK_SECONDS, window=context.window)
        self._shown: tuple[int, str] | None = None
        ModalRun.current = self
        self._show(context)

    def handle(self, context: bpy.types.Context, event: bpy.types.Event) -> str:
        """Answer an event with an operator's return value. Unless the run goes on, it is ended."""
        with ExitStack() as ending:
            ending.callback(self.end, context)
            if event.type == "ESC":
                return "CANCELLED"
            if event.type in ("RET", "NUMPAD_ENTER") and event.value == "PRESS":
                self.job.take_best()
            if event.type == "TIMER":
                if not self._work():
                    return "FINISHED"
                self._show(context)
            ending.pop_all()
        return "PASS_THROUGH" if event.type.startswith(_NAVIGATION) else "RUNNING_MODAL"

    def end(self, context: bpy.types.Context) -> None:
        ModalRun.current = None
        context.window_manager.event_timer_remove(self._timer)
        if context.workspace is not None:  # It is gone when a file is being opened.
            context.workspace.status_text_set(None)
        redraw_sidebars(context)

    def _work(self) -> bool:
        deadline = time.monotonic() + _WORK_SECONDS
        for step in self._steps:
            self.fraction = step.fraction
            self.status = f"Best so far: {counted(step.count, 'piece')}" if step.count else step.activity
            if time.monotonic() > deadline:
                return True
        return False

    def _show(self, context: bpy.types.Context) -> None:
        def draw(header: bpy.types.Header, _context: bpy.types.Context) -> None:
            bar = header.layout.row()
            bar.ui_units_x = 12
            bar.progress(factor=self.fraction, text=self.status)
            header.layout.label(text="Take the best so far", icon="EVENT_RETURN")
            header.layout.label(text="     Cancel", icon="EVENT_ESC")

        news = round(100 * self.fraction), self.status
        if news != self._shown:  # In a heavy scene, redraws would take the search's time.
            self._shown = news
            context.workspace.status_text_set(draw)
            redraw_sidebars(context)
