"""Faces selected in Edit Mode. A cut keeps them, since reading its sources again would not give them."""

import json

import numpy as np
import shapely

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
    x_axis, y_axis, normal, origin = np.array(stored["matrix"])[:3].T
    return Outline(
        shape=shapely.from_wkb(stored["wkb"]),
        frame=Frame(origin, x_axis, y_axis, normal),
        thickness=stored["thickness"],
        slack=stored["slack"],
        warnings=(),
    )


def overlap(new: Outline, old: Outline) -> bool:
    """Whether two selections of faces share some of their area."""
    corners = new.frame.to_plane(old.frame.to_world(shapely.get_coordinates(old.shape)))
    if np.abs(corners[:, 2]).max() > max(new.thickness, old.thickness) + _TOUCHING * new.shape.length:
        return False
    seen = shapely.make_valid(shapely.transform(old.shape, lambda _: corners[:, :2]))
    return bool(seen.intersection(new.shape).area > _TOUCHING * min(old.shape.area, new.shape.area))
