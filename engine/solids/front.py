"""Tells the front of a solid from its back, whichever lies on the bed."""

from __future__ import annotations

import numpy as np
import shapely

from ..geometry.parts import Flags
from .shadows import shadow, tidied
from .solid import Solid
from .tolerances import GAP, OUTLINE_NOISE, WALL

# Of the footprint: a top with less at its highest level is no back, since nothing could be sunk into it.
_LEVEL_BACK = 0.2

# A back has a few pockets, for keyholes or magnets. More are lettering.
_MOST_POCKETS = 4

# Of all that the outline holds: a larger opening is a frame's window.
_WINDOW = 0.25


def lies_face_down(solid: Solid, *, turned_over: bool) -> bool:
    """Whether its front is on the bed. `turned_over` says that the input shows the underside to the viewer.

    Colours on one side only, raised details and lettering mark the front, and a frame's rebate the back.
    """
    mesh, hairline = solid.surface, GAP * solid.size
    (low, high), rise = mesh.heights, mesh.normals[:, 2]
    up, down = rise > WALL * mesh.areas, rise < -WALL * mesh.areas
    top = up & (low >= solid.height - hairline)
    if rise[top].sum() < _LEVEL_BACK * solid.footprint.area:
        return False
    if (above := _has_colours(solid, up)) != _has_colours(solid, down):
        return not above
    windows = [ring for island in solid.footprint.geoms for ring in island.interiors]
    is_frame = (
        len(windows) == 1 and shapely.Polygon(windows[0]).area > _WINDOW * solid.footprint.convex_hull.area
    )
    if not (turned_over or is_frame) or (top == up).all():
        return turned_over
    level = tidied(shadow(mesh, top), hairline, OUTLINE_NOISE * solid.size)
    if len(level.geoms) > len(solid.footprint.geoms) or level.distance(solid.footprint.boundary) > hairline:
        return False
    pockets = sum(len(island.interiors) for island in level.geoms) - len(windows)
    has_rebate = is_frame and (high - low)[up].max() <= hairline and level.distance(windows[0]) > hairline
    has_step_below = (down & (high - low <= hairline) & (low > hairline)).any()
    return pockets <= _MOST_POCKETS and (turned_over or bool(has_rebate and not has_step_below))


def _has_colours(solid: Solid, faces: Flags) -> bool:
    return len(np.unique(solid.appearance.material_of[solid.surface.tags[faces]])) > 1
