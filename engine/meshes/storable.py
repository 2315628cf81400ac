"""Outlines that stay sound when their corners are stored as float32."""

from __future__ import annotations

import numpy as np
import shapely
from shapely import Polygon

from ..basics.errors import PartitionError
from ..basics.steps import Steps
from ..geometry.parts import Floats
from .storing import rounded
from .tolerances import CORNER_GAP
from .triangles import close_pairs

__all__ = ["is_sound", "rounded", "storable_steps"]

# How far a pinched outline is swollen, in corner gaps. Swelling can bring two other parts of the
# outline together, so there are several tries, none a multiple of another.
_SWELLINGS = (0.0, 1.5, 3.7, 8.3, 19.0, 43.0)


def storable_steps(polygon: Polygon, origin: Floats) -> Steps[Polygon]:
    """The polygon about `origin` in float32, with no two corners together and no rings touching.

    Rings that touch would give an edge with four faces. Swelling the polygon by a hair welds
    them, and staying inside its convex hull keeps it on its bed.
    """
    points = shapely.get_coordinates(polygon) - origin[:2]
    local, gap = shapely.set_coordinates(polygon, points), CORNER_GAP * 2 * np.abs(points).max(initial=0)
    for swelling in _SWELLINGS:
        swollen = local
        if swelling:
            swollen = local.buffer(swelling * gap, join_style="mitre", mitre_limit=2)
            yield 0.0
            swollen &= local.convex_hull
            yield 0.0
        plain = shapely.simplify(swollen, gap * max(1.0, swelling / 2), preserve_topology=False)
        yield 0.0
        stored = shapely.set_coordinates(plain, rounded(shapely.get_coordinates(plain)))
        if is_sound(stored, gap / 2):
            return stored
    # Only a piece that is thinner than a few corner gaps from end to end has nothing left by now.
    raise PartitionError(
        "A piece is too thin to be stored as a mesh. Remove hairline parts from the shape, "
        "or use the method with the fewest pieces."
    )


def is_sound(outline: shapely.Geometry, gap: float) -> bool:
    """Whether it is one valid polygon whose rings do not touch, and whose corners are over `gap` apart."""
    points = shapely.get_coordinates(outline)
    if not isinstance(outline, Polygon) or not len(points) or not outline.is_valid:
        return False
    holes = shapely.get_num_interior_rings(outline)
    # Each ring ends on its first corner.
    return len(close_pairs(points, gap)) == holes + 1 and (not holes or outline.boundary.is_simple)
