"""Keeps the viewport and the sidebar up to date while seams are edited.

All that a check needs is stored with the cut, so this also follows undo and an opened file.
"""

import bpy

from .. import overlay
from ..results.cuts import cut_being_edited

findings: list[tuple[str, str]] = []
"""What the latest check found, as sentences with their icons."""


def check() -> None:
    """Judge the seams as they are now."""
    cut = cut_being_edited(bpy.context.scene)
    if cut is None:
        findings.clear()
        overlay.show("seams")
        return
    from .checking import judged

    findings[:], figures = judged(cut)
    overlay.show("seams", figures)
    overlay.redraw()


@bpy.app.handlers.persistent
def _check_soon(*_arguments: object) -> None:
    """A timer does it, so that many updates in a row take one check."""
    # Without a window no timer runs, and one that an opened file drops makes Blender hang at exit.
    is_needed = not bpy.app.background and (findings or cut_being_edited(bpy.context.scene))
    if is_needed and not bpy.app.timers.is_registered(check):
        bpy.app.timers.register(check)


def _stop() -> None:
    findings.clear()
    if bpy.app.timers.is_registered(check):
        bpy.app.timers.unregister(check)


_EVENTS = ("depsgraph_update_post", "undo_post", "redo_post", "load_post")
HANDLERS = tuple((getattr(bpy.app.handlers, event), _check_soon) for event in _EVENTS)
CLEANUPS = (_stop,)
