"""Section 3.1 for boxes, disks and straight diameter: an interval fits if its convex hull does."""

from __future__ import annotations

from bisect import bisect_left

import numpy as np
import shapely

from ..bounds import Bound
from ..geometry.parts import Floats
from .intervals import Boundary
from .prefix import FITS, longest_prefix
from .ring import Position, Ring


class HullBoundary(Boundary):
    """A ring under a rule that depends on the convex hull alone."""

    def __init__(self, ring: Ring, bound: Bound) -> None:
        self.ring, self.bound = ring, bound

    def longest_segment(self, edge: int) -> float:
        always_fits = min(self.bound.cell)
        if self.ring.lengths[edge] <= always_fits:
            return always_fits
        return always_fits / self._fill(np.outer([0, always_fits], self.ring.directions[edge]))

    def maximal_end(self, start: Position) -> Position:
        ring, first = self.ring, start.edge + 1
        # Coordinates are taken from the first corner, so that a huge polygon costs no precision.
        behind = (start.offset - ring.lengths[start.edge]) * ring.directions[start.edge]

        def up_to(corner: int) -> Floats:
            return np.vstack([behind, ring.corners[first : corner + 1] - ring.corners[first]])

        def too_far(corner: int) -> bool:
            return self._fill(up_to(corner)) > FITS

        # Phase 1: an exponential search for the last corner that fits.
        last, stride = first, 1
        while last + stride <= ring.end.edge and not too_far(last + stride):
            last, stride = last + stride, 2 * stride
        last += bisect_left(range(last + 1, min(last + stride, ring.end.edge + 1)), True, key=too_far)
        return ring.end if last == ring.end.edge else Position(last, self._prefix(up_to(last), last))

    def _prefix(self, covered: Floats, edge: int) -> float:
        hull = shapely.get_coordinates(shapely.convex_hull(shapely.linestrings(covered)))

        def fill(offset: float) -> float:
            return self._fill(np.vstack([hull, covered[-1] + offset * self.ring.directions[edge]]))

        return longest_prefix(fill, self.ring.lengths[edge], self.bound.reach)

    def _fill(self, points: Floats) -> float:
        return self.bound.fill(shapely.linestrings(points))
