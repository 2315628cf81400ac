"""Pieces in which no path is long."""

from __future__ import annotations

import shapely
from shapely.geometry.base import BaseGeometry

from ..basics.steps import Pauses
from ..basics.tolerances import FIT
from ..geometry.geodesic import (
    geodesic_diameter,
    geodesic_diameter_exceeds,
    geodesic_diameter_within,
    geodesic_within_steps,
)
from .base import Containers, PaperRule
from .diameter import Diameter

# A piece of more corners is ranked without its holes, and without detail below this share of the length.
_RAGGED, _BLUR = 500, 0.005
_GAMMA = 0.127
_DELTA = 1 - 2 * (2 + 2**0.5) * _GAMMA  # the paper rounds this up to 0.133, which is too long


class GeodesicDiameter(Diameter):
    """Any two points of a piece are joined inside it by a path of at most `length`.

    The measure is exact for a piece without holes, and up to 1 % too large for one with holes.

    >>> from shapely import Polygon
    >>> corner = Polygon([(0, 0), (5, 0), (5, 1), (1, 1), (1, 5), (0, 5)])
    >>> GeodesicDiameter(8).fits(corner), GeodesicDiameter(8.25).fits(corner)
    (False, True)
    """

    def fill(self, piece: BaseGeometry) -> float:
        return geodesic_diameter(piece) / self.length

    def rough_fill(self, piece: BaseGeometry) -> float:
        if shapely.get_num_coordinates(piece) > _RAGGED:
            piece = shapely.Polygon(piece.exterior).simplify(_BLUR * self.length)
        return self.fill(piece)

    def fits(self, piece: BaseGeometry, tolerance: float = FIT) -> bool:
        return geodesic_diameter_within(piece, self.length * (1 + tolerance))

    def fit_steps(self, piece: BaseGeometry, tolerance: float = FIT) -> Pauses[bool]:
        return geodesic_within_steps(piece, self.length * (1 + tolerance))

    def rules_out(self, piece: BaseGeometry) -> bool:
        return geodesic_diameter_exceeds(piece, self.length * (1 + FIT))

    @property
    def containers(self) -> Containers:
        return Containers(geodesic_radius=self.length / 2)

    @property
    def paper(self) -> PaperRule:
        gamma, delta = _GAMMA * self.length, _DELTA * self.length
        return PaperRule("path", (gamma, gamma), factor=72, delta=delta, longest_path=self.length)
