"""Turns and mirrors of the plane, as they describe the symmetry of a shape or a cut."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .parts import Floats, as_complex, as_pairs


@dataclass(frozen=True)
class Motion:
    """About `centre`: mirrors top to bottom if `mirrored`, then turns counterclockwise by `angle`.

    Call it on rows of x and y, or pass it to `shapely.transform`.

    >>> Motion((1, 0), np.pi, mirrored=True)(np.array([[3.0, 5.0]])).round(9).tolist()
    [[-1.0, 5.0]]
    """

    centre: tuple[float, float]
    angle: float
    mirrored: bool = False

    def __call__(self, points: Floats) -> Floats:
        about = as_complex(points - self.centre)
        return as_pairs((about.conj() if self.mirrored else about) * np.exp(1j * self.angle)) + self.centre

    def moved(self, move: Callable[[Floats], Floats]) -> Motion:
        """The same motion in other coordinates, to which `move` shifts and scales points."""
        x, y = move(np.array([self.centre]))[0].tolist()
        return Motion((x, y), self.angle, self.mirrored)
