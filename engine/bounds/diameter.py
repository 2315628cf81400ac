"""What the two diameter rules share."""

from __future__ import annotations

from dataclasses import dataclass

from ..geometry.parts import Floats, rectangle, regular_polygon
from .base import Bound


@dataclass(frozen=True)
class Diameter(Bound):
    """A limit on the distance between two points. In a convex piece, both rules measure it alike."""

    length: float

    def __post_init__(self) -> None:
        self._require_size("length", "diameter")

    @property
    def span(self) -> float:
        return self.length

    @property
    def cell(self) -> tuple[float, float]:
        return self.length / 2**0.5, self.length / 2**0.5

    @property
    def tiles(self) -> tuple[Floats, ...]:
        return regular_polygon(6, self.length / 2), rectangle(*self.cell)
