"""Cuts parts of a shape again, keeping to all that its first partition keeps to."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from ...basics.errors import PartitionError
from ...bounds import AlignedBox, Bound, RotatedBox
from ...fabrication import Assembly, without_advice
from ...geometry.parts import as_complex, polygons
from ...geometry.repair import repair
from ...partitioning import partition_steps
from ...result import Partition
from ...search.feathers import Feathers
from ...search.sturdiness import Sturdiness, reported
from ..bed import Bed
from ..pacing import paused
from .maker import Maker

_GRAZE = 1e-5  # of the bed: a seam this little inside a zone only runs along its edge

Cutting = Generator[None, None, list[Polygon] | None]


class Cutter:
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

    def cut(self, region: Polygon, old: Sequence[Polygon], bound: Bound) -> Cutting:
        """Pieces of the region that fit `bound`. None if they keep to less than its `old` pieces do."""
        zones = list(self._zones[self._near_zones.query(region, "intersects")])
        drawn = list(self._maker.seams) if len(old) > 1 else []  # none runs through one piece
        width, found = self._first.min_width, None
        try:
            for step in partition_steps(
                region,
                bound,
                effort="draft",
                min_width=width,
                seed=self._seed,
                avoid=zones,
                seams=drawn,
                whole_holes=0,
            ):
                found = step.best
                yield
        except PartitionError:  # A smaller bound may ask for too many pieces. That only rules it out.
            return None
        assert found is not None, "a search ends with a result or an error"
        pieces = list(found.pieces)
        if abs(self._length_in(zones, pieces) - self._length_in(zones, old)) > self._graze:
            return None
        fragile = yield from self._fragile(pieces)
        return pieces if not fragile or len(fragile) <= len((yield from self._fragile(old))) else None

    def joints_hold(self, new: Sequence[Polygon], old: Sequence[Polygon]) -> Generator[None, None, bool]:
        """Whether joints hold some pieces together as well as the old ones of the same region."""
        if self._maker.joints is None:
            return True
        assembly = yield from self._assembled(new)
        return not assembly.warnings or self._maker.holds_as_well(assembly, (yield from self._assembled(old)))

    def is_as_sound(self, other: Partition) -> Generator[None, None, bool]:
        """Whether another partition of the shape has no more warnings, fragile pieces or feathers."""
        first = self._first
        if len(other.fragile) > len(first.fragile) or not set(other.warnings) <= set(first.warnings):
            return False
        finder = Feathers(self.shape, first.min_width)
        found = sum(map(len, (yield from finder.examine(other.pieces))))
        return not found or found <= sum(map(len, (yield from finder.examine(first.pieces))))

    def partition(self, pieces: Sequence[Polygon]) -> Generator[None, None, Partition]:
        """The partition of the whole shape into these pieces, reported against the real bed."""
        first, whole = without_advice(self._first), set(map(id, self.whole))
        stale = reported(replace(first, warnings=()), first.fragile).warnings
        warnings = tuple(warning for warning in first.warnings if warning not in stale)
        cut = [index for index, piece in enumerate(pieces) if id(piece) not in whole]
        fragile = [cut[index] for index in (yield from self._fragile([pieces[index] for index in cut]))]
        return reported(
            replace(first, pieces=tuple(pieces), warnings=warnings, fragile=(), factor=None), fragile
        )

    def _assembled(self, pieces: Sequence[Polygon]) -> Generator[None, None, Assembly]:
        return paused(self._maker.assemble(replace(self._first, pieces=tuple(pieces), fragile=())))

    def _fragile(self, pieces: Sequence[Polygon]) -> Generator[None, None, list[int]]:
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
