"""What the ways of cutting a polygon in two have in common."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from shapely import Polygon

from ..geometry.parts import Floats, Indices
from .tolerances import CUT_AREA

Halves = tuple[Polygon, Polygon]


@dataclass(frozen=True, eq=False)
class Offers:
    """Cuts that are measured but not yet made. The first half of each has one of the wanted areas."""

    wanted: Indices
    """Which of those areas it is."""
    seam: Floats
    outline: Floats
    """How much of the polygon's outline the first half gets."""
    make: Callable[[int], Halves | None]
    """The halves of one cut. None if it turns out to make anything else."""


def sound_halves(parts: Sequence[Polygon], polygon: Polygon, area: float) -> Halves | None:
    """The parts, if they are two valid ones of which the first has the area and the second the rest."""
    if len(parts) != 2 or not all(part.is_valid and part.area > 0 for part in parts):
        return None
    errors = np.abs([parts[0].area - area, parts[1].area - polygon.area + area])
    return (parts[0], parts[1]) if errors.max() <= CUT_AREA * polygon.area else None


def later_seams(area: Floats, perimeter: Floats, count: Indices) -> Floats:
    """A guess at the seams that `count` pieces need: those of rows in a rectangle of these measures."""
    mean = np.maximum(perimeter / 4, np.sqrt(area))
    length = mean + np.sqrt(np.maximum(mean**2 - area, 0))
    width = area / length
    fewer = np.maximum(np.floor(np.sqrt(count * width / length)), 1)

    def seams(rows: Floats) -> Floats:
        # Rows of more pieces are wider, so uneven rows cost a little more.
        each, longer = np.divmod(count, rows)
        across = (longer * (each + 1) * each + (rows - longer) * each * (each - 1)) / count
        return np.asarray((rows - 1) * length + across * width)

    return np.asarray(np.minimum(seams(fewer), seams(fewer + 1)))
