"""The geometry of one entity, as chains of cubic curves in space, with shape (n, 4, 3)."""

from __future__ import annotations

from math import atan, radians, tau
from typing import Any

import numpy as np
from ezdxf import path as paths
from ezdxf.path import Command

from ....geometry.parts import Floats
from ..drawings.curves import arc, straight

LINES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "LWPOLYLINE", "POLYLINE", "SPLINE", "HELIX")
FILLS = ("HATCH", "MPOLYGON", "SOLID", "TRACE")

# A bulge below this is a straight side. The centre of its arc would be too far away for floats.
_FLAT_BULGE = 1e-7
# Radians: an ellipse whose ends are this near each other is whole. Files round 2 pi to six digits.
_WHOLE_TURN = 1e-5
# The flag of a polyline's vertex that only steers a spline.
_CONTROL_VERTEX = 16
# Curves that stand for each span of a spline that cubics cannot match exactly.
_SPLINE_LEVEL = 8
# Each round halves the error in the tangents of a closed spline.
_TANGENT_ROUNDS = 40


def chains_of(entity: Any) -> list[Floats]:
    """For an entity of a kind in LINES or FILLS, in the coordinates of its block."""
    kind, given = entity.dxftype(), entity.dxf
    if kind == "LINE":
        return [straight(np.array([given.start.xyz]), np.array([given.end.xyz]))]
    if kind in ("ARC", "CIRCLE"):
        return _circular(entity)
    if kind == "ELLIPSE":
        sweep = (given.end_param - given.start_param) % tau
        axes = np.array([given.center.xyz, given.major_axis.xyz, entity.minor_axis.xyz])
        return [_arc(axes, given.start_param, sweep if _WHOLE_TURN < sweep < tau - _WHOLE_TURN else tau)]
    if kind == "LWPOLYLINE":
        corners = np.array([(x, y, given.elevation, bulge) for x, y, bulge in entity.get_points("xyb")])
        return [chain @ _axes(entity) for chain in _polyline(corners, entity.closed)]
    if kind == "POLYLINE":
        vertices = [vertex.dxf for vertex in entity.vertices if not vertex.dxf.flags & _CONTROL_VERTEX]
        corners = np.array([(*vertex.location.xyz, vertex.bulge) for vertex in vertices])
        axes = _axes(entity) if entity.is_2d_polyline else np.eye(3)
        return [chain @ axes for chain in _polyline(corners, entity.is_closed)]
    if kind in ("HATCH", "MPOLYGON"):
        return [chain for path in paths.from_hatch(entity) for chain in chains_along(path)]
    if kind == "SPLINE":
        return _spline(entity)
    return chains_along(paths.make_path(entity))


def chains_along(path: Any) -> list[Floats]:
    """For one of ezdxf's paths."""
    chains: list[list[Any]] = [[]]
    start = path.start
    for command in path.commands():
        end = command.end
        if command.type == Command.MOVE_TO:
            chains.append([])
        elif command.type == Command.CURVE4_TO:
            chains[-1].append((start, command.ctrl1, command.ctrl2, end))
        else:
            control = command.ctrl if command.type == Command.CURVE3_TO else start.lerp(end)
            chains[-1].append((start, start.lerp(control, 2 / 3), end.lerp(control, 2 / 3), end))
        start = end
    return [np.array([[point.xyz for point in curve] for curve in chain]) for chain in chains if chain]


def _spline(entity: Any) -> list[Floats]:
    """Each cubic passes through four points of one span, so a corner between two spans stays sharp.

    That is exact up to the third degree. A rational spline, as CAD writes a circle, takes several a span.
    """
    if entity.closed and len(entity.fit_points) > 2 and not len(entity.control_points):
        return _loop_through(np.array(list(entity.fit_points), dtype=float))
    spline = entity.construction_tool()
    is_exact = spline.degree <= 3 and len(set(spline.weights())) <= 1
    knots = np.unique(spline.knots()[spline.degree : spline.count + 1])
    steps = np.linspace(
        knots[:-1], knots[1:], 3 * (1 if is_exact else _SPLINE_LEVEL), endpoint=False
    ).T.ravel()
    points = np.array([point.xyz for point in spline.points([*steps.tolist(), float(knots[-1])])])
    a, b, c, d = points[:-1:3], points[1::3], points[2::3], points[3::3]
    handles = (-5 * a + 18 * b - 9 * c + 2 * d) / 6, (2 * a - 9 * b + 18 * c - 5 * d) / 6
    return [np.stack([a, *handles, d], axis=1)]


def _loop_through(points: Floats) -> list[Floats]:
    """The closed cubic spline through the points, by chord length, which is smooth where it closes too."""
    points = points[(points != np.roll(points, -1, axis=0)).any(axis=1)]
    if len(points) < 3:
        return []
    ends = np.roll(points, -1, axis=0)
    after = np.linalg.norm(ends - points, axis=1, keepdims=True)
    before, headings = np.roll(after, 1, axis=0), (ends - points) / after
    wanted = 3 * (after * np.roll(headings, 1, axis=0) + before * headings)
    tangents = np.zeros_like(points)
    for _ in range(_TANGENT_ROUNDS):
        beside = after * np.roll(tangents, 1, axis=0) + before * np.roll(tangents, -1, axis=0)
        tangents = (wanted - beside) / (2 * (before + after))
    handles = points + tangents * after / 3, ends - np.roll(tangents, -1, axis=0) * after / 3
    return [np.stack([points, *handles, ends], axis=1)]


def _circular(entity: Any) -> list[Floats]:
    given, start, sweep = entity.dxf, 0.0, tau
    if entity.dxftype() == "ARC":
        if given.start_angle == given.end_angle:
            return []
        start, sweep = radians(given.start_angle), radians((given.end_angle - given.start_angle) % 360) or tau
    axes = np.array([given.center.xyz, (abs(given.radius), 0, 0), (0, abs(given.radius), 0)])
    return [_arc(axes @ _axes(entity), start, sweep)]


def _arc(axes: Floats, start: float, sweep: float) -> Floats:
    """`axes` holds the centre and the two half axes. A whole turn ends exactly where it starts."""
    chain = arc(axes[0], axes[1], axes[2], start, sweep)
    chain[-1, 3] = chain[0, 0] if sweep == tau else chain[-1, 3]
    return chain


def _polyline(corners: Floats, is_closed: bool) -> list[Floats]:
    """Rows of x, y, z and bulge: the tangent of a quarter of the angle that the next side turns through."""
    if len(corners) < 2:
        return []
    corners = np.concatenate([corners, corners[:1]]) if is_closed else corners
    sides, bulges = straight(corners[:-1, :3], corners[1:, :3]), corners[:-1, 3]
    parts, done = [], 0
    for index in np.flatnonzero(np.abs(bulges) > _FLAT_BULGE).tolist():
        start, end, bulge = sides[index, 0], sides[index, 3], float(bulges[index])
        centre = (start + end) / 2 + _left_of(end - start) * (1 / bulge - bulge) / 4
        bend = arc(centre, start - centre, _left_of(start - centre), 0.0, 4 * atan(bulge))
        bend[0, 0], bend[-1, 3] = start, end
        parts += [sides[done:index], bend]
        done = index + 1
    return [np.concatenate([*parts, sides[done:]])]


def _left_of(vector: Floats) -> Floats:
    return np.array([-vector[1], vector[0], 0.0])


def _axes(entity: Any) -> Floats:
    """The rows are the axes of the entity's own plane. A mirrored one lies face down."""
    system = entity.ocs()
    return np.array([system.ux.xyz, system.uy.xyz, system.uz.xyz])
