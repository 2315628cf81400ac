"""What the rules for beds of any outline share."""

from __future__ import annotations

from abc import abstractmethod
from functools import cached_property

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..basics.errors import PartitionError
from ..basics.tolerances import BED_DENT, FIT
from ..geometry.alternatives import Alternatives
from ..geometry.calipers import Hull
from ..geometry.parts import Floats, Points
from .base import Bound, PaperRule, Placement

_ROUGH_ANGLES = np.radians(np.arange(0, 360, 5))


class PolygonBed(Bound):
    """A piece fits if one of some convex parts of the bed holds it. It is never mirrored."""

    polygon: Polygon
    rotate: bool

    @abstractmethod
    def bed(self) -> Polygon: ...

    @property
    @abstractmethod
    def parts(self) -> list[Polygon]:
        """The convex parts of `bed()`."""

    def fill(self, piece: BaseGeometry) -> float:
        return self._alternatives.tightest(Hull(piece), self.rotate)[0]

    def rough_fill(self, piece: BaseGeometry) -> float:
        return self._alternatives.roughly(Hull(piece), _ROUGH_ANGLES if self.rotate else np.zeros(1))

    def fits(self, piece: BaseGeometry, tolerance: float = FIT) -> bool:
        hull, limit = Hull(piece), 1 + tolerance
        if (np.ptp(hull.points, axis=0) <= np.multiply(self.cell, limit)).all():
            return True
        return self._alternatives.tightest(hull, self.rotate, limit)[0] <= limit

    @cached_property
    def span(self) -> float:
        return max(self._extent)

    @cached_property
    def reach(self) -> float:
        return Hull(self.bed()).diameter()

    @cached_property
    def largest_area(self) -> float:
        return float(self.bed().area)

    @property
    def turns_freely(self) -> bool:
        return self.rotate

    @property
    def paper(self) -> PaperRule:
        lines = sum(int(self.reach / side) + 1 for side in self.cell)
        return PaperRule("hull", self.cell, factor=None, crossings=2 * lines)

    def place(self, piece: BaseGeometry) -> Placement:
        hull = Hull(piece)
        angle = self._alternatives.tightest(hull, self.rotate)[1]
        x, y = self._alternatives.origin(hull, angle).tolist()
        return Placement(-angle, (x, y))

    def overhang(self, hull: Hull, turns: Floats, places: Points) -> Floats:
        return self._alternatives.overhang(hull, turns, places)

    @cached_property
    def _extent(self) -> tuple[float, float]:
        left, front, right, back = self.bed().bounds
        return right - left, back - front

    @cached_property
    def _alternatives(self) -> Alternatives:
        return Alternatives(self.parts)

    def _largest(self, shapes: list[Floats]) -> Floats:
        """Of some shapes, each scaled to fit unturned, the one with the most area."""
        fitted = [shape / self._alternatives.tightest(Hull(Polygon(shape)), False)[0] for shape in shapes]
        return max(fitted, key=lambda shape: Polygon(shape).area)

    def _inset(self, margin: float) -> Polygon:
        """`polygon` less the margin."""
        inset = self.polygon.convex_hull.buffer(-margin, join_style="mitre")
        self._room_for(margin, np.inf if inset.area else 0)
        return inset.convex_hull

    def _require_convex(self) -> None:
        bed = self.polygon
        if not is_area(bed):
            raise PartitionError("The bed's outline is not one polygon with an area. Use one closed outline.")
        if not bed.is_valid or bed.interiors or bed.convex_hull.area - bed.area > BED_DENT * bed.area:
            raise PartitionError("The bed's outline is not convex. Use an outline without dents or holes.")


def is_area(value: object) -> bool:
    """Whether the value is one polygon with finite corners and an area."""
    return isinstance(value, Polygon) and np.isfinite(shapely.get_coordinates(value)).all() and value.area > 0
