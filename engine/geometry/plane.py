"""A plane in space, with the axes in which a flat shape is cut."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .parts import Floats


@dataclass(frozen=True, eq=False)
class Frame:
    """An origin and three right-handed unit axes, in world coordinates.

    >>> wall = Frame(np.array([0, 5, 0]), np.array([1, 0, 0]), np.array([0, 0, 1]), np.array([0, -1, 0]))
    >>> wall.to_world(np.array([[2, 3]])).tolist()
    [[2, 5, 3]]
    """

    origin: Floats
    x_axis: Floats
    y_axis: Floats
    normal: Floats

    @property
    def matrix(self) -> Floats:
        """The 4 x 4 matrix from the plane's coordinates to the world's."""
        return np.vstack([np.column_stack([*self._axes, self.origin]), [0.0, 0.0, 0.0, 1.0]])

    def to_world(self, points: Floats) -> Floats:
        """World positions of points given as x, y and optionally a height above the plane."""
        return np.asarray(self.origin + points @ self._axes[: points.shape[-1]])

    def to_plane(self, points: Floats) -> Floats:
        """The x, y and height of world positions."""
        return np.asarray((points - self.origin) @ self._axes.T)

    @property
    def _axes(self) -> Floats:
        return np.array([self.x_axis, self.y_axis, self.normal])


def unit(vector: Floats) -> Floats:
    """The vector at length 1. A zero vector stays as it is."""
    return np.asarray(vector / (np.linalg.norm(vector) or 1.0))


def thinnest_direction(points: Floats) -> Floats:
    """The normal of the plane that fits the points best, by least squares."""
    centred = points - points.mean(axis=0)
    return np.asarray(np.linalg.eigh(centred.T @ centred)[1][:, 0])
