"""Cuts parts of a shape again, keeping to all that its first partition keeps to."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon
from shapely.errors import GEOSException
from shapely.geometry.base import BaseGeometry

from ...basics.errors import PartitionError
from ...basics.steps import Pauses, paused
from ...bounds import AlignedBox, Bound, RotatedBox
from ...fabrication import Assembly
from ...geometry.parts import as_complex, polygons
from ...geometry.repair import repair
from ...partitioning import partition_steps
from ...quality import Fault, FaultKind
from ...quality.sturdiness import Sturdiness
from ...result import Partition
from ..bed import Bed
from .maker import Maker

_GRAZE = 1e-5  # of the bed: a seam this little inside a zone only runs along its edge

Cutting = Pauses[list[Polygon] | None]


class Recutter:
    """Zones, whole holes, drawn seams and sturdiness hold for every cut that it returns."""

    def __init__(self, shape: BaseGeometry, first: Partition, bed: Bed, maker: Maker, seed: int) -> None:
        """`first` is the shape's partition into the fewest pieces."""
        self._first, self._bed, self._maker, self._seed = first, bed, maker, seed
        islands = shapely.get_parts(repair(shape).shape)
        owners = shapely.STRtree(islands).nearest(shapely.point_on_surface(first.pieces))
        counts = np.bincount(owners, minlength=len(islands))
        self.whole = [piece for piece, owner in zip(first.pieces, owners, strict=True) if counts[owner] == 1]
        """The islands that fit the bed as they are. They are never cut."""
        self.islands: list[tuple[Polygon, list[Polygon]]] = [
            (islands[island], [first.pieces[index] for index in np.flatnonzero(owners == island)])
            for island in np.flatnonzero(counts > 1)
        ]
        """The others, each with its pieces in the first partition."""
        self.shape = MultiPolygon([island for island, _ in self.islands])
        self._judge = Sturdiness(self.shape, first.min_width)
        self._zones = np.array(polygons(first.zones) if first.zones else [], dtype=object)
        self._near_zones, self._graze = shapely.STRtree(self._zones), _GRAZE * bed.bound.span

    def box(self, width: float, height: float) -> Bound | None:
        """The rule for pieces within a box, which turn as the bed's do. None if a side is too short."""
        if min(width, height) <= max(2 * self._first.min_width, self._graze):
            return None
        return (RotatedBox if self._bed.turns else AlignedBox)(width, height)

    def box_within(self, piece: Polygon, shares: tuple[float, float]) -> Bound | None:
        """`box`, for these shares of the longer and the shorter side of the rectangle round a piece."""
        envelope = shapely.oriented_envelope(piece) if self._bed.turns else piece.envelope
        sides = np.abs(np.diff(as_complex(shapely.get_coordinates(envelope)[:3])))  # an upright one: x, y
        return self.box(*by_length(sides, shares))

    def cut(self, region: Polygon, old: Sequence[Polygon], bound: Bound, enough: int = 0) -> Cutting:
        """Pieces of the region that fit `bound`. None if they keep to less than its `old` pieces do.

        The search ends at the first faultless cut into no more than `enough` pieces.
        """
        try:
            return (yield from self._cut(region, old, bound, enough))
        except (PartitionError, GEOSException):
            # The bound asks for too many pieces, or GEOS cannot build them. That only rules this cut out.
            return None

    def _cut(self, region: Polygon, old: Sequence[Polygon], bound: Bound, enough: int) -> Cutting:
        zones = list(self._zones[self._near_zones.query(region, "intersects")])
        drawn = list(self._maker.seams) if len(old) > 1 else []  # none runs through one piece
        width, seed, found = self._first.min_width, self._seed, None
        for step in partition_steps(
            region, bound, effort="draft", min_width=width, seed=seed, avoid=zones, seams=drawn, whole_holes=0
        ):
            if (found := step.best) and len(found.pieces) <= enough and not found.faults:
                break
            yield
        assert found is not None, "a search ends with a result or an error"
        pieces = list(found.pieces)
        if abs(self._length_in(zones, pieces) - self._length_in(zones, old)) > self._graze:
            return None
        fragile = yield from self._fragile(pieces)
        return pieces if not fragile or len(fragile) <= len((yield from self._fragile(old))) else None

    def joints_hold(self, new: Sequence[Polygon], old: Sequence[Polygon]) -> Pauses[bool]:
        """Whether joints hold some pieces together as well as the old ones of the same region."""
        if self._maker.joints is None:
            return True
        assembly = yield from self._assembled(new)
        return not assembly.faults or self._maker.holds_as_well(assembly, (yield from self._assembled(old)))

    def partition(self, pieces: Sequence[Polygon]) -> Pauses[Partition]:
        """The partition of the whole shape into these pieces, reported against the real bed."""
        whole = set(self.whole)
        cut = [index for index, piece in enumerate(pieces) if piece not in whole]
        fragile = [cut[index] for index in (yield from self._fragile([pieces[index] for index in cut]))]
        stale = (FaultKind.FRAGILE, FaultKind.COSTLY_SETTING)
        faults = [fault for fault in self._first.faults if fault.kind not in stale]
        fault = Fault(FaultKind.FRAGILE, len(fragile), pieces=tuple(fragile))
        return self._of(pieces).with_faults([*faults, fault])

    def _of(self, pieces: Sequence[Polygon]) -> Partition:
        """The first partition with other pieces, less all that was only known of its own."""
        unknown: dict[str, Any] = {"fragile": (), "factor": None, "tidy": False, "tidy_cut": None}
        return replace(self._first, pieces=tuple(pieces), symmetry=(), **unknown)

    def _assembled(self, pieces: Sequence[Polygon]) -> Pauses[Assembly]:
        return paused(self._maker.assemble(self._of(pieces)))

    def _fragile(self, pieces: Sequence[Polygon]) -> Pauses[list[int]]:
        fragile = []
        for index, piece in enumerate(pieces):
            fragile += [index] * len(self._judge.fragile([piece]))
            yield
        return fragile

    def _length_in(self, zones: list[Polygon], pieces: Sequence[Polygon]) -> float:
        """The length of the pieces' edges that lies inside the zones."""
        inner, edges = shapely.buffer(np.array(zones, dtype=object), -self._graze), shapely.boundary(pieces)
        zone, piece = shapely.STRtree(edges).query(inner, "intersects")
        return float(shapely.length(shapely.intersection(inner[zone], edges[piece])).sum())


def by_length(sides: Sequence[float], shares: tuple[float, float]) -> tuple[float, float]:
    """Two sides, the longer times the first share and the shorter times the second."""
    first, second = shares if sides[0] >= sides[1] else shares[::-1]
    return float(sides[0] * first), float(sides[1] * second)
