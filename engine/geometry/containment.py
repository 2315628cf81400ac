"""The least scale at which a convex polygon holds a convex hull."""

from __future__ import annotations

from itertools import combinations
from typing import NamedTuple

import numpy as np
from shapely import Polygon

from ..basics.tolerances import ROUNDING
from .calipers import Hull
from .parts import Floats, Indices

_NOISE = 1000 * ROUNDING  # of a unit vector, after a few matrix operations


class Solved(NamedTuple):
    """A container round a hull, for each of some angles."""

    angles: Floats
    scales: Floats
    """The least that hold the hull."""
    middles: Floats
    """Where the container's middle then lies, in its own axes and from the hull's origin."""
    sides: Indices
    """The three that touch the hull."""


class Container:
    """A convex polygon, as the half-planes that bound it."""

    def __init__(self, polygon: Polygon) -> None:
        hull = Hull(polygon)
        self.normals = hull.normals
        self.middle = np.array(polygon.centroid.coords[0])
        self.units = np.column_stack([np.cos(self.normals), np.sin(self.normals)])
        self.offsets = ((hull.points + hull.origin - self.middle) * self.units).sum(axis=1)
        """How far each side lies from `middle`."""
        self.size = float(self.offsets.min())

    def at_angles(self, hull: Hull, angles: Floats, earlier: Solved | None = None) -> Solved:
        """How the container holds the hull at each of its turns.

        This is a linear programme in three unknowns. The dual simplex method solves all at once,
        starting from the sides that touched at the nearest `earlier` angle.
        """
        # Side j holds the hull if sides[j] . (shift, scale) >= the hull's support over offsets[j].
        sides = np.column_stack([self.units * (self.size / self.offsets[:, None]), np.ones(len(self.units))])
        needed = hull.support(angles[:, None] + self.normals) / self.offsets
        basis = np.tile(self._sides_that_enclose(), (len(angles), 1))
        if earlier is not None:
            basis = earlier.sides[np.abs(angles[:, None] - earlier.angles).argmin(axis=1)]
        rows = np.arange(len(angles))
        for _ in range(4 * len(sides)):
            inverse = np.linalg.inv(sides[basis])
            solution = np.einsum("aij,aj->ai", inverse, needed[rows[:, None], basis])
            excess = needed - solution @ sides.T
            entering = excess.argmax(axis=1)
            unsolved = excess[rows, entering] > ROUNDING * needed.max()
            if not unsolved.any():
                break
            share = np.einsum("ai,aij->aj", sides[entering], inverse)
            usable = share > _NOISE
            ratio = np.where(usable, inverse[:, 2] / np.where(usable, share, 1), np.inf)
            basis[rows[unsolved], ratio.argmin(axis=1)[unsolved]] = entering[unsolved]
        # With the excess added the scale holds the hull, even had the method stopped early.
        scales = solution[:, 2] + np.maximum(excess.max(axis=1), 0)
        return Solved(angles, scales, solution[:, :2] * self.size, basis)

    def grips(self) -> Floats:
        """A row of weights on the sides for each two or three of them that can hold a hull fast.

        These are the corners of the dual programme: the least scale is the largest weighted sum
        of the hull's supports.
        """
        trios = np.array(list(combinations(range(len(self.units)), 3)))
        x, y = np.moveaxis(self.units[trios], -1, 0)
        weights = np.cross(x, y)  # with these the three normals add up to nothing
        holding = (weights > -_NOISE).all(axis=1) & (weights.max(axis=1) > _NOISE)
        rows = np.zeros((len(trios), len(self.units)))
        np.put_along_axis(rows, trios, np.where(weights > _NOISE / 1000, weights, 0), axis=1)
        rows = rows[holding] / (rows[holding] @ self.offsets)[:, None]
        return np.asarray(rows[np.unique(rows > 0, axis=0, return_index=True)[1]])

    def _sides_that_enclose(self) -> list[int]:
        """Three sides whose normals leave no half-plane empty: the method's first basis."""
        opposite = int(np.searchsorted(self.normals, self.normals[0] + np.pi))
        return [0, opposite - 1, opposite] if opposite < len(self.normals) else [0, 1, opposite - 1]
