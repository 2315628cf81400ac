"""Pieces that fit a rectangle without being turned."""

from __future__ import annotations

import numpy as np
from shapely.geometry.base import BaseGeometry

from ..geometry.parts import Floats
from .base import Containers, PaperRule
from .box import Box


class AlignedBox(Box):
    """Each piece fits `width` along x and `height` along y, as grain or a pattern demands.

    >>> from shapely import box
    >>> AlignedBox(250, 210).fits(box(0, 0, 210, 250))
    False
    """

    def fill(self, piece: BaseGeometry) -> float:
        x0, y0, x1, y1 = piece.bounds
        return float(max((x1 - x0) / self.width, (y1 - y0) / self.height))

    @property
    def turns_freely(self) -> bool:
        return False

    @property
    def containers(self) -> Containers:
        return Containers(self.tiles)

    @property
    def paper(self) -> PaperRule:
        # Stretching one axis makes any aligned box the paper's square.
        return PaperRule("hull", self.cell, factor=13, crossings=4)

    def together(self, a: Floats, b: Floats) -> Floats:
        return np.asarray(np.maximum(*(np.abs(a[..., k] - b[..., k]) / self.cell[k] for k in (0, 1))))
