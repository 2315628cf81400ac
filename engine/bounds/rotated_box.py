"""Pieces that fit a rectangle at some angle."""

from __future__ import annotations

import numpy as np
from shapely.geometry.base import BaseGeometry

from ..geometry.calipers import Hull
from ..geometry.parts import turned
from .base import Containers, PaperRule, Placement
from .box import Box


class RotatedBox(Box):
    """Each piece fits a `width` x `height` bed when it is turned as suits it best.

    >>> from shapely import box
    >>> RotatedBox(250, 210).fits(box(0, 0, 10, 300))
    True
    """

    def fill(self, piece: BaseGeometry) -> float:
        return Hull(piece).tightest_box(self.width, self.height)[0]

    @property
    def containers(self) -> Containers:
        return Containers(self.tiles, turn=np.pi / 2 if self.width == self.height else np.pi)

    @property
    def paper(self) -> PaperRule:
        # An oblong box, turned, can cross more grid lines than the proof counts.
        lines = sum(int(self.reach / side) + 1 for side in self.cell)
        return PaperRule("hull", self.cell, 21 if self.width == self.height else None, crossings=2 * lines)

    def place(self, piece: BaseGeometry) -> Placement:
        hull = Hull(piece)
        angle = hull.tightest_box(self.width, self.height)[1]
        angle -= np.pi * (angle > np.pi / 2)
        laid = turned(hull.points, -angle)
        x, y = hull.origin + turned((laid.min(axis=0) + laid.max(axis=0)) / 2, angle)
        return Placement(-angle, (float(x), float(y)))
