"""What a result says about its guides."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from ..geometry.parts import Geometries
from ..quality import Fault, FaultKind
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

    def faults(self, pieces: Sequence[Polygon]) -> Iterator[Fault]:
        """The zones that seams cross, and the holes that they cut."""
        if not len(self.zones) and not len(self.holes):
            return
        seams = shapely.STRtree(seam_segments(pieces)[0])
        met = self.zones[np.unique(seams.query(self.zones, "intersects")[0])]
        crossed = np.unique(seams.query(shapely.buffer(met, -self.graze), "intersects")[0])
        yield Fault(FaultKind.CROSSED_ZONE, len(crossed), len(self.zones))
        cut = np.unique(seams.query(self.holes, "dwithin", self.graze / 100)[0])
        yield Fault(FaultKind.CUT_HOLE, len(cut), len(self.holes))


def keep_out(zones: Sequence[Polygon], holes: Sequence[Geometries]) -> BaseGeometry | None:
    """The zones and the walled holes of each island as one geometry, if there are any."""
    areas = np.concatenate([as_array(zones), *holes])
    return shapely.disjoint_subset_union_all(areas) if len(areas) else None
