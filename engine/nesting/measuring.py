"""The figures of a layout, and what a slicer will make of its beds."""

from __future__ import annotations

from collections.abc import Sequence
from math import ceil

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..basics.steps import Pauses
from ..basics.tolerances import TILING
from .bed import Bed
from .centring import stranded
from .forms import Filaments
from .layout import Layout, Spot, by_bed, laid
from .towers import free_square


def measure_steps(
    pieces: Sequence[BaseGeometry],
    spots: Sequence[Spot],
    bed: Bed,
    spacing: float,
    filaments: Sequence[Filaments],
    stock: Sequence[Polygon | None],
) -> Pauses[Layout]:
    """The layout of pieces at these spots. `stock` has for each bed the offcut that it is."""
    beds, offcuts = by_bed(spots), dict(enumerate(stock, 1))
    towers, off_centre = dict[int, Polygon | None](), []
    for number, own in beds.items():
        if offcuts.get(number) is None:
            shapes, places = [pieces[index] for index in own], [spots[index] for index in own]
            off_centre += [number] * bool(stranded(shapes, places, bed).any())
            if bed.needs_tower(filaments[index] for index in own):
                towers[number] = free_square(laid(shapes, places), bed)
            yield
    used = [sheet.area for number in beds if (cut := offcuts.get(number)) and (sheet := bed.with_offcut(cut))]
    area, room = float(np.sum(shapely.area(pieces))), sum(used) + (len(beds) - len(used)) * bed.area
    return Layout(
        tuple(spots),
        spacing,
        area / (room or 1),
        len(used) + beds_by_area(max(area - sum(used), 0), bed),
        tuple(off_centre),
        towers=tuple(map(towers.get, range(1, max(beds) + 1))) if any(towers.values()) else (),
        crowded=tuple(number for number, tower in towers.items() if tower is None),
        stock=tuple(stock) if used else (),
        boxes=tuple(map(tuple, shapely.bounds(pieces).reshape(-1, 4).tolist())),
    )


def beds_by_area(area: float, bed: Bed) -> int:
    """The fewest beds that have this much usable area."""
    return ceil(area / bed.area * (1 - TILING))
