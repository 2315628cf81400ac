"""Counts that no partition can go below. Each is proved."""

from __future__ import annotations

from math import ceil

from shapely.geometry.base import BaseGeometry

from ..bounds import Bound
from ..geometry.parts import polygons
from ..tolerances import FIT


def area_lower_bound(shape: BaseGeometry, bound: Bound) -> int:
    """No piece has more than the bound's area, and none lies on two islands."""
    return sum(ceil(island.area / bound.largest_area * (1 - 4 * FIT)) for island in polygons(shape))
