"""How a piece stands in the build volume."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import Polygon

from ..basics.errors import PartitionError
from ..bounds import AlignedBox, Bound, RotatedBox
from ..dowels.faces import ON_PLANE_MM, distinct, frame_of
from ..geometry.parts import Floats, regular_polygon
from ..machines import Machine
from ..meshes.triangles import TriMesh

# On less flat area than this, a piece does not stick to the bed without supports.
FOOT_MM2 = 60.0

# Of the build volume: what float32 may have added to an exact fit. The piece is pressed back by that.
SLACK = 1e-6

# Cosine of an angle: a face that looks down more squarely than 45 degrees needs support.
_OVERHANG = 0.71

# A piece is first measured roughly: by its tips in these directions, at these turns on the bed.
_TIPS, _TURNS = np.random.default_rng(0).normal(size=(30, 3)), regular_polygon(128, 1)[:64]

# Of a piece's length: what a turn between two of those can take off its width.
_BETWEEN_TURNS = math.pi / 128


@dataclass(frozen=True, eq=False)
class Stance:
    """A piece with one side on the bed."""

    down: Floats
    """The direction, in the solid, that points at the bed."""
    foot: float
    """The flat area on the bed."""
    support: float
    """The area that needs support. All of it counts if the piece would tip over."""

    @property
    def stands(self) -> bool:
        return self.foot >= FOOT_MM2

    @property
    def rank(self) -> tuple[bool, float]:
        """The better pose sorts first."""
        return not self.stands, self.support - self.foot / 4


@dataclass(frozen=True)
class BuildVolume:
    """What every piece must fit. Its bound turns freely, since a piece's pose may include any turn."""

    bound: Bound
    height: float
    bed: tuple[float, float]
    """The sides of a rectangle round the bed."""

    @classmethod
    def of(cls, machine: Machine) -> BuildVolume:
        """That of a printer. One of unknown height is taken to be as tall as its bed is long."""
        if machine.rule is None or machine.outline is None:
            raise PartitionError("Cutting in height needs a bed. Choose a printer, or a box or a disk.")
        rule = RotatedBox(*machine.rule.cell) if isinstance(machine.rule, AlignedBox) else machine.rule
        rule = rule if rule.turns_freely else replace(rule, rotate=True)  # type: ignore[call-arg]
        bound = replace(machine, rule=rule, rotate=True).bound
        assert bound is not None
        left, front, right, back = machine.outline.bounds
        return cls(bound, machine.max_height or rule.span, (right - left, back - front))

    @property
    def diagonal(self) -> float:
        """No two points of a piece are farther apart."""
        return math.hypot(self.bound.reach, self.height)

    @property
    def capacity(self) -> float:
        """No piece has more volume."""
        return self.bound.largest_area * self.height

    def cell(self, thickness: float) -> tuple[float, float] | None:
        """The largest rectangle that a piece of a slab so thick may fill, on whichever side it stands."""
        sides = sorted((*self.bound.cell, self.height), reverse=True)
        if not (enough := [side for side in sides if thickness <= side * (1 + SLACK)]):
            return None
        sides.remove(enough[-1])
        return sides[0], sides[1]

    def shrunk(self, margin: float) -> BuildVolume:
        """The volume for pieces that leave `margin` free all round."""
        bound = self.bound.shrunk(margin) if margin else self.bound
        return replace(self, bound=bound, height=self.height - 2 * margin)

    def pose(self, surface: TriMesh, downs: Floats) -> Stance | None:
        """The best in which the piece fits with one of these directions down, if there is any."""
        if surface.size > self.diagonal:
            return None
        points, downs = surface.vertices, distinct(downs)
        along = _TIPS @ points.T
        tips = points[np.concatenate([along.argmin(axis=1), along.argmax(axis=1)])]
        low = downs[np.ptp(downs @ points.T, axis=1) <= self.height * (1 + SLACK)]
        poses = sorted(
            (_pose(surface, down) for down in low if self._may_hold(tips, down)), key=lambda one: one.rank
        )
        return next(
            (one for one in poses if self.bound.fits(_seen_from_above(points, one.down), SLACK)), None
        )

    def _may_hold(self, points: Floats, down: Floats) -> bool:
        """False if the points plainly overhang the bed, however they are turned."""
        widths = np.ptp(points @ _bed_axes(down) @ _TURNS.T, axis=0)
        if (length := widths.max()) > self.bound.reach * (1 + SLACK):
            return False
        widths -= _BETWEEN_TURNS * length
        return bool(((widths <= self.bed[0]) & (np.roll(widths, len(widths) // 2) <= self.bed[1])).any())


def _pose(surface: TriMesh, down: Floats) -> Stance:
    depths = surface.vertices @ down
    lowest = depths >= depths.max() - ON_PLANE_MM
    first, second, third = lowest[surface.triangles.T]
    on_bed, seen = first & second & third, surface.normals @ down
    foot, support = np.abs(seen[on_bed]).sum(), seen[~on_bed & (seen > _OVERHANG * surface.areas)].sum()
    if foot >= FOOT_MM2:
        ground = _seen_from_above(surface.vertices[lowest], down)
        if not shapely.intersects_xy(ground, *(surface.bounds.mean(axis=0) @ _bed_axes(down))):
            support += np.abs(seen).sum() / 2
    return Stance(down, float(foot), float(support))


def _bed_axes(down: Floats) -> Floats:
    return frame_of(np.append(-down, 0))[:3, :2]


def _seen_from_above(points: Floats, down: Floats) -> Polygon:
    return shapely.linestrings(points @ _bed_axes(down)).convex_hull
