"""The least scale at which one convex polygon holds another."""

from __future__ import annotations

import numpy as np
from shapely import Polygon

from ..basics.tolerances import ROUNDING
from .calipers import Hull
from .parts import Floats, turned

_FIRST_ANGLES = 240
_KEPT_ANGLES = 8
_ZOOM = 8
_ZOOMS = 12  # after these the angle is known to 1e-12


class Container:
    """A convex polygon with the origin inside it."""

    def __init__(self, polygon: Polygon) -> None:
        hull = Hull(polygon)
        self.normals = hull.normals
        units = np.column_stack([np.cos(self.normals), np.sin(self.normals)])
        offsets = ((hull.points + hull.origin) * units).sum(axis=1)
        self.size = float(offsets.min())
        # Side j holds the hull if sides[j] . (shift, scale) >= the hull's support over offsets[j].
        self.offsets = offsets
        self.sides = np.column_stack([units * (self.size / offsets[:, None]), np.ones(len(offsets))])
        self.first_sides = self._sides_that_enclose()

    def at_angles(self, hull: Hull, angles: Floats) -> tuple[Floats, Floats]:
        """For each turn of the container: the least scale, and where its origin then lies.

        This is a linear programme in three unknowns. The dual simplex method solves all at once.
        """
        needed = hull.support(angles[:, None] + self.normals) / self.offsets
        basis = np.tile(self.first_sides, (len(angles), 1))
        rows = np.arange(len(angles))
        for _ in range(4 * len(self.sides)):
            inverse = np.linalg.inv(self.sides[basis])
            solution = np.einsum("aij,aj->ai", inverse, needed[rows[:, None], basis])
            excess = needed - solution @ self.sides.T
            entering = excess.argmax(axis=1)
            unsolved = excess[rows, entering] > ROUNDING * needed.max()
            if not unsolved.any():
                break
            share = np.einsum("ai,aij->aj", self.sides[entering], inverse)
            usable = share > ROUNDING * 1000
            ratio = np.where(usable, inverse[:, 2] / np.where(usable, share, 1), np.inf)
            basis[rows[unsolved], ratio.argmin(axis=1)[unsolved]] = entering[unsolved]
        # With the excess added the scale holds the hull, even had the method stopped early.
        return solution[:, 2] + np.maximum(excess.max(axis=1), 0), solution[:, :2] * self.size

    def tightest(self, hull: Hull, turning: bool, limit: float | None = None) -> tuple[float, float, Floats]:
        """The least scale found, the container's angle, and where its origin lies.

        Angles are sampled and the best ones refined. With a limit, that ends once it is clear
        which side of the limit the scale is on.
        """
        step = 2 * np.pi / _FIRST_ANGLES
        angles = np.arange(_FIRST_ANGLES if turning else 1) * step
        slope = hull.diameter() / self.size
        scales, shifts = self.at_angles(hull, angles)
        for zoom in range(_ZOOMS * turning):
            if limit is not None and not limit < scales.min() <= limit + slope * step:
                break
            lowest = scales <= np.minimum(np.roll(scales, 1), np.roll(scales, -1))
            kept = np.argsort(np.where(lowest, scales, np.inf), kind="stable")[: max(_KEPT_ANGLES >> zoom, 1)]
            step /= _ZOOM
            angles = (angles[kept, None] + np.arange(-_ZOOM, _ZOOM + 1) * step).ravel()
            scales, shifts = self.at_angles(hull, angles)
        best = scales.argmin()
        return float(scales[best]), float(angles[best]), hull.origin + turned(shifts[best], angles[best])

    def _sides_that_enclose(self) -> list[int]:
        """Three sides whose normals leave no half-plane empty: the method's first basis."""
        opposite = int(np.searchsorted(self.normals, self.normals[0] + np.pi))
        return [0, opposite - 1, opposite] if opposite < len(self.normals) else [0, 1, opposite - 1]
