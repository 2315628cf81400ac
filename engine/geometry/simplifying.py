"""Simplifies shapes of many rings. GEOS's own way takes time for each pair of them."""

from __future__ import annotations

from functools import partial

import numpy as np
import shapely
from shapely import MultiPolygon

from ..basics.steps import Pauses
from .portions import for_each

_FEW_RINGS = 500


def simplified_steps(shape: MultiPolygon, tolerance: float) -> Pauses[MultiPolygon]:
    """The shape without corners that stand out by less than the tolerance, unless that makes it invalid."""
    yield
    rings, island = shapely.get_rings(shapely.get_parts(shape), return_index=True)
    if len(rings) > _FEW_RINGS:
        rings = yield from for_each(partial(shapely.simplify, tolerance=tolerance), rings)
        plain = shapely.multipolygons(shapely.polygons(rings, indices=island))
    else:
        plain = shapely.multipolygons(np.asarray(shapely.get_parts(shape.simplify(tolerance))))
    yield
    return plain if plain.is_valid else shape
