"""Dowels, pins and magnets: their sizes, their holes, and where they go on a face."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import product

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from ..fabrication import Joints, LoosePart
from ..geometry.parts import Floats, polygons, rectangle, regular_polygon
from ..meshes.booleans import from_manifold, hull
from ..meshes.mesh import Mesh

# Two lines of a nozzle: the least material between a hole and the surface.
WALL_MM = 0.8

_FILAMENT_MM, _PIN_DEPTH_MM = 1.75, 5.0

# Where a dowel of the given size has no room these are tried, so that a job has few sizes to tell apart.
_SMALLER_DOWELS_MM = (5.0, 3.0)

# In dowel widths: how far one reaches into each piece, and the chamfer that leads it in.
_DOWEL_DEPTH, _CHAMFER = 1.5, 0.12

# Each hole is deeper than its half of the peg by this, so that the faces meet before the peg does.
_END_PLAY_MM = 0.25

_ROUND_CORNERS = 32

# A face gets a further peg while some place on it is this far from all of them.
_REACH_MM, _MOST_PEGS = 90.0, 8


@dataclass(frozen=True)
class Peg:
    """What lies in two matching holes: a "dowel", a "pin" or a pair of "magnet"s."""

    kind: str
    width: float
    reach: float
    """Into each piece."""
    play: float
    """By this its holes are wider."""

    @property
    def depth(self) -> float:
        """Of each hole."""
        return self.reach + _END_PLAY_MM

    @property
    def hole(self) -> Floats:
        """The corners of a hole about the origin. A square prints true at any angle, even for a round pin."""
        side = self.width + self.play
        if self.kind == "magnet":
            return regular_polygon(_ROUND_CORNERS, side / 2 / math.cos(math.pi / _ROUND_CORNERS))
        return rectangle(side, side)

    @property
    def wall(self) -> float:
        """The material round a hole. A dowel takes at most a third of a section's width."""
        return max(WALL_MM, self.width - self.play) if self.kind == "dowel" else WALL_MM

    @property
    def radius(self) -> float:
        """From a hole's middle to the surface, at the least."""
        return (self.width + self.play) / 2 + self.wall

    def loose(self, count: int) -> LoosePart:
        """What is needed for so many pairs of holes."""
        if self.kind == "magnet":
            return LoosePart(f"Magnet {self.width:g} x {self.reach:g} mm", 2 * count)
        if self.kind == "pin":
            return LoosePart(f"Pin of {self.width:g} mm filament, {2 * self.reach:g} mm long", count)
        # It lies on a side, so that its layers run along it.
        half = np.array([self.reach, self.width / 2, self.width / 2])
        boxes = half - _CHAMFER * self.width * (1 - np.eye(3))
        corners = np.array([signs * boxes for signs in product((-1, 1), repeat=3)]).reshape(-1, 3)
        body = from_manifold(hull(corners + half * (0, 0, 1)))
        mesh = Mesh(np.zeros(3), body.vertices.astype(np.float32).astype(float), body.triangles)
        outline = shapely.multipoints(mesh.vertices[:, :2]).convex_hull
        return LoosePart(f"Dowel {self.width:g} x {2 * self.reach:g} mm", count, outline, mesh)


def pegs_for(joints: Joints) -> list[Peg]:
    """The peg that was asked for, and then those that it gives way to. Any other joint becomes dowels.

    >>> [(peg.kind, peg.width) for peg in pegs_for(Joints("dowel", 4, 0.2))]
    [('dowel', 4), ('dowel', 3.0), ('pin', 1.75)]
    """
    size, play = joints.size, joints.clearance
    pin = Peg("pin", _FILAMENT_MM, _PIN_DEPTH_MM, play / 2)  # It touches its hole along four lines only.
    if joints.kind == "pin":
        return [pin]
    if joints.kind == "magnet":
        return [Peg("magnet", size, 2.0 if size == 8 else 3.0, play), pin]  # as they are commonly sold
    widths = [size] * (size > _FILAMENT_MM) + [width for width in _SMALLER_DOWELS_MM if width < size]
    return [*(Peg("dowel", width, _DOWEL_DEPTH * width, play) for width in widths), pin]


def sites(room: Polygon | MultiPolygon, peg: Peg) -> Floats:
    """The middles (n, 2) of holes within the room, far apart, and two or more if that can be."""
    core = room.buffer(-peg.radius, quad_segs=4)
    if core.is_empty:
        return np.empty((0, 2))
    # Holes move in from the edge by a part of the room that there is to spare.
    spare = shapely.maximum_inscribed_circle(core, 0.05 * math.sqrt(core.area)).length
    for inset in (0.5 * spare, 0.0):
        if len(found := _spread(core.buffer(-inset, quad_segs=2), room, peg)) > 1:
            break
    return found


def _spread(core: Polygon | MultiPolygon, room: Polygon | MultiPolygon, peg: Peg) -> Floats:
    """Points of the core's outline, each the farthest from those before it."""
    points = shapely.get_coordinates(shapely.segmentize(polygons(core), _REACH_MM / 20))
    # The corners of a square reach farther than its sides, and must have their wall too.
    holes = shapely.polygons(points[:, None] + peg.hole)
    shapely.prepare(walled := room.buffer(-0.9 * WALL_MM, quad_segs=4))
    if not len(points := points[shapely.contains(walled, holes)]):
        return points
    chosen, apart = list[Floats](), np.full(len(points), np.inf)
    far = np.linalg.norm(points - points.mean(axis=0), axis=1).argmax()
    least = 2 * np.hypot(*peg.hole[0]) + peg.wall
    while len(chosen) < _MOST_PEGS and apart[far] >= (least if len(chosen) < 2 else max(least, _REACH_MM)):
        chosen.append(points[far])
        apart = np.minimum(apart, np.linalg.norm(points - points[far], axis=1))
        far = apart.argmax()
    return np.array(chosen)
