"""What the sidebar says about the selection, and about the sources of its cuts.

Drawing only looks the answer up. When it is out of date a timer works it out, a little at a time.
"""

import time
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import bpy

from ..bugs import note_bug
from ..overlay import redraw
from ..results.cuts import current_cuts
from ..settings.properties import NAMES

if TYPE_CHECKING:
    from .forecast import Forecast

# Wait until the user has stopped dragging or clicking.
_SETTLE_SECONDS = 0.2
_WORK_SECONDS = 0.03


@dataclass
class _State:
    edits: int = 0
    """Counts changes to geometry, transforms and the selection of faces."""
    question: Hashable = None
    steps: "Iterator[Forecast | None] | None" = None
    answer: "Forecast | None" = None
    stale: frozenset[int] = frozenset()
    """The `session_uid` of each of the selection's cuts whose source has changed."""
    window: int = 0
    in_full: bool = False


_state = _State()


def look_up(context: bpy.types.Context) -> "Forecast | None":
    """The latest forecast, which may be a moment behind. Asks for a new one if need be."""
    if _question(context) != _state.question:
        ask(context, in_full=False)
    return _state.answer


def ask(context: bpy.types.Context, *, in_full: bool) -> None:
    """Start on a new forecast. Only `in_full` reads a shape that is heavy enough to hold Blender up."""
    _stop()
    _state.question, _state.window, _state.in_full = _question(context), context.window.as_pointer(), in_full
    bpy.app.timers.register(_work, first_interval=_SETTLE_SECONDS)


def latest() -> "Forecast | None":
    """The latest forecast, without asking for a new one."""
    return _state.answer


def is_stale(cut: bpy.types.Collection) -> bool:
    """Whether the source of one of the selection's cuts had changed at the latest look."""
    return cut.session_uid in _state.stale


@bpy.app.handlers.persistent
def forget(*_arguments: object) -> None:
    """Drop the work in hand, as when a file is opened or the extension is disabled."""
    _outdate()
    _state.answer, _state.stale = None, frozenset()


@bpy.app.handlers.persistent
def _outdate(*_arguments: object) -> None:
    """The old answer stays until there is a new one, so that no button moves away under the mouse."""
    _stop()
    _state.question = None


def _stop() -> None:
    _state.steps = None
    if bpy.app.timers.is_registered(_work):
        bpy.app.timers.unregister(_work)


def _question(context: bpy.types.Context) -> Hashable:
    settings, units = context.scene.small_pieces, context.scene.unit_settings
    objects = (context.view_layer.objects.active, *context.selected_objects)
    return (
        (_state.edits, context.mode, units.system, units.scale_length, units.length_unit),
        tuple(obj and (obj.session_uid, obj.name) for obj in objects),
        tuple(getattr(settings, name) for name in NAMES),
    )


def _work() -> float | None:
    from .forecast import Forecast

    context = bpy.context
    window = next((w for w in context.window_manager.windows if w.as_pointer() == _state.window), None)
    if window is None or _is_busy(window):
        return window and _SETTLE_SECONDS
    with context.temp_override(window=window):  # A timer has no window, and so no selection.
        context.view_layer.update()
        if _state.steps is None or _question(context) != _state.question:
            _state.steps = _steps(context)
        try:
            return _advance(_state.steps)
        except Exception as error:  # noqa: BLE001 - A timer's traceback would go unseen.
            _state.answer = Forecast(problem=note_bug(error))
            redraw()
            return None
        finally:
            context.view_layer.update()  # Reading makes temporary objects, which are no edit of the user's.
            _state.question = _question(context)


def _steps(context: bpy.types.Context) -> "Iterator[Forecast | None]":
    from ..results.sources import has_changed
    from .forecast import forecast_steps

    depsgraph = context.evaluated_depsgraph_get()
    _state.stale = frozenset(cut.session_uid for cut in current_cuts(context) if has_changed(cut, depsgraph))
    redraw()
    yield from forecast_steps(context, in_full=_state.in_full)


def _advance(steps: "Iterator[Forecast | None]") -> float | None:
    """Work for a moment. Returns the seconds until the next, or None once all is done."""
    deadline = time.monotonic() + _WORK_SECONDS
    for answer in steps:
        if answer is not None and answer != _state.answer:
            _state.answer = answer
            redraw()
        if time.monotonic() > deadline:
            return _WORK_SECONDS
    return None


def _is_busy(window: bpy.types.Window) -> bool:
    """Reading a shape may add a temporary object, which must not happen under a render, a drag or a run."""
    running = (operator.bl_idname for operator in window.modal_operators)
    is_held = any(name.startswith(("TRANSFORM_OT", "SMALL_PIECES_OT")) for name in running)
    return is_held or bool(bpy.app.is_job_running("RENDER"))


@bpy.app.handlers.persistent
def _count_edits(_scene: bpy.types.Scene, depsgraph: bpy.types.Depsgraph) -> None:
    for update in depsgraph.updates:
        moved = isinstance(update.id, bpy.types.Object) and (
            update.is_updated_geometry or update.is_updated_transform
        )
        if isinstance(update.id, bpy.types.Mesh) or (moved and not update.id.original.small_pieces.version):
            _state.edits += 1
            return


HANDLERS = (
    (bpy.app.handlers.depsgraph_update_post, _count_edits),
    (bpy.app.handlers.load_pre, forget),
    (bpy.app.handlers.undo_post, _outdate),
    (bpy.app.handlers.redo_post, _outdate),
)
CLEANUPS = (forget,)
