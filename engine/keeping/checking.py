"""A quick look at seams while they are being edited."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..basics.arguments import MIN_WIDTH_SHARE
from ..bounds import Bound
from ..guides.clusters import as_array
from ..guides.faces import seam_segments
from ..guides.given import GuideShapes, checked_guides
from ..guides.zoning import TOUCHING
from .dividing import Divider
from .kept import KeptCut


@dataclass(frozen=True)
class Verdict:
    """What applying some lines would start from."""

    faces: tuple[Polygon, ...]
    too_large: tuple[Polygon, ...]
    """The faces that would be cut further."""
    crossed: tuple[Polygon, ...]
    """The zones that a seam enters."""
    notes: tuple[str, ...]
    """What would be mended or left out, by its place."""


class SeamCheck:
    """Judges edits of a kept cut's seams. Make it once, and call it with the lines after each edit."""

    def __init__(self, kept: KeptCut, shape: BaseGeometry, bound: Bound, zones: GuideShapes = None) -> None:
        self._divider = Divider(kept, shape, MIN_WIDTH_SHARE * bound.span)
        self._zones = as_array(checked_guides(zones, None, None).zones)
        self._cores = shapely.buffer(self._zones, -2 * TOUCHING * bound.span)
        # Most faces are the same from one edit to the next.
        self._fits = lru_cache(4 * len(kept.pieces))(lambda face: bound.fits(self._divider.as_kept(face)))

    def __call__(self, lines: GuideShapes) -> Verdict:
        division = self._divider.divided(lines)
        faces = (*division.faces, *division.locked)
        crossed = np.unique(shapely.STRtree(seam_segments(faces)[0]).query(self._cores, "intersects")[0])
        too_large = tuple(face for face in faces if not self._fits(face))
        return Verdict(faces, too_large, tuple(self._zones[crossed]), division.notes)
