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

_DIRECTIONS = regular_polygon(16, 1)[:8]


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

    @classmethod
    def of(cls, machine: Machine) -> BuildVolume:
        """That of a printer. One of unknown height is taken to be as tall as its bed is long."""
        if machine.rule is None or machine.outline is None:
            raise PartitionError("Cutting in height needs a bed. Choose a printer, or a box or a disk.")
        rule = RotatedBox(*machine.rule.cell) if isinstance(machine.rule, AlignedBox) else machine.rule
        rule = rule if rule.turns_freely else replace(rule, rotate=True)  # type: ignore[call-arg]
        bound = replace(machine, rule=rule, rotate=True).bound
        assert bound is not None
        return cls(bound, machine.max_height or rule.span)

    @property
    def diagonal(self) -> float:
        """No two points of a piece are farther apart."""
        return math.hypot(self.bound.reach, self.height)

    @property
    def capacity(self) -> float:
        """No piece has more volume."""
        return self.bound.largest_area * self.height

    def shrunk(self, margin: float) -> BuildVolume:
        """The volume for pieces that leave `margin` free all round."""
        return BuildVolume(self.bound.shrunk(margin), self.height - 2 * margin) if margin else self

    def holds(self, points: Floats, down: Floats) -> bool:
        """Whether the hull of some points fits with that direction down."""
        if np.ptp(points @ down) > self.height * (1 + SLACK):
            return False
        flat = points @ _bed_axes(down)
        widths = np.ptp(_DIRECTIONS @ flat.T, axis=1)  # These refuse most at a tenth of the cost.
        if widths.max() > self.bound.reach * (1 + SLACK) or widths.min() > 1.1 * self.bound.span:
            return False
        return self.bound.fits(shapely.linestrings(flat).convex_hull, SLACK)

    def pose(self, surface: TriMesh, downs: Floats) -> Stance | None:
        """The best in which the piece fits with one of these directions down, if there is any."""
        if surface.size > self.diagonal:
            return None
        fitting = [down for down in distinct(downs) if self.holds(surface.vertices, down)]
        return min((_pose(surface, down) for down in fitting), key=lambda pose: pose.rank, default=None)


def _pose(surface: TriMesh, down: Floats) -> Stance:
    depths = surface.vertices @ down
    lowest = depths >= depths.max() - ON_PLANE_MM
    on_bed = lowest[surface.triangles].all(axis=1)
    seen = surface.normals @ down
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
