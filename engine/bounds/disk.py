"""Pieces that fit a round bed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..geometry.calipers import Hull
from ..geometry.parts import Floats, Points, as_complex, rectangle, regular_polygon
from .base import Bound, Containers, PaperRule, Placement


@dataclass(frozen=True)
class Disk(Bound):
    """Each piece fits a disk of this radius, such as a delta printer's bed.

    >>> from shapely import box
    >>> Disk(5).fill(box(0, 0, 6, 8))
    1.0
    """

    radius: float

    def __post_init__(self) -> None:
        self._require_size("radius", "disk's radius")

    def fill(self, piece: BaseGeometry) -> float:
        return Hull(piece).circle()[0] / self.radius

    @property
    def span(self) -> float:
        return 2 * self.radius

    @property
    def cell(self) -> tuple[float, float]:
        return self.radius * 2**0.5, self.radius * 2**0.5

    @property
    def tiles(self) -> tuple[Floats, ...]:
        return regular_polygon(6, self.radius), rectangle(*self.cell)

    @property
    def containers(self) -> Containers:
        return Containers((regular_polygon(192, self.radius),))

    @property
    def paper(self) -> PaperRule:
        return PaperRule("hull", self.cell, factor=20 + np.pi / 2)

    def bed(self) -> Polygon:
        """A polygon of many corners just around the circle."""
        corners = 256
        return Polygon(regular_polygon(corners, self.radius / np.cos(np.pi / corners)))

    def place(self, piece: BaseGeometry) -> Placement:
        hull = Hull(piece)
        centre = complex(*hull.origin) + hull.circle()[1]
        return Placement(0.0, (centre.real, centre.imag))

    def overhang(self, hull: Hull, turns: Floats, places: Points) -> Floats:
        corners = as_complex(hull.points) + (places * np.exp(-1j * turns))[:, None]
        return np.asarray(np.abs(corners).max(axis=1) - self.radius)
