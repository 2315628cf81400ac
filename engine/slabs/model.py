"""A solid made ready for slicing: its bodies, its directions, and the user's guides."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from ..basics.errors import PartitionError
from ..basics.steps import Pauses
from ..dowels.faces import frame_of
from ..geometry.parts import Floats, polygons
from ..meshes.booleans import from_manifold, hull, to_manifold
from ..meshes.triangles import TriMesh
from ..solids import Solid
from ..solids.chunks import Chunk
from ..solids.lying import flat_sides
from .axes import mirror_of, mirroring, principal_axes, unlike
from .bodies import Fragment, fragments, part_steps
from .plan import Slicing
from .poses import BuildVolume

if TYPE_CHECKING:
    from manifold3d import Manifold

# A solid is simplified for planning until it has this many triangles, by each of these distances at most.
_ROUGH_TRIANGLES, _ROUGH_MM = 6_000, (0.2, 0.5, 1.0)

# Of the walls' thickness: simplifying by more would make them pass through themselves.
_ROUGH_WALL = 0.2

# Of the solid's size: bodies are mirror images if their middles are this near to that.
_MIRRORED = 0.005

# Zones are swollen by this, so that a flat one has a volume.
_ZONE_MM = 0.5

# Drawn seams are led on by this much past their ends, as are those that the search finds.
OVERSHOOT_MM = 4.0


@dataclass(frozen=True, eq=False)
class Subject:
    """What is sliced: the solid itself, or a simplified copy of it."""

    solid: Solid
    volume: BuildVolume
    """For a simplified copy it is smaller, by as much as the solid may stick out of that."""
    roots: tuple[Fragment, ...]
    """The bodies that the user's own slicings leave. No piece joins parts of two."""
    zones: tuple[Manifold, ...]
    idle: int
    """The number of the user's slicings that part nothing."""
    is_exact: bool
    """Whether its triangles are the solid's own."""

    @cached_property
    def sides(self) -> Floats:
        """The directions in which the solid may have a flat side, and those of its axes."""
        flat = np.reshape(flat_sides([self.solid.surface]), (-1, 3))
        return np.concatenate([[(0.0, 0.0, -1.0)], flat, -flat])

    @cached_property
    def axes(self) -> Floats:
        """The directions that a maker would slice along, as rows: the input's axes first."""
        given = self.solid.placement[:3, :3]
        return unlike(np.concatenate([given, np.eye(3), principal_axes(self.roots[0].surface)]))

    @cached_property
    def mirror(self) -> Floats | None:
        """A plane in which the solid is symmetric."""
        return mirror_of(self.solid.surface, self.axes)

    def twins(self, middles: Sequence[Floats]) -> list[int] | None:
        """For each point the index of its mirror image. None unless all have one."""
        if self.mirror is None:
            return None
        motion, points = mirroring(self.mirror), np.array(middles)
        apart = np.linalg.norm((points @ motion[:3, :3] + motion[:3, 3])[:, None] - points, axis=2)
        return (
            apart.argmin(axis=1).tolist() if apart.min(axis=1).max() <= _MIRRORED * self.solid.size else None
        )

    def are_twins(self, one: Fragment, other: Fragment) -> bool:
        """Whether two bodies are each other's mirror image."""
        return self.twins([one.middle, other.middle]) == [1, 0]

    def zone_parts(self, body: Fragment) -> list[TriMesh]:
        """What the body has of each zone that it enters."""
        parts = (body.chunk.whole ^ zone for zone in self.zones)
        return [from_manifold(part).tagged(0) for part in parts if part.num_tri()]

    def crossed(self, pieces: Iterable[Sequence[Fragment]]) -> int:
        """The number of zones in which two of these pieces, each given by its bodies, meet."""
        count, groups = 0, list(pieces)
        for zone in self.zones:
            shares = [
                [share for body in group if (share := body.chunk.whole ^ zone).num_tri()] for group in groups
            ]
            count += any(
                one.min_gap(other, 2 * _ZONE_MM) < _ZONE_MM / 10
                for place, mine in enumerate(shares)
                for theirs in shares[:place]
                for one, other in product(mine, theirs)
            )
        return count


