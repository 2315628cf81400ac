"""Long work that a timer drives, so that the window stays alive while it runs."""

import time
from collections.abc import Callable, Generator
from contextlib import ExitStack
from typing import TYPE_CHECKING, ClassVar

import bpy

from ..scene.overlay import redraw
from .errors import reports_errors

if TYPE_CHECKING:
    from ..engine.job import Status

Work = Generator["Status", None, None]

_TICK_SECONDS = 0.01
# Work between two redraws: long enough that drawing takes a small share, short enough to feel live.
# Where a redraw takes longer, as in a heavy scene, the work goes on as long, up to the second figure.
_WORK_SECONDS, _LONGEST_SECONDS = 0.05, 0.5
# The view may move during a run. Everything else waits, so the scene is still the one that was read.
_NAVIGATION = ("MIDDLEMOUSE", "WHEEL", "TRACKPAD", "MOUSEMOVE", "MOUSEROTATE", "NDOF_MOTION", "WINDOW_")


class ModalRun:
    """Work that changes nothing before its last step, or takes its changes back when it is closed."""

    current: ClassVar["ModalRun | None"] = None
    """What the sidebar draws its progress bar from."""

    def __init__(
        self, context: bpy.types.Context, work: Work, take_best: Callable[[], None] | None = None
    ) -> None:
        self.fraction, self.status, self.take_best = 0.0, "Starting", take_best
        self._work, self._paused = work, time.monotonic()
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
            if event.type in ("RET", "NUMPAD_ENTER") and event.value == "PRESS" and self.take_best:
                self.take_best()
            if event.type == "TIMER":
                if not self._advance():
                    return "FINISHED"
                self._show(context)
            ending.pop_all()
        return "PASS_THROUGH" if event.type.startswith(_NAVIGATION) else "RUNNING_MODAL"

    def end(self, context: bpy.types.Context) -> None:
        ModalRun.current = None
        context.window_manager.event_timer_remove(self._timer)
        if context.workspace is not None:  # It is gone when a file is being opened.
            context.workspace.status_text_set(None)
        self._work.close()
        redraw()

    def _advance(self) -> bool:
        """Work for a moment. False once all is done."""
        now = time.monotonic()
        deadline = now + min(max(now - self._paused, _WORK_SECONDS), _LONGEST_SECONDS)
        for step in self._work:
            self.fraction, self.status = step.fraction, str(step)
            if time.monotonic() > deadline:
                self._paused = time.monotonic()
                return True
        return False

    def _show(self, context: bpy.types.Context) -> None:
        def draw(header: bpy.types.Header, _context: bpy.types.Context) -> None:
            bar = header.layout.row()
            bar.ui_units_x = 14
            bar.progress(factor=self.fraction, text=self.status)
            if self.take_best:
                header.layout.label(text="Take the best so far", icon="EVENT_RETURN")
            header.layout.label(text="     Cancel", icon="EVENT_ESC")

        news = round(100 * self.fraction), self.status
        if news != self._shown:  # In a heavy scene, redraws would take the search's time.
            self._shown = news
            context.workspace.status_text_set(draw)
            redraw()


class LongOperator(bpy.types.Operator):
    """An operator whose work runs behind a progress bar in a window, and at once in a script."""

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        cls.poll_message_set("Small Pieces is still working")
        return ModalRun.current is None

    def run(
        self,
        context: bpy.types.Context,
        work: Work,
        *,
        modal: bool,
        take_best: Callable[[], None] | None = None,
    ) -> set[str]:
        if modal and not bpy.app.background:
            self._run = ModalRun(context, work, take_best)
            context.window_manager.modal_handler_add(self)
            return {"RUNNING_MODAL"}
        for _ in work:
            pass
        return {"FINISHED"}

    @reports_errors
    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        state = self._run.handle(context, event)
        if state == "CANCELLED":
            self.report({"INFO"}, "Cancelled. Nothing was changed.")
        return {state}

    def cancel(self, context: bpy.types.Context) -> None:
        if hasattr(self, "_run"):  # Closing the file browser also comes here.
            self._run.end(context)

    def is_set(self, name: str) -> bool:
        """Whether the caller gave the property."""
        return bool(self.properties.is_property_set(name, ghost=False))
