"""What a result says about its guides and its patterns of holes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from ..bounds import Bound
from ..geometry.parts import Geometries
from ..quality import Fault, FaultKind
from .clusters import as_array, fits
from .faces import seam_segments
from .given import Guides
from .holes import holes_within, pattern_holes
from .zoning import TOUCHING


class Report:
    """Finds the guides that some pieces do not keep to, and the patterns of holes that they cut."""

    def __init__(self, shape: MultiPolygon, guides: Guides, bound: Bound) -> None:
        self.zones, self.drawn, self.bound = as_array(guides.zones), as_array(guides.seams), bound
        holed, width = [island for island in shape.geoms if island.interiors], guides.whole_holes
        self.holes = as_array([hole for part in holed if width for hole in holes_within(part, width or 0)])
        patterns = [pattern_holes(part, bound, width or 0) for part in holed if width != 0]
        self.pattern = np.concatenate([as_array([]), *patterns])

    def faults(self, pieces: Sequence[Polygon]) -> Iterator[Fault]:
        """The zones that seams cross, and the holes that they cut."""
        if not (len(self.zones) or len(self.holes) or len(self.pattern)):
            return
        seams, graze = shapely.STRtree(seam_segments(pieces)[0]), 2 * TOUCHING * self.bound.span
        met = _met(self.zones, seams, 0)
        yield Fault(FaultKind.CROSSED_ZONE, len(_met(shapely.buffer(met, -graze), seams, 0)), len(self.zones))
        cut, drawn = _met(self.holes, seams, graze / 100), shapely.STRtree(self.drawn)
        forced = len(_met(cut, drawn, 0)) > 0 or not all(fits(hole, self.bound) for hole in cut)
        yield Fault(FaultKind.CUT_HOLE, len(cut), len(self.holes), forced=forced)
        cut = _met(self.pattern, seams, graze / 100)
        yield Fault(FaultKind.CUT_PATTERN, len(cut) - len(_met(cut, drawn, 0)), len(self.pattern))


def keep_out(zones: Sequence[Polygon], holes: Sequence[Geometries]) -> BaseGeometry | None:
    """The zones and the walled holes of each island as one geometry, if there are any."""
    areas = np.concatenate([as_array(zones), *holes])
    return shapely.disjoint_subset_union_all(areas) if len(areas) else None


def _met(areas: Geometries, lines: shapely.STRtree, distance: float) -> Geometries:
    return np.asarray(areas[np.unique(lines.query(areas, "dwithin", distance)[0])])
