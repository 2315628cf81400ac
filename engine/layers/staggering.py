"""Keeps a tier's seams from running along those of the tiers under it, where the stack would break."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..fabrication.seams import find_seams

# Of the bound's span: how far the seams of two tiers stay apart. That clears the tabs of both.
_APART = 0.03
# In those distances: a longer stretch near a lower seam runs along it, and does not just cross it.
_ALONG = 5


class LowerSeams:
    """The seams of the pieces under a tier. `span` is that of the bound."""

    def __init__(self, cuts: Sequence[Sequence[Polygon]], span: float) -> None:
        self._apart = _APART * span
        self._lines = [seam.line for pieces in cuts for seam in find_seams(pieces)]

    def followed(self, pieces: Sequence[Polygon]) -> float:
        """The length of the pieces' seams that runs along these."""
        if not self._lines or not (own := [seam.line for seam in find_seams(pieces)]):
            return 0.0
        near = shapely.union_all(shapely.buffer(self._lines, 0.9 * self._apart))
        stretches = shapely.length(shapely.get_parts(shapely.intersection(own, near)))
        is_along = stretches > _ALONG * self._apart
        return float(stretches[is_along].sum())

    def zones(self, shape: BaseGeometry) -> list[BaseGeometry]:
        """Discs along these seams. Another seam can cross between two of them, but cannot follow them."""
        spots: list[BaseGeometry] = []
        for line in shapely.get_parts(shapely.intersection(self._lines, shape)):
            count = int(line.length / (_ALONG * self._apart) + 0.5)
            for spot in shapely.line_interpolate_point(line, (np.arange(count) + 0.5) / max(count, 1), True):
                if not shapely.dwithin(spots, spot, (_ALONG - 1) * self._apart).any():
                    spots.append(spot)
        return list(shapely.buffer(spots, self._apart, quad_segs=2))
