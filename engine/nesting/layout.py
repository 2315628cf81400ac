"""What nesting returns: where each piece lies, and on which bed."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely import Polygon
from shapely.errors import GEOSException
from shapely.geometry.base import BaseGeometry

from ..basics.errors import PartitionError
from ..basics.wording import listed
from ..geometry.parts import Floats, Geometries, as_complex, as_pairs, turned


class Spot(NamedTuple):
    """A piece's place: it turns about the origin, then moves by `shift`, into the machine's coordinates.

    >>> Spot(1, 0.0, (5.0, 0.0)).apply(shapely.box(0, 0, 2, 1)).bounds
    (5.0, 0.0, 7.0, 1.0)
    """

    bed: int
    """From 1."""
    angle: float
    """Radians, counterclockwise."""
    shift: tuple[float, float]

    def apply(self, geometry: BaseGeometry) -> BaseGeometry:
        """The geometry in the machine's coordinates."""
        return shapely.transform(geometry, lambda points: turned(points, self.angle) + self.shift)

    @property
    def matrix(self) -> Floats:
        """The same motion as a 4 x 4 matrix, which leaves z as it is."""
        cos, sin, (x, y) = np.cos(self.angle), np.sin(self.angle), self.shift
        return np.array([[cos, -sin, 0, x], [sin, cos, 0, y], [0, 0, 1, 0], [0, 0, 0, 1]], dtype=float)

    def then(self, angle: float, shift: complex) -> Spot:
        """This spot after a further turn about the machine's origin, and a further move."""
        moved = complex(complex(*self.shift) * np.exp(1j * angle) + shift)
        return Spot(self.bed, self.angle + angle, (moved.real, moved.imag))


class FilledBed(NamedTuple):
    """One bed of a layout, before the beds are numbered."""

    spots: dict[int, Spot]
    """By the index of each piece on it."""
    offcut: Polygon | None = None


@dataclass(frozen=True)
class Layout:
    """Pieces on beds."""

    spots: tuple[Spot, ...]
    """One for each piece, in the order in which the pieces were given."""
    spacing: float
    """No two pieces on a bed are closer."""
    used: float
    """The share of the beds' usable area that the pieces cover."""
    lower_bound: int
    """The pieces' area alone needs this many beds."""
    off_centre: tuple[int, ...] = ()
    """The beds whose pieces no longer fit once a slicer centres them by their bounding box."""
    towers: tuple[Polygon | None, ...] = ()
    """For each bed, the square that is kept free for its prime tower, or None. Empty if no bed has one."""
    crowded: tuple[int, ...] = ()
    """The beds that change filament and have no room for a prime tower."""
    stock: tuple[Polygon | None, ...] = ()
    """For each bed, the offcut that it is, in the machine's coordinates, or None. Empty if no bed is one."""
    boxes: tuple[tuple[float, ...], ...] = field(default=(), compare=False)
    """The bounds of each piece as it was given, by which a later nesting knows it again."""

    @cached_property
    def beds(self) -> int:
        """How many beds there are."""
        return max((spot.bed for spot in self.spots), default=0)

    def on(self, bed: int) -> list[int]:
        """The indices of the pieces on one bed."""
        return [index for index, spot in enumerate(self.spots) if spot.bed == bed]

    def tower_on(self, bed: int) -> Polygon | None:
        """The square that is kept free for the prime tower on one bed, if it needs one and has room."""
        return self.towers[bed - 1] if bed <= len(self.towers) else None

    def stock_on(self, bed: int) -> Polygon | None:
        """The offcut that one bed is. None for the machine's own bed, or a new sheet."""
        return self.stock[bed - 1] if bed <= len(self.stock) else None

    @property
    def summary(self) -> str:
        """The count of beds, how full they are, and how few the area needs."""
        beds = f"{self.beds} bed{'s' * (self.beds != 1)}, {100 * self.used:.0f} % used"
        if self.lower_bound >= self.beds:
            return f"{beds} (optimal)"
        return (
            f"{beds} (at least {self.lower_bound} {'is' if self.lower_bound == 1 else 'are'} needed by area)"
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        """Sentences for a user who opens the beds in a slicer."""
        off_centre = (
            f"A slicer centres each file, and the pieces of {_named(self.off_centre)} do not fit when "
            "centred. Select them all in the slicer and move them together until they do."
        )
        crowded = (
            f"There is no room for the prime tower on {_named(self.crowded)}. "
            "Cut the design again for this machine, or turn the tower off."
        )
        return (off_centre,) * bool(self.off_centre) + (crowded,) * bool(self.crowded)

    def to_data(self) -> dict[str, Any]:
        """The layout as lists and numbers that JSON can hold."""
        spots = [[spot.bed, spot.angle, *spot.shift] for spot in self.spots]
        figures = {"spacing": self.spacing, "used": self.used, "lower_bound": self.lower_bound}
        beds = {"off_centre": list(self.off_centre), "crowded": list(self.crowded)}
        areas = {
            "towers": [area and area.wkb_hex for area in self.towers],
            "stock": [area and area.wkb_hex for area in self.stock],
        }
        return {"spots": spots, **figures, **beds, **areas, "boxes": [list(box) for box in self.boxes]}

    @classmethod
    def from_data(cls, data: Mapping[str, Any]) -> Layout:
        """The layout that `to_data` wrote. `check_layout` tells whether it still holds."""
        try:
            spots = tuple(Spot(int(bed), float(a), (float(x), float(y))) for bed, a, x, y in data["spots"])
            figures = float(data["spacing"]), float(data["used"]), int(data["lower_bound"])
            return cls(
                spots,
                *figures,
                off_centre=tuple(map(int, data["off_centre"])),
                towers=tuple(map(_area, data.get("towers", ()))),
                crowded=tuple(map(int, data.get("crowded", ()))),
                stock=tuple(map(_area, data.get("stock", ()))),
                boxes=tuple((float(a), float(b), float(c), float(d)) for a, b, c, d in data.get("boxes", ())),
            )
        except (KeyError, TypeError, ValueError, OverflowError, GEOSException) as error:
            raise PartitionError("The stored layout is damaged. Nest the pieces again.") from error


@dataclass(frozen=True)
class Nesting:
    """One step of nesting."""

    fraction: float
    """The share of the work that is done, from 0 to 1."""
    best: Layout | None
    """The best checked layout so far."""


def laid(pieces: Sequence[BaseGeometry] | Geometries, spots: Sequence[Spot]) -> Geometries:
    """Each piece at its spot."""
    counts = shapely.get_num_coordinates(pieces)
    turns = np.exp(1j * np.array([spot.angle for spot in spots])).repeat(counts)
    shifts = np.array([complex(*spot.shift) for spot in spots]).repeat(counts)
    return np.asarray(shapely.transform(pieces, lambda points: as_pairs(as_complex(points) * turns + shifts)))


def by_bed(spots: Sequence[Spot]) -> dict[int, list[int]]:
    """The indices of the spots on each bed, by rising bed."""
    beds: dict[int, list[int]] = {}
    for index, spot in enumerate(spots):
        beds.setdefault(spot.bed, []).append(index)
    return dict(sorted(beds.items()))


def _named(beds: Sequence[int]) -> str:
    return f"bed{'s' * (len(beds) > 1)} {listed([str(bed) for bed in beds])}"


def _area(stored: str | None) -> Polygon | None:
    return None if stored is None else Polygon(shapely.from_wkb(stored))
