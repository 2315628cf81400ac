"""Pieces in which no path is long."""

from __future__ import annotations

from dataclasses import dataclass

from shapely.geometry.base import BaseGeometry

from ..geometry.geodesic import geodesic_diameter, geodesic_diameter_within
from ..geometry.parts import Floats, rectangle, regular_polygon
from ..tolerances import FIT
from .base import Bound, Containers, PaperRule

_GAMMA = 0.127
_DELTA = 1 - 2 * (2 + 2**0.5) * _GAMMA  # the paper rounds this up to 0.133, which is too long


@dataclass(frozen=True)
class GeodesicDiameter(Bound):
    """Any two points of a piece are joined inside it by a path of at most `length`.

    The measure is exact for a piece without holes, and never too small for one with holes.

    >>> from shapely import Polygon
    >>> corner = Polygon([(0, 0), (5, 0), (5, 1), (1, 1), (1, 5), (0, 5)])
    >>> GeodesicDiameter(8).fits(corner), GeodesicDiameter(8.25).fits(corner)
    (False, True)
    """

    length: float

    def __post_init__(self) -> None:
        self._require_size("length", "diameter")

    def fill(self, piece: BaseGeometry) -> float:
        return geodesic_diameter(piece) / self.length

    def fits(self, piece: BaseGeometry, tolerance: float = FIT) -> bool:
        return geodesic_diameter_within(piece, self.length * (1 + tolerance))

    @property
    def span(self) -> float:
        return self.length

    @property
    def cell(self) -> tuple[float, float]:
        return self.length / 2**0.5, self.length / 2**0.5

    @property
    def tiles(self) -> tuple[Floats, ...]:
        return regular_polygon(6, self.length / 2), rectangle(*self.cell)

    @property
    def containers(self) -> Containers:
        return Containers(geodesic_radius=self.length / 2)

    @property
    def paper(self) -> PaperRule:
        gamma, delta = _GAMMA * self.length, _DELTA * self.length
        return PaperRule("path", (gamma, gamma), factor=72, delta=delta, longest_path=self.length)
