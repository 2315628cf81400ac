"""The positions on the grid at which a piece lies on the usable bed."""

from __future__ import annotations

from math import ceil, floor

import numpy as np
import shapely

from ..geometry.calipers import Hull
from ..geometry.parts import as_pairs
from .bed import Bed, Sides, reach
from .grid import Grid

_WHOLE = 1e-9  # in pitches: a side that passes a grid line by less lies on it


class Positions:
    """Each answer is a set of grid points: those that keep a piece off the bed's edge and excluded areas."""

    def __init__(self, bed: Bed, grid: Grid) -> None:
        self._bed, self._grid = bed, grid
        self._of_boxes: dict[tuple[int, ...], int] = {}

    def of_hull(
        self, hull: Hull, angle: float, origin: complex, low: complex, high: complex, over: float = 0.0
    ) -> int:
        """For a hull at this angle. Its origin and its bounding box are in pitches from its position.

        One that fits a box may reach `over` pitches past the two sides that the grid is not aligned with.
        """
        bed, grid = self._bed, self._grid
        play = bed.rounding / grid.pitch * (1 + 1j)
        allowed = grid.block(grid.low - low - play, grid.corner - high + play)
        if allowed and bed.is_box:
            allowed = grid.block(grid.low - low - play - over * (1 + 1j), grid.corner - high + play)
        elif allowed:
            room = bed.sides.offsets - reach(hull, bed.sides.normals - angle) + bed.rounding
            allowed = grid.region(Sides(bed.sides.normals, room), grid.shift - origin, allowed)
        for area in bed.keep_out if allowed else ():
            normals = np.concatenate([area.normals, hull.normals + angle + np.pi])
            meeting = reach(area, normals) + reach(hull, normals + np.pi - angle) - bed.rounding
            allowed ^= grid.region(Sides(normals, meeting), grid.shift - origin, allowed)
        return allowed

    def of_box(self, low: complex, high: complex) -> int:
        """For a box with these corners, in pitches from its position.

        The box is widened to whole pitches. That loses a few positions, but many boxes share one answer.
        """
        x0, y0 = floor(low.real + _WHOLE), floor(low.imag + _WHOLE)
        x1, y1 = ceil(high.real - _WHOLE), ceil(high.imag - _WHOLE)
        if (key := (x0, y0, x1, y1)) not in self._of_boxes:
            corners = np.array([x0, x1, x1, x0]) + 1j * np.array([y0, y0, y1, y1])
            box = shapely.multipoints(as_pairs(corners / self._grid.scale))
            self._of_boxes[key] = self.of_hull(Hull(box), 0.0, 0j, corners[0], corners[2])
        return self._of_boxes[key]