def subject_steps(
    solid: Solid, volume: BuildVolume, drawn: Sequence[Slicing], zones: Sequence[Floats], *, rough: bool
) -> Pauses[Subject]:
    """The solid, or with `rough` a copy of few triangles and one material, parted by the drawn slicings."""
    chunk, error = None, 0.0
    if rough:
        plain = solid.surface.tagged(0)
        whole = to_manifold(plain)
        for distance in _ROUGH_MM:
            if whole.num_tri() > _ROUGH_TRIANGLES and distance <= _ROUGH_WALL * plain.thickness:
                yield
                whole, error = whole.simplify(distance), distance
        chunk, volume = Chunk(solid, whole, {}, known_surface=from_manifold(whole)), volume.shrunk(error)
    yield
    roots, idle = fragments(chunk or Chunk.of(solid), np.empty((0, 4))), 0
    roots = [body for body in roots if not (rough and body.chunk.is_crumb)] or roots
    for slicing in drawn:
        before, roots = roots, []
        for body in before:
            roots += yield from part_steps(body, slicing)
        idle += len(roots) == len(before)
    corners = _ZONE_MM * np.concatenate([np.eye(3), -np.eye(3)])
    hulls = [hull((points[:, None] + corners).reshape(-1, 3)) for points in zones]
    return Subject(solid, volume, tuple(roots), tuple(hulls), idle, not error)


def zone_points(solid: Solid, avoid: Iterable[ArrayLike | BaseGeometry]) -> tuple[Floats, ...]:
    """The zones as points. An area stands for all that lies over it."""
    zones = []
    for zone in avoid:
        if isinstance(zone, BaseGeometry):
            for corners in map(shapely.get_coordinates, polygons(zone)):
                heights = np.repeat([0, solid.height], len(corners))
                zones.append(np.column_stack([np.tile(corners, (2, 1)), heights]))
        else:
            zones.append(_points(zone, "A zone to keep whole"))
    return tuple(zones)


def drawn_slicings(
    solid: Solid, seams: Iterable[BaseGeometry], planes: Iterable[tuple[ArrayLike, ArrayLike]]
) -> tuple[Slicing, ...]:
    """A slicing for each plane, given by a point and a normal, and one for all lines."""
    whole = Slicing(np.eye(4), solid.surface.bounds)
    found = []
    for given in planes:
        point, normal = _points(given, "A plane to cut along")
        if not (length := np.linalg.norm(normal)):
            raise PartitionError("A plane to cut along has no direction. Give it a normal that is not zero.")
        found.append(
            replace(whole, frame=frame_of(np.append(normal, point @ normal) / length), levels=(0.0,))
        )
    if lines := led_on(shapely.union_all(list(seams))):
        found.append(replace(whole, seams=lines))
    return tuple(found)


def led_on(network: BaseGeometry) -> tuple[Floats, ...]:
    """The lines of a network as corners, with each end that meets no other line made longer."""
    merged = (
        shapely.line_merge(shapely.multilinestrings(shapely.get_parts(network))) if network.length else None
    )
    lines = [shapely.get_coordinates(line) for line in shapely.simplify(shapely.get_parts(merged), 1e-6)]
    ends = [tuple(line[end]) for line in lines for end in (0, -1)]
    for line, (end, before) in product(lines, ((0, 1), (-1, -2))):
        if ends.count(tuple(line[end])) == 1:
            step = line[end] - line[before]
            line[end] += step * OVERSHOOT_MM / np.hypot(*step)
    return tuple(lines)


def _points(given: object, name: str) -> Floats:
    try:
        points = np.array(given, dtype=float)
    except (TypeError, ValueError):  # It is not made of numbers, which the message below covers.
        points = np.empty(0)
    if points.ndim != 2 or points.shape[1] != 3 or not len(points) or not np.isfinite(points).all():
        raise PartitionError(f"{name} is not made of points in space. Give x, y and z for each.")
    return points
