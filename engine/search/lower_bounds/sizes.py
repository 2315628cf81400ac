"""Bounds that follow from the shape's area and lengths alone."""

from __future__ import annotations

from math import ceil

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ...basics.tolerances import FIT
from ...bounds import Bound
from ...geometry.parts import polygons


def size_lower_bound(shape: BaseGeometry, bound: Bound) -> int:
    """No piece has more than the bound's area or spans more than its reach, and none lies on two islands."""
    islands = polygons(shape)
    extents = np.ptp(shapely.bounds(islands).reshape(-1, 2, 2), axis=1).max(axis=1)
    needs = np.maximum(shapely.area(islands) / bound.largest_area, extents / bound.reach)
    return sum(ceil(need * (1 - 4 * FIT)) for need in needs.tolist())


def island_lower_bound(shape: Polygon, bound: Bound) -> int:
    """The bound for one island that was not found to fit. Limited perimeters must share out its outline."""
    limit = bound.containers.perimeter
    lower = max(size_lower_bound(shape, bound), ceil(shape.length / limit * (1 - 4 * FIT)) if limit else 1)
    return 2 if lower == 1 and bound.rules_out(shape) else lower
