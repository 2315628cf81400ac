"""Faces selected in Edit Mode. A cut keeps them, since reading its sources again would not give them."""

import json

import numpy as np
import shapely

from ...engine.geometry.parts import Floats
from ...engine.geometry.plane import Frame
from ..reading import Outline

# Of the smaller area: two face selections that share less than this only touch.
_TOUCHING = 1e-4


def dump_faces(outline: Outline) -> str:
    """The outline as text."""
    return json.dumps(
        {
            "wkb": outline.shape.wkb_hex,
            "matrix": outline.frame.matrix.tolist(),
            "thickness": outline.thickness,
            "slack": outline.slack,
        }
    )


def load_faces(text: str) -> Outline:
    """The outline that `dump_faces` wrote."""
    stored = json.loads(text)
    return Outline(
        shape=shapely.from_wkb(stored["wkb"]),
        frame=frame_of(np.array(stored["matrix"])),
        thickness=stored["thickness"],
        slack=stored["slack"],
        warnings=(),
    )


def frame_of(matrix: Floats) -> Frame:
    """The frame whose 4 x 4 matrix this is."""
    x_axis, y_axis, normal, origin = matrix[:3].T
    return Frame(origin, x_axis, y_axis, normal)


def overlap(new: Outline, old: Outline) -> bool:
    """Whether two selections of faces share some of their area."""
    corners = new.frame.to_plane(old.frame.to_world(shapely.get_coordinates(old.shape)))
    if np.abs(corners[:, 2]).max() > max(new.thickness, old.thickness) + _TOUCHING * new.shape.length:
        return False
    seen = shapely.make_valid(shapely.transform(old.shape, lambda _: corners[:, :2]))
    return bool(seen.intersection(new.shape).area > _TOUCHING * min(old.shape.area, new.shape.area))
