"""What the two box rules share."""

from __future__ import annotations

from dataclasses import dataclass
from math import hypot
from typing import Self

from shapely import Polygon

from ..geometry.parts import rectangle
from .base import Bound


@dataclass(frozen=True, init=False)
class Box(Bound):
    """A rectangular bed. Without a height it is a square."""

    width: float
    height: float

    def __init__(self, width: float, height: float | None = None) -> None:
        object.__setattr__(self, "width", width)
        object.__setattr__(self, "height", width if height is None else height)
        self._require_size("width", "bed's width")
        self._require_size("height", "bed's height")

    @property
    def span(self) -> float:
        return max(self.width, self.height)

    @property
    def reach(self) -> float:
        return hypot(self.width, self.height)

    @property
    def largest_area(self) -> float:
        return self.width * self.height

    @property
    def cell(self) -> tuple[float, float]:
        return self.width, self.height

    def shrunk(self, margin: float) -> Self:
        less = 2 * self._room_for(margin, min(self.cell))
        return type(self)(self.width - less, self.height - less)

    def bed(self) -> Polygon:
        return Polygon(rectangle(*self.cell))
