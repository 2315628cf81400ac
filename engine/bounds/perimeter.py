"""Pieces with a short outline."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from shapely.geometry.base import BaseGeometry

from ..geometry.parts import Floats, rectangle, regular_polygon
from .base import Bound, Containers, PaperRule

_GAMMA = 0.004904  # the paper rounds both, which would make its factor 3734
_DELTA = 1 / 24 - 8 * _GAMMA


@dataclass(frozen=True)
class Perimeter(Bound):
    """The outline of a piece, with its holes, is at most `length` long.

    >>> from shapely import box
    >>> Perimeter(20).fill(box(0, 0, 3, 2))
    0.5
    """

    length: float

    def __post_init__(self) -> None:
        self._require_size("length", "perimeter")

    def fill(self, piece: BaseGeometry) -> float:
        return float(piece.length) / self.length

    @property
    def span(self) -> float:
        return self.length / np.pi

    @property
    def reach(self) -> float:
        return self.length / 2

    @property
    def cell(self) -> tuple[float, float]:
        return self.length / 4, self.length / 4

    @property
    def tiles(self) -> tuple[Floats, ...]:
        return regular_polygon(6, self.length / 6), rectangle(*self.cell)

    @property
    def containers(self) -> Containers:
        return Containers(perimeter=self.length)

    @property
    def paper(self) -> PaperRule:
        gamma, delta = _GAMMA * self.length, _DELTA * self.length
        return PaperRule(
            "path", (gamma, gamma), factor=3728, delta=delta, longest_path=self.length / 2, by_perimeter=True
        )
