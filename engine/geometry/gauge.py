"""How far out in a convex container a point lies."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..basics.tolerances import ROUNDING
from .parts import Floats, Points, as_complex


class Gauge:
    """A convex, counterclockwise outline about the origin. Its gauge is 0 there and 1 on its sides."""

    def __init__(self, outline: Floats) -> None:
        corners = as_complex(outline)
        corners = corners[np.abs(corners - np.roll(corners, 1)) > ROUNDING * np.abs(corners).max()]
        self.corners: Points = np.roll(corners, -int(np.angle(corners).argmin()))
        sides = np.roll(self.corners, -1) - self.corners
        self.normals: Points = -1j * sides / np.abs(sides)
        feet = self.corners * self.normals.conj()
        self.offsets: Floats = feet.real
        self.lever = float(np.abs(feet.imag).max())
        """How fast a side moves outwards as the container turns, for each radian."""
        self._angles = np.angle(self.corners)
        self._scales = self.normals.conj() / self.offsets

    def __call__(self, points: Points) -> Floats:
        side = self._angles.searchsorted(np.arctan2(points.imag, points.real)) - 1
        return np.asarray((points * self._scales[side]).real)


class PlacedGauge(NamedTuple):
    """A container that lies somewhere."""

    gauge: Gauge
    middle: complex
    rotation: complex

    def out(self, points: Points) -> Floats:
        """How far out the points lie."""
        return self.gauge((points - self.middle) / self.rotation)
