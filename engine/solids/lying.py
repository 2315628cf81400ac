"""Finds the side of a solid that lies on the bed."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from ..geometry.parts import Floats
from ..geometry.plane import thinnest_direction, unit
from ..meshes.triangles import TriMesh
from .closing import is_one_sided
from .tolerances import GAP

UP_AXES = ("x", "y", "z", "-x", "-y", "-z")

# The sides from which Blender's Right, Front and Top views look. They are up if nothing else decides.
_FRONT = (1, -1, 1)

# The axes of a model with Y up as rows, of which the last points up.
Y_UP = np.array([[1.0, 0, 0], [0, 0, -1], [0, 1, 0]])

# A direction competes by its flat side if the solid is at most this many times as deep as at its thinnest.
_NEARLY_THINNEST = 1.25

# Of the whole surface: a flat side has at least this area. A facet of a rounded shape is none.
_FLAT_SIDE = 0.01

# What is more than this many times as tall as it is deep is a plate on its edge.
_ON_EDGE = 4

# Without a flat side, the first direction wins in which it is at most this many times as deep.
_AS_THIN = 1.02

# A later direction wins only if it puts this many times as much on the bed.
_CLEARLY_MORE = 1.0005

# Sine of an angle: directions this near each other are one, parted by rounding.
_PARALLEL = 2e-6

# Flat sides are looked for among this many of the largest triangles, whose normals are grouped this finely.
_LARGEST, _NORMAL_STEP, _FLAT_SIDES = 20_000, 1e-3, 4


def named_direction(up: str, axes: Floats) -> Floats:
    """One of `UP_AXES`, among axes given as rows."""
    return np.asarray(axes["xyz".index(up[-1])] * (-1 if up.startswith("-") else 1))


def viewing_axes(axes: Floats, up: str | None, *, y_up: bool) -> Floats:
    """The input's axes as rows, in the order that has its own upright last."""
    return Y_UP @ axes if y_up or up == "y" else axes


def from_the_front(normal: Floats, axes: Floats) -> Floats:
    """The normal or its opposite: that on the side from which the nearest axis is viewed."""
    nearest = int(np.abs(axes @ normal).argmax())
    return np.asarray(normal * np.sign(_FRONT[nearest] * axes[nearest] @ normal))


def upward(meshes: Sequence[TriMesh], axes: Floats, gap: float) -> Floats:
    """The direction in which closed meshes are thinnest, with their larger flat side down."""
    points = np.concatenate([mesh.vertices for mesh in meshes])
    directions = [_FRONT[axis] * axes[axis] for axis in (2, 1, 0)]
    for normal in [*flat_sides(meshes), thinnest_direction(points)]:
        if min(np.linalg.norm(np.cross(normal, known)) for known in directions) > _PARALLEL:
            directions.append(from_the_front(normal, axes))
    depths = [float(np.ptp(points @ direction)) for direction in directions]
    best = next(d for d, depth in zip(directions, depths, strict=True) if depth <= _AS_THIN * min(depths))
    most = _FLAT_SIDE * sum(float(mesh.areas.sum()) for mesh in meshes)
    for direction, depth in zip(directions, depths, strict=True):
        for up in (direction, -direction) if depth <= _NEARLY_THINNEST * min(depths) else ():
            bed = (points @ up).min() + gap
            # Bodies may overlap, so their areas cannot be added.
            if (area := max(_area_below(mesh, up, bed) for mesh in meshes)) > _CLEARLY_MORE * most:
                best, most = up, area
    return best


def stands(meshes: Sequence[TriMesh]) -> bool:
    """Whether they rest on a flat side with Z up, and are no plate on its edge."""
    whole = TriMesh.together(meshes)
    on_bed = _area_below(whole, np.eye(3)[2], whole.bounds[0, 2] + GAP * whole.size)
    sides = np.ptp(whole.bounds, axis=0)
    return bool(on_bed > _FLAT_SIDE * whole.areas.sum() and sides[2] <= _ON_EDGE * sides.min())


def upward_of_surface(mesh: TriMesh, axes: Floats) -> Floats:
    """The side from which an open surface is seen. Z comes first: terrain that slopes stays level."""
    facing = unit(mesh.normals.sum(axis=0))
    for axis in (2, 1, 0):
        if abs(facing @ axes[axis]) > 0.5 and is_one_sided(mesh, axes[axis]):
            return np.asarray(axes[axis] * (1 if axis == 2 else np.sign(facing @ axes[axis])))
    return facing


def bed_axes(up: Floats, axes: Floats, points: Floats) -> Floats:
    """Right-handed rows x, y and z with z up, as near to the given axes as can be."""
    facing = 2 - int(np.abs(axes @ up)[::-1].round(6).argmax())
    x_axis = unit(axes[0] - up * (axes[0] @ up) if facing == 2 else np.cross(axes[2], up))
    if np.abs(axes @ up).min() > _NORMAL_STEP:
        # No axis is left in the plane, so the tightest rectangle gives one.
        plane = np.array([x_axis, np.cross(up, x_axis)])
        corners = shapely.get_coordinates(shapely.oriented_envelope(shapely.linestrings(points @ plane.T)))
        x, y = corners[1] - corners[0]
        angle = (np.arctan2(y, x) + np.pi / 4) % (np.pi / 2) - np.pi / 4
        x_axis = np.array([np.cos(angle), np.sin(angle)]) @ plane
    return np.array([x_axis, np.cross(up, x_axis), up])


def lying_sentence(up: Floats, axes: Floats) -> str:
    """Which side lies on the bed.

    >>> lying_sentence(np.array([0, -1.0, 0]), np.eye(3))
    'It lies on its +Y side, with -Y up.'
    """
    along = axes @ up
    axis = int(np.abs(along).argmax())
    if abs(along[axis]) < 1 - _NORMAL_STEP**2:
        return "It lies on a tilted side, with ({:.3f}, {:.3f}, {:.3f}) up.".format(*along.round(3) + 0.0)
    under, over = ("-", "+") if along[axis] > 0 else ("+", "-")
    name = "XYZ"[axis]
    return f"It lies on its {under}{name} side, with {over}{name} up."


def flat_sides(meshes: Sequence[TriMesh]) -> list[Floats]:
    """The unit normals that most area shares."""
    normals, areas = np.concatenate([m.normals for m in meshes]), np.concatenate([m.areas for m in meshes])
    largest = np.argpartition(-areas, min(_LARGEST, len(areas) - 1))[:_LARGEST]
    largest = largest[areas[largest] > 0]
    normals, areas = normals[largest], areas[largest]
    _, side = np.unique(np.round(normals / areas[:, None] / _NORMAL_STEP) + 0.0, axis=0, return_inverse=True)
    side = side.reshape(-1)
    found = []
    for chosen in np.argsort(-np.bincount(side, areas))[:_FLAT_SIDES]:
        rough = unit(normals[side == chosen].sum(axis=0))
        alike = np.linalg.norm(np.cross(normals, rough), axis=1) <= _NORMAL_STEP * areas
        found.append(unit(np.sign(normals[alike] @ rough) @ normals[alike]))
    return found


def _area_below(mesh: TriMesh, up: Floats, height: float) -> float:
    low = mesh.vertices @ up <= height
    return float(np.abs(mesh.normals[low[mesh.triangles].all(axis=1)] @ up).sum()) if low.any() else 0.0
