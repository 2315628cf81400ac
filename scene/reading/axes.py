"""The axes in a shape's plane, which aligned boxes and the reading order follow."""

from collections.abc import Sequence

import numpy as np

from ...engine.geometry.parts import Floats
from ...engine.geometry.plane import Frame, unit
from ...engine.solids.lying import bed_axes, from_the_front
from .surface import Surface


def frame_for(surfaces: Sequence[Surface], normal: Floats, points: Floats) -> Frame:
    """The first object's own axes, as near as the plane allows."""
    axes, outside = object_axes(surfaces[0]), _outside(surfaces, normal)
    return Frame(
        points[0], *bed_axes(outside * normal if outside else from_the_front(normal, axes), axes, points)
    )


def object_axes(surface: Surface) -> Floats:
    """The `plain_axes` of the surface's object."""
    return plain_axes(surface.axes)


def plain_axes(scaled: Floats) -> Floats:
    """An object's axes without scale, shear or mirroring. Both are rows."""
    axes = np.array([unit(axis) for axis in scaled])
    if np.linalg.det(axes) < 0:
        axes[axes.diagonal().argmin()] *= -1
    z_axis = unit(np.cross(axes[0], axes[1]))
    return np.array([axes[0], np.cross(z_axis, axes[0]), z_axis]) if z_axis.any() else np.eye(3)


def _outside(surfaces: Sequence[Surface], normal: Floats) -> float:
    """1 or -1 where faces chosen from a larger mesh agree on a side, else 0."""
    if not surfaces[0].one_sided:
        return 0.0
    facing = surfaces[0].faces.normals @ normal * np.sign(np.linalg.det(surfaces[0].axes))
    return float(np.sign(facing.sum())) if abs(facing.sum()) > 0.99 * np.abs(facing).sum() else 0.0
