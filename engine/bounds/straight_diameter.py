"""Pieces of bounded length in every direction."""

from __future__ import annotations

import numpy as np
from shapely.geometry.base import BaseGeometry

from ..geometry.calipers import Hull
from ..geometry.parts import Floats, regular_polygon
from .base import Containers, PaperRule
from .diameter import Diameter


class StraightDiameter(Diameter):
    """No two points of a piece are more than `length` apart.

    >>> from shapely import box
    >>> StraightDiameter(5).fill(box(0, 0, 3, 4))
    1.0
    """

    def fill(self, piece: BaseGeometry) -> float:
        return Hull(piece).diameter() / self.length

    @property
    def containers(self) -> Containers:
        # Every piece lies in a shape of constant width. Blends of two such shapes are such shapes.
        directions = 2 * np.pi * (np.arange(120) + 0.5) / 120
        disk = self.length / 2 * np.column_stack([np.cos(directions), np.sin(directions)])
        triangle, pentagon = (self._reuleaux(corners, directions) for corners in (3, 5))
        return Containers((disk, (disk + triangle) / 2, triangle, pentagon), turn=2 * np.pi / 3)

    @property
    def paper(self) -> PaperRule:
        return PaperRule("hull", self.cell, factor=20 + np.pi / 2)

    def _reuleaux(self, count: int, directions: Floats) -> Floats:
        """The farthest point of a Reuleaux polygon in each direction: a corner, or across from one."""
        corners = regular_polygon(count, self.length / (2 * np.cos(np.pi / (2 * count))))
        units = np.column_stack([np.cos(directions), np.sin(directions)])
        along = units @ corners.T
        at_corner = along.max(axis=1) > -along.min(axis=1)
        on_arc = corners[along.argmin(axis=1)] + self.length * units
        return np.where(at_corner[:, None], corners[along.argmax(axis=1)], on_arc)
