"""Finds the slanting passages between letters that overlap."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from ..geometry.parts import Indices, Points
from .ground import Ground

_SLOPES = np.linspace(-0.7, 0.7, 57)
_ROOM = 0.015  # of the span: no more slant is spent on a wider gap
_SHARE = 0.7  # of the widest gap at any slope, which is enough
_RUN_ON = 0.08  # of the span: a slant that ends so near the side of its row runs on to it


@dataclass(frozen=True, eq=False)
class Slant:
    """A straight passage through `middle`, between the hindrances on its `left` and on its `right`."""

    middle: complex
    slope: float
    """Along x, for each unit of y."""
    height: float
    """From the middle to either end."""
    run_on: float
    left: Indices
    right: Indices

    @property
    def corners(self) -> Points:
        """A piece on either side has to have room for these."""
        half = self.slope * (self.height + self.run_on) + 1j * self.height
        return np.asarray(self.middle + half * np.array([-1, 1]))

    def seam(self, low: float, high: float) -> Points:
        """The corners of the seam across a row. It is upright above and below the letters."""
        bottom, top = self.middle.imag - self.height, self.middle.imag + self.height
        ys = np.array(
            [low if bottom < low + self.run_on else bottom, high if top > high - self.run_on else top]
        )
        xs = self.middle.real + self.slope * (ys - self.middle.imag)
        path = xs[[0, 0, 1, 1]] + 1j * np.array([low, *ys, high])
        return np.asarray(path[np.append(True, np.diff(path) != 0)])


def slants_of(ground: Ground, frame: complex, lows: Points, highs: Points) -> list[Slant]:
    """The passages between zones that no upright seam parts. `lows` and `highs` are their boxes' corners."""
    hindrances, middles = ground.hindrances, (lows + highs) / 2
    zones, walls = np.flatnonzero(hindrances.are_zones), hindrances.walls
    lefts, rights = lows.real - walls, highs.real + walls
    boxes = shapely.box(lefts[zones], lows.imag[zones], rights[zones], highs.imag[zones])
    a, b = zones[shapely.STRtree(boxes).query(boxes)]
    corners, owner = hindrances.corners
    points, slants = (corners - ground.symmetry.centre) / frame, []
    for pair in np.column_stack([a, b])[(middles.real[a] < lefts[b]) & (rights[a] < middles.real[b])]:
        x, bottom, top = (rights[pair[0]] + lefts[pair[1]]) / 2, lows.imag[pair].min(), highs.imag[pair].max()
        near = (lows.imag < top) & (highs.imag > bottom) & (np.abs(middles.real - x) < ground.span)
        own, y = near[owner], (bottom + top) / 2
        places, on_left = (
            points.real[own] - _SLOPES[:, None] * (points.imag[own] - y),
            middles.real[owner[own]] < x,
        )
        if on_left.all() or not on_left.any():
            continue
        begins, ends = places[:, on_left].max(axis=1), places[:, ~on_left].min(axis=1)
        enough = max(2.2 * walls[pair].max(), min(_SHARE * (ends - begins).max(), _ROOM * ground.span))
        if (passing := ends - begins >= enough).any():
            best = np.where(passing, np.abs(_SLOPES), np.inf).argmin()
            sides = (np.flatnonzero(near & side) for side in (middles.real < x, middles.real >= x))
            middle, height = complex((begins + ends)[best] / 2, y), (top - bottom) / 2 + enough
            slants.append(Slant(middle, _SLOPES[best], height, _RUN_ON * ground.span, *sides))
    return slants
