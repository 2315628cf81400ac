"""Slants a seam between two letters that overlap."""

from __future__ import annotations

import numpy as np
import shapely

from ..geometry.parts import Points, as_complex
from .grid import View
from .ground import CLEAR

_SLOPES = np.linspace(-0.7, 0.7, 57)
_ROOM = 0.015  # of the span: no more slant is spent on a wider gap
_SHARE = 0.7  # of the widest gap at any slope, which is enough


def column_seam(view: View, x: float, low: float, high: float) -> Points:
    """The corners of a seam at `x` across a row. It is upright, but for a slant between zones that it meets.

    Where no slant passes between them, it stays upright and has to be led round them.
    """
    ground, middles = view.ground, (view.lows + view.highs) / 2
    walls, upright = ground.hindrances.walls, x + 1j * np.array([low, high])
    near = ground.hindrances.are_zones & (low < middles.imag) & (middles.imag < high)
    met = near & (view.lows.real - walls < x) & (x < view.highs.real + walls)
    if not met.any():
        return upright
    bottom, top = view.lows.imag[met].min(), view.highs.imag[met].max()
    near &= (view.lows.imag < top) & (view.highs.imag > bottom)
    corners, owner = shapely.get_coordinates(ground.hindrances.areas[near], return_index=True)
    points, left = (as_complex(corners) - ground.symmetry.centre) / view.frame, middles.real[near][owner] < x
    if left.all() or not left.any():
        return upright
    places = points.real - _SLOPES[:, None] * points.imag
    lefts, rights = places[:, left].max(axis=1), places[:, ~left].min(axis=1)
    enough = max(2.2 * walls[met].max(), min(_SHARE * (rights - lefts).max(), _ROOM * ground.span))
    if not (passing := rights - lefts >= enough).any():
        return upright
    best = np.where(passing, np.abs(_SLOPES), np.inf).argmin()
    clear = CLEAR * ground.span
    ys = np.array(
        [low if bottom < low + clear else bottom - enough, high if top > high - clear else top + enough]
    )
    xs = (lefts[best] + rights[best]) / 2 + _SLOPES[best] * ys
    path = xs[[0, 0, 1, 1]] + 1j * np.array([low, *ys, high])
    return np.asarray(path[np.append(True, np.diff(path) != 0)])
