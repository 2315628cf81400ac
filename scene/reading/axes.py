"""The axes in a shape's plane, which aligned boxes and the reading order follow."""

from collections.abc import Sequence

import numpy as np
import shapely

from ...engine.geometry.parts import Floats
from ...engine.geometry.plane import Frame, unit
from .surface import Surface
from .tolerances import IN_PLANE

# The sides from which Blender's Right, Front and Top views look.
_VIEWED_FROM = (1, -1, 1)


def frame_for(surfaces: Sequence[Surface], normal: Floats, points: Floats) -> Frame:
    """The first object's own axes, as near as the plane allows."""
    axes = object_axes(surfaces[0])
    facing = 2 - int(np.abs(axes @ normal)[::-1].round(6).argmax())
    front = _outside(surfaces, normal) or _VIEWED_FROM[facing] * axes[facing] @ normal
    normal = normal if front > 0 else -normal
    x_axis = unit(axes[0] - normal * (axes[0] @ normal) if facing == 2 else np.cross(axes[2], normal))
    frame = Frame(points[0], x_axis, np.cross(normal, x_axis), normal)
    return frame if np.abs(axes @ normal).min() < IN_PLANE else _squared_up(frame, points)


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


def _squared_up(frame: Frame, points: Floats) -> Frame:
    """Where a tilt has been applied no axis is left in the plane, so the tightest rectangle gives them."""
    envelope = shapely.oriented_envelope(shapely.linestrings(frame.to_plane(points)[:, :2]))
    corners = shapely.get_coordinates(envelope)
    x, y = corners[min(1, len(corners) - 1)] - corners[0]
    angle = (np.arctan2(y, x) + np.pi / 4) % (np.pi / 2) - np.pi / 4
    x_axis = np.cos(angle) * frame.x_axis + np.sin(angle) * frame.y_axis
    return Frame(frame.origin, x_axis, np.cross(frame.normal, x_axis), frame.normal)
