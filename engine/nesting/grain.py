"""The direction along which a design lies. Pieces keep to quarter turns of it, so that they match."""

from __future__ import annotations

import numpy as np
import shapely
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from ..geometry.parts import as_complex

_SYMMETRIC = 0.99  # of a hull's area: what it shares with its mirror image, if it counts as symmetric


def grain_of(design: BaseGeometry) -> float:
    """In radians. It is 0, unless the design's hull has a mirror axis and lies tilted.

    >>> round(grain_of(affinity.rotate(shapely.box(0, 0, 600, 200), 0.3, use_radians=True)), 6)
    0.3
    """
    hull = design.convex_hull
    if not hull.area or _has_upright_mirror(hull):
        return 0.0
    tilt = least_tilt(hull)
    return tilt if _has_upright_mirror(affinity.rotate(hull, -tilt, use_radians=True)) else 0.0


def least_tilt(shape: BaseGeometry) -> float:
    """The angle of the smallest rectangle round a shape, within an eighth of a turn either way."""
    corners = as_complex(shapely.get_coordinates(shapely.oriented_envelope(shape)))
    return float((np.angle(corners[1] - corners[0]) + np.pi / 4) % (np.pi / 2) - np.pi / 4)


def _has_upright_mirror(hull: BaseGeometry) -> bool:
    mirrored = (affinity.scale(hull, sign, -sign) for sign in (1, -1))
    return any((hull & image).area > _SYMMETRIC * hull.area for image in mirrored)
