"""Lines and areas that are drawn over the 3D viewport, and are no part of the scene."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import bpy

if TYPE_CHECKING:
    from ..engine.geometry.parts import Floats

_LINE_PIXELS = 2.5


class Overlay(NamedTuple):
    points: "Floats"
    """In the world. Of shape (n, 2, 3) for lines, and (n, 3, 3) for triangles."""
    colour: tuple[float, float, float, float]


shown: dict[str, Sequence[Overlay]] = {}
"""What each owner has put up."""
_handlers: list[Any] = []


def show(owner: str, figures: Sequence[Overlay] = ()) -> None:
    """Draw these figures from now on, in place of the owner's earlier ones."""
    if not figures and owner not in shown:
        return
    shown[owner] = figures
    if not figures:
        del shown[owner]
    if shown and not _handlers:
        _handlers.append(bpy.types.SpaceView3D.draw_handler_add(_draw, (), "WINDOW", "POST_VIEW"))
    elif _handlers and not shown:
        bpy.types.SpaceView3D.draw_handler_remove(_handlers.pop(), "WINDOW")
    redraw("WINDOW")


def redraw(kind: str = "UI") -> None:
    """Have every 3D viewport draw its sidebar again, or another kind of region."""
    for window in bpy.context.window_manager.windows:
        for area in window.screen.areas:
            for region in area.regions if area.type == "VIEW_3D" else ():
                if region.type == kind:
                    region.tag_redraw()


def clear() -> None:
    """Take down every owner's figures."""
    for owner in list(shown):
        show(owner)


def _draw() -> None:
    import gpu
    from gpu_extras.batch import batch_for_shader

    gpu.state.blend_set("ALPHA")
    for points, colour in (figure for figures in shown.values() for figure in figures if len(figure.points)):
        is_line = points.shape[1] == 2
        shader = gpu.shader.from_builtin("POLYLINE_UNIFORM_COLOR" if is_line else "UNIFORM_COLOR")
        shader.bind()
        shader.uniform_float("color", colour)
        if is_line:
            shader.uniform_float("viewportSize", gpu.state.viewport_get()[2:])
            shader.uniform_float("lineWidth", _LINE_PIXELS * bpy.context.preferences.system.ui_scale)
        corners = {"pos": points.reshape(-1, 3).astype("float32")}
        batch_for_shader(shader, "LINES" if is_line else "TRIS", corners).draw(shader)
    gpu.state.blend_set("NONE")


CLEANUPS = (clear,)
