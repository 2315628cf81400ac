"""How a piece stands in the build volume."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import Polygon

from ..basics.errors import PartitionError
from ..bounds import AlignedBox, Bound, RotatedBox
from ..dowels.faces import ON_PLANE_MM, distinct, frame_of
from ..geometry.parts import Floats
from ..machines import Machine
from ..meshes.triangles import TriMesh

# On less flat area than this, a piece does not stick to the bed without supports.
FOOT_MM2 = 60.0

# Of the build volume: what float32 may have added to an exact fit. The piece is pressed back by that.
SLACK = 1e-6

# Cosine of an angle: a face that looks down more squarely than 45 degrees needs support.
_OVERHANG = 0.71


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

    def poses(self, surface: TriMesh, downs: Floats) -> Iterator[Stance]:
        """The poses in which the piece fits, with one of these directions down. The best comes first."""
        if surface.size > self.diagonal:
            return
        downs, found = distinct(downs), []
        for down, depths in zip(downs, downs @ surface.vertices.T, strict=True):
            if np.ptp(depths) <= self.height * (1 + SLACK):
                found.append(_pose(surface, down, depths))
        for pose in sorted(found, key=lambda pose: pose.rank):
            if self.bound.fits(_seen_from_above(surface.vertices, pose.down), SLACK):
                yield pose


def _pose(surface: TriMesh, down: Floats, depths: Floats) -> Stance:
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
