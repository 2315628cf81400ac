"""Keeps a tier's seams from running along those of the tiers under it, where the stack would break."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..fabrication.seams import find_seams
from ..geometry.parts import Floats

# Of the bound's span: how far the seams of two tiers stay apart. That clears the tabs of both.
_APART = 0.03
# In those distances: a longer stretch near a lower seam runs along it, and does not just cross it.
_ALONG = 5


class LowerSeams:
    """The seams of the pieces under a tier. `span` is that of the bound."""

    def __init__(self, cuts: Sequence[Sequence[Polygon]], span: float) -> None:
        self._apart = _APART * span
        self._lines = np.array([seam.line for pieces in cuts for seam in find_seams(pieces)], dtype=object)

    def followed(self, pieces: Sequence[Polygon]) -> Floats:
        """For each of these seams, the length of the pieces' seams that runs along it."""
        own = np.array([seam.line for seam in find_seams(pieces)], dtype=object)
        near = shapely.length(
            shapely.intersection(own[:, None], shapely.buffer(self._lines, 0.9 * self._apart))
        )
        return np.asarray(np.where(near > _ALONG * self._apart, near, 0.0).sum(axis=0))

    def strips(self, pieces: Sequence[Polygon]) -> list[BaseGeometry]:
        """Zones along the seams that the pieces follow. No other seam can follow or cross those."""
        return list(shapely.buffer(self._lines[self.followed(pieces) > 0], self._apart, cap_style="flat"))

    def discs(self, shape: BaseGeometry) -> list[BaseGeometry]:
        """Zones dotted along all of these seams. Another seam can cross between two of them."""
        spots: list[BaseGeometry] = []
        for line in shapely.get_parts(shapely.intersection(self._lines, shape)):
            count = int(line.length / (_ALONG * self._apart) + 0.5)
            shares = (np.arange(count) + 0.5) / max(count, 1)
            for spot in shapely.line_interpolate_point(line, shares, normalized=True):
                if not shapely.dwithin(spots, spot, (_ALONG - 1) * self._apart).any():
                    spots.append(spot)
        return list(shapely.buffer(spots, self._apart, quad_segs=2))
