"""The bed as nesting sees it: straight sides to stay behind, and areas to keep out of."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Set
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import TypeAlias

import numpy as np
import shapely
from shapely import Polygon, affinity
from shapely.geometry.base import BaseGeometry

from ..basics.errors import PartitionError
from ..basics.tolerances import FIT, WORKING_FIT
from ..bounds import Bound, ConvexBed, RotatedBox
from ..geometry.calipers import Hull
from ..geometry.parts import Flags, Floats, Geometries, as_complex, polygons, rectangle
from ..machines import Machine
from .layout import Spot

AnyBed: TypeAlias = Machine | Bound | Polygon


@dataclass(frozen=True, eq=False)
class Sides:
    """A convex region: the points that reach no farther than `offsets` in the directions `normals`."""

    normals: Floats
    """Angles, in radians."""
    offsets: Floats


def reach(hull: Hull, directions: Floats) -> Floats:
    """How far a hull reaches from the origin in each direction, given as an angle."""
    x, y = hull.origin
    return np.asarray(hull.support(directions) + x * np.cos(directions) + y * np.sin(directions))


class Bed:
    """A machine that has a bed, or an offcut on it. All coordinates are the machine's."""

    def __init__(self, given: AnyBed, slack: float = 0.0) -> None:
        """`slack` is the length by which the pieces' own rounding may have enlarged them."""
        self.machine = machine = _machine(given)
        if machine.bound is None or machine.usable is None:
            raise PartitionError(
                "Nesting needs a bed, and this size rule has none. "
                "Choose a machine, or a rectangular, round or convex bed, or turn nesting off."
            )
        self.bound: Bound = machine.bound
        self.outline: Polygon = machine.usable
        self.turns = machine.turns
        self.offcut: Polygon | None = None
        self.region: BaseGeometry = reduce(shapely.difference, machine.keep_out, self.outline)
        """Where pieces may lie."""
        self.area = (
            max(float(self.bound.largest_area), self.region.area)
            if machine.centred
            else self.bound.largest_area
        )
        self.slack = slack
        self.keep_out = [Hull(area) for area in machine.keep_out]
        hull = Hull(self.outline)
        self.sides = Sides(hull.normals, reach(hull, hull.normals))
        self.is_box = self.outline.area > (1 - WORKING_FIT) * self.outline.envelope.area
        """Whether the outline is an upright rectangle. It may still have areas to keep out of."""
        self.is_plain = self.is_box and not self.keep_out
        x0, y0, x1, y1 = self.outline.bounds
        self.long_axis = 0 if x1 - x0 > y1 - y0 else 1
        """Pieces gather at the low end of this axis, x or y."""
        self.rounding = WORKING_FIT * min(self.bound.cell) + slack
        """By this length pieces may overstep, so that exact fits work."""
        self.tolerance = FIT + slack / self.bound.span
        """What the exact check forgives, as a share of the bed's span."""

    @cached_property
    def free_box(self) -> Floats:
        """The lowest and highest corner of a large upright rectangle that is all usable, or of a point."""
        if self.is_plain:
            return np.reshape(self.outline.bounds, (2, 2))
        box = Polygon(rectangle(*self.bound.cell) * (1 - FIT))
        placed = affinity.translate(box, *self.machine.middle)
        if not self.machine.holds(placed):
            placed = replace(self.machine, rotate=False).place(box).apply(box).envelope
        return np.reshape(placed.bounds, (2, 2)) if self.machine.holds(placed) else np.zeros((2, 2))

    def with_offcut(self, offcut: Polygon) -> Bed | None:
        """The bed that is this offcut, less the margin and what is out of reach. None if nothing is left.

        Only a named machine's reach is known. A size alone may be that of the new sheets.
        """
        region = offcut.buffer(-self.machine.margin - self.machine.skirt, join_style="mitre")
        if self.machine.name:
            region &= self.region
        region = reduce(shapely.difference, self.machine.keep_out, region)
        region = shapely.multipolygons(polygons(region) or [Polygon()])
        if region.is_empty:
            return None
        x0, y0, x1, y1 = region.bounds
        around = Machine(
            RotatedBox(x1 - x0, y1 - y0), centre=((x0 + x1) / 2, (y0 + y1) / 2), rotate=self.turns
        )
        bed = Bed(around, self.slack)
        bed.offcut, bed.region, bed.area = offcut, region, region.area
        return bed

    def holds(self, shapes: Geometries) -> Flags:
        """Whether each lies on the offcut, or on the usable bed with its hull off the excluded areas."""
        if self.offcut is not None:
            return np.asarray(shapely.covers(self._lenient, shapes))
        held = np.asarray(shapely.covers(self._lenient, shapely.convex_hull(shapes)))
        if not self.is_box:  # The outline of a round bed lies a little inside it.
            held[~held] = [
                not one.is_empty and self.machine.holds(one, self.tolerance) for one in shapes[~held]
            ]
        return held

    @cached_property
    def _lenient(self) -> BaseGeometry:
        region = self.region.buffer(self.tolerance * self.bound.span, join_style="mitre")
        shapely.prepare(region)
        return region

    def needs_tower(self, filaments: Iterable[Set[Hashable]]) -> bool:
        """Whether pieces of these filaments need a prime tower when they share the bed."""
        return bool(self.machine.tower) and len(frozenset().union(*filaments)) > 1

    @cached_property
    def beside_tower(self) -> Bed:
        """The bed less the tower's usual place."""
        return Bed(self.machine.with_tower(), self.slack)

    def alone(self, piece: BaseGeometry) -> Spot | None:
        """The machine's own place for a piece that has a bed to itself. None if the piece does not fit."""
        placement = self.machine.place(piece)
        shift = -complex(as_complex(np.array(placement.centre)) * np.exp(1j * placement.angle))
        spot = Spot(1, float(placement.angle), (shift.real, shift.imag))
        return spot if self.machine.holds(spot.apply(shapely.convex_hull(piece)), self.tolerance) else None

    def is_roomy_for(self, piece: BaseGeometry) -> bool:
        """Whether the free box holds the piece as it lies."""
        (x0, y0, x1, y1), (low, high) = piece.bounds, self.free_box
        return bool(x1 - x0 <= high[0] - low[0] and y1 - y0 <= high[1] - low[1])

    def anywhere(self, piece: BaseGeometry) -> Spot | None:
        """Like `alone`, but quick for a small piece, which it leaves unturned."""
        if not self.is_roomy_for(piece):
            return self.alone(piece)
        box = np.reshape(piece.bounds, (2, 2))
        x, y = (self.free_box - box).mean(axis=0).tolist()
        return Spot(1, 0.0, (x, y))


def require_bed(bed: AnyBed) -> None:
    """Raise a `PartitionError` unless pieces can be nested on this."""
    Bed(bed)


def _machine(given: AnyBed | None) -> Machine:
    if isinstance(given, Polygon):
        rule = ConvexBed(given)
        x0, y0, x1, y1 = given.bounds
        return Machine(rule, centre=((x0 + x1) / 2, (y0 + y1) / 2))
    if given is not None and not isinstance(given, Machine | Bound):
        raise PartitionError(f"The bed is {given!r}. Pass a machine, a size rule or a convex polygon.")
    return Machine.of(given)
