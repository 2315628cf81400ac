"""What a result says about its guides."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from ..geometry.parts import Geometries
from .clusters import as_array
from .faces import seam_segments
from .given import Guides
from .holes import holes_within
from .zoning import TOUCHING


class Report:
    """Finds the guides that some pieces do not keep to."""

    def __init__(self, shape: MultiPolygon, guides: Guides, span: float) -> None:
        self.zones, self.graze = as_array(guides.zones), 2 * TOUCHING * span
        holed = [island for island in shape.geoms if island.interiors] if guides.whole_holes else []
        self.holes = as_array(
            [hole for part in holed for hole in holes_within(part, guides.whole_holes or 0)]
        )

    def warnings(self, pieces: Sequence[Polygon]) -> Iterator[str]:
        """A sentence each for the zones that seams cross, and for the holes that they cut."""
        if not len(self.zones) and not len(self.holes):
            return
        seams = shapely.STRtree(seam_segments(pieces)[0])
        met = self.zones[np.unique(seams.query(self.zones, "intersects")[0])]
        if crossed := len(np.unique(seams.query(shapely.buffer(met, -self.graze), "intersects")[0])):
            yield (
                f"Seams cross {_share(crossed, len(self.zones), 'zone')} to avoid. No piece can hold such a "
                "zone, or a drawn seam runs through it. Make it smaller, or draw the seam you want."
            )
        if cut := len(np.unique(seams.query(self.holes, "dwithin", self.graze / 100)[0])):
            yield (
                f"Seams cut {_share(cut, len(self.holes), 'hole')} to keep whole. No piece can hold such a "
                "hole, or a drawn seam runs through it."
            )


def drawn_seam_warnings(idle: int, unfinished: int) -> Iterator[str]:
    """Sentences about the drawn seams that part nothing, and those that are cut only in part."""
    if idle:
        some = "1 drawn seam parts" if idle == 1 else f"{idle:,} drawn seams part"
        yield f"{some} nothing. Draw each right across the shape, or up to another seam."
    if unfinished:
        some = "1 drawn seam ends" if unfinished == 1 else f"{unfinished:,} drawn seams end"
        yield f"{some} inside a piece. The loose end is not cut: draw it on to the outline or another seam."


def keep_out(zones: Sequence[Polygon], holes: Sequence[Geometries]) -> BaseGeometry | None:
    """The zones and the walled holes of each island as one geometry, if there are any."""
    areas = np.concatenate([as_array(zones), *holes])
    return shapely.disjoint_subset_union_all(areas) if len(areas) else None


def _share(some: int, count: int, noun: str) -> str:
    return f"{some:,} of {count:,} {noun}{'s' * (count != 1)}"
