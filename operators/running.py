"""A job that a timer drives, so that the window stays alive while it runs."""

import time
from contextlib import ExitStack
from typing import TYPE_CHECKING, ClassVar

import bpy

from ..scene.preview.refresh import redraw_sidebars
from ..scene.wording import counted

if TYPE_CHECKING:
    from ..scene.jobs.scene_job import Job

_TICK_SECONDS = 0.01
# Work between two redraws: long enough that drawing takes a small share, short enough to feel live.
_WORK_SECONDS = 0.1
# The view may move during a run. Everything else waits, so the scene is still the one that was read.
_NAVIGATION = ("MIDDLEMOUSE", "WHEEL", "TRACKPAD", "MOUSEMOVE", "MOUSEROTATE", "NDOF_MOTION", "WINDOW_")


class Run:
    current: ClassVar["Run | None"] = None
    """What the sidebar draws its progress bar from."""

    def __init__(self, context: bpy.types.Context, job: "Job") -> None:
        self.job = job
        self._timer = context.window_manager.event_timer_add(_TICK_SECONDS, window=context.window)
        self._shown: tuple[int, str] | None = None
        Run.current = self
        self._show(context)

    @property
    def status(self) -> str:
        count = self.job.best_count
        return "Searching" if count is None else f"Best so far: {counted(count, 'piece')}"

    def handle(self, context: bpy.types.Context, event: bpy.types.Event) -> str:
        """Answer an event with an operator's return value. Unless the run goes on, it is ended."""
        with ExitStack() as ending:
            ending.callback(self.end, context)
            if event.type == "ESC":
                return "CANCELLED"
            if event.type in ("RET", "NUMPAD_ENTER") and event.value == "PRESS":
                self.job.take_best = True
            if event.type == "TIMER":
                if not self._work():
                    return "FINISHED"
                self._show(context)
            ending.pop_all()
        return "PASS_THROUGH" if event.type.startswith(_NAVIGATION) else "RUNNING_MODAL"

    def end(self, context: bpy.types.Context) -> None:
        Run.current = None
        context.window_manager.event_timer_remove(self._timer)
        if context.workspace is not None:  # It is gone when a file is being opened.
            context.workspace.status_text_set(None)
        redraw_sidebars(context)

    def _work(self) -> bool:
        deadline = time.monotonic() + _WORK_SECONDS
        while self.job.advance():
            if time.monotonic() > deadline:
                return True
        return False

    def _show(self, context: bpy.types.Context) -> None:
        def draw(header: bpy.types.Header, _context: bpy.types.Context) -> None:
            bar = header.layout.row()
            bar.ui_units_x = 12
            bar.progress(factor=self.job.fraction, text=self.status)
            header.layout.label(text="Take the best so far", icon="EVENT_RETURN")
            header.layout.label(text="     Cancel", icon="EVENT_ESC")

        news = round(100 * self.job.fraction), self.status
        if news != self._shown:  # In a heavy scene, redraws would take the search's time.
            self._shown = news
            context.workspace.status_text_set(draw)
            redraw_sidebars(context)
