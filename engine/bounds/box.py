"""What the two box rules share."""

from __future__ import annotations

from dataclasses import dataclass
from math import hypot
from typing import Self

import numpy as np
from shapely import Polygon

from ..geometry.calipers import Hull
from ..geometry.parts import Floats, Points, rectangle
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

    def overhang(self, hull: Hull, turns: Floats, places: Points) -> Floats:
        right, back, left, front = hull.support(np.arange(4)[:, None] * (np.pi / 2) - turns)
        along = np.maximum(right + places.real, left - places.real) - self.width / 2
        across = np.maximum(back + places.imag, front - places.imag) - self.height / 2
        return np.asarray(np.maximum(along, across))
