"""The outline that the search works with, and places along it."""

from __future__ import annotations

import numpy as np
import shapely
from shapely import Polygon

from ...geometry.parts import Floats, Points, as_complex, polygons
from ...guides.zones import NO_ZONES, Zones

_PINCH_GAP = 1e-8  # of the shape's size: opens the points where rings touch, which hold nothing together


class Contour:
    """A shape without the holes that are too small to steer a seam through, or that lie in a zone."""

    def __init__(self, shape: Polygon, small: float, zones: Zones = NO_ZONES) -> None:
        self.shape, self.zones = shape, zones
        self.gap = _PINCH_GAP * float(np.ptp(np.reshape(shape.bounds, (2, 2)), axis=0).max())
        holes = shapely.get_rings(shape)[1:]
        boxes = shapely.bounds(holes).reshape(-1, 2, 2)
        tiny = np.ptp(boxes, axis=1).max(axis=1) < small
        if len(zones):
            tiny[zones.hold(holes)] = True
        self.boundary = shape.boundary
        if not self.boundary.is_simple:
            self.model = shapely.multipolygons(
                polygons(shape.buffer(-self.gap, join_style="bevel")) or [shape]
            )
            tiny[:] = False
        else:
            self.model = shapely.multipolygons([Polygon(shape.exterior, holes[~tiny])])
        self.model = shapely.orient_polygons(self.model)
        self.small_holes = holes[tiny]
        rings = shapely.get_rings(shapely.get_parts(shapely.remove_repeated_points(self.model)))
        self.rings: list[Points] = [as_complex(shapely.get_coordinates(ring)) for ring in rings]
        """Closed, with the shape on their left."""
        self.along: list[Floats] = [np.append(0, np.cumsum(np.abs(np.diff(ring)))) for ring in self.rings]
        shapely.prepare([self.model, self.boundary])

    def at(self, ring: int, along: Floats) -> Points:
        """The points at some distances along a ring."""
        return np.asarray(np.interp(along % self.along[ring][-1], self.along[ring], self.rings[ring]))

    def corners_between(self, ring: int, low: float, high: float) -> Floats:
        """The distances along a ring of its corners in a range, which may pass the ring's start."""
        along, length = self.along[ring][:-1], self.along[ring][-1]
        laps = np.arange(low // length, high // length + 1) * length
        return np.concatenate(
            [along[slice(*along.searchsorted((low - lap, high - lap)))] + lap for lap in laps]
        )
