"""What every size rule tells the rest of the engine."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import astuple, dataclass
from math import isfinite
from numbers import Real
from typing import Literal, Self

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..basics.errors import PartitionError
from ..basics.steps import Pauses
from ..basics.tolerances import FIT
from ..geometry.calipers import Hull
from ..geometry.parts import Flags, Floats, Points, as_complex, rectangle, turned


@dataclass(frozen=True)
class Placement:
    """Lays a piece on the bed: `centre` moves to the origin, then the piece turns by `angle`."""

    angle: float
    """Radians, counterclockwise."""
    centre: tuple[float, float]

    def apply(self, geometry: BaseGeometry) -> BaseGeometry:
        """The geometry in the bed's coordinates."""
        return shapely.transform(geometry, lambda points: turned(points - self.centre, self.angle))


@dataclass(frozen=True)
class PaperRule:
    """The choices that Abrahamsen and Rasmussen make for a rule, in the bound's own units."""

    closing: Literal["hull", "path"]
    """A boundary piece is blown up to its interval's hull, or closed by the shortest path."""
    cell: tuple[float, float]
    """The width and height of a grid square; gamma in section 4.2."""
    factor: float | None
    """From Table 1. None where the proof does not cover the bound."""
    crossings: int = 8
    """For "hull": how often the outline of one hull can cross the grid lines."""
    delta: float = 0.0
    """For "path": the longest fragment."""
    longest_path: float = 0.0
    """For "path": the longest path that can close a boundary piece."""
    by_perimeter: bool = False
    """For "path": the piece's outline is measured, not its longest path."""


@dataclass(frozen=True, eq=False)
class Containers:
    """The regions that the search lays over a shape. What one holds of it is a candidate piece."""

    outlines: tuple[Floats, ...] = ()
    """Convex, counterclockwise and about the origin."""
    turn: float = 0.0
    """They may be turned by any angle below this one, after which they repeat."""
    perimeter: float = 0.0
    """If set, the regions are of any shape that has at most this perimeter."""
    geodesic_radius: float = 0.0
    """If set, the regions are the points within this distance of a centre, along paths."""


@dataclass(frozen=True)
class Bound(ABC):
    """A size rule with its size."""

    @abstractmethod
    def fill(self, piece: BaseGeometry) -> float:
        """The least factor by which the bound must be scaled to hold the piece."""

    def rough_fill(self, piece: BaseGeometry) -> float:
        """Roughly `fill`, where that is much quicker. It serves to rank choices."""
        return self.fill(piece)

    def fits(self, piece: BaseGeometry, tolerance: float = FIT) -> bool:
        """Whether the piece keeps the rule."""
        return self.fill(piece) <= 1 + tolerance

    def fit_steps(self, piece: BaseGeometry, tolerance: float = FIT) -> Pauses[bool]:
        """`fits`, with pauses where the rule is slow to measure."""
        yield from ()
        return self.fits(piece, tolerance)

    def plainly_holds(self, pieces: Sequence[Polygon]) -> Flags:
        """Which pieces are so small that they fit. This is far quicker than `fits`.

        With no holes, half of its outline is the most that a piece can measure, straight or along paths.
        """
        short = shapely.length(pieces) <= 2 * min(self.cell)
        held = short & (shapely.get_num_interior_rings(pieces) == 0)
        if self.containers.outlines:
            boxes = shapely.bounds(pieces).reshape(-1, 4)
            held |= (boxes[:, 2:] - boxes[:, :2] <= self.cell).all(axis=1)
        return np.asarray(held)

    @property
    def relaxed(self) -> Bound:
        """A rule that refuses no piece that this one could hold. Proofs use it where `fill` can run over."""
        return self

    def rules_out(self, piece: BaseGeometry) -> bool:
        """Whether the piece is proved too large. That `fits` found no way is not always a proof."""
        return not self.relaxed.fits(piece)

    @property
    @abstractmethod
    def span(self) -> float:
        """The size across: a box's longer side, or the diameter of the largest disk that fits."""

    @property
    def reach(self) -> float:
        """No two points of a piece are farther apart."""
        return self.span

    @property
    def largest_area(self) -> float:
        """No piece has more area."""
        return np.pi * self.span**2 / 4

    @property
    @abstractmethod
    def cell(self) -> tuple[float, float]:
        """The width and height of the largest aligned rectangle that fits."""

    @property
    def tiles(self) -> tuple[Floats, ...]:
        """Rectangles and hexagons about the origin that fit and fill the plane, the largest first."""
        return (rectangle(*self.cell),)

    @property
    def turns_freely(self) -> bool:
        """Whether a piece that fits does so at any angle."""
        return True

    @property
    @abstractmethod
    def containers(self) -> Containers:
        """What the search lays over the shape."""

    @property
    @abstractmethod
    def paper(self) -> PaperRule:
        """How the paper treats the rule."""

    def together(self, a: Floats, b: Floats) -> Floats:
        """The fill of the segment from each point of `a` to that of `b`, or less."""
        return np.asarray(np.abs(as_complex(a) - as_complex(b)) / self.reach)

    def scaled(self, factor: float) -> Self:
        """The same rule, `factor` times as large."""
        return type(self)(*(size * factor for size in astuple(self)))

    def shrunk(self, margin: float) -> Self:
        """The rule for pieces that leave `margin` free all round."""
        return self.scaled(1 - 2 * self._room_for(margin, self.span) / self.span)

    def bed(self) -> Polygon | None:
        """The container about the origin. None where the rule is a measure, not a container."""
        return None

    def place(self, piece: BaseGeometry) -> Placement:
        """How to lay the piece in the middle of `bed()`."""
        x0, y0, x1, y1 = piece.bounds
        return Placement(0.0, ((x0 + x1) / 2, (y0 + y1) / 2))

    def overhang(self, hull: Hull, turns: Floats, places: Points) -> Floats:
        """How far the hull reaches past `bed()` for each turn about its origin and place of that origin.

        It is negative where there is room to spare, and zero for a rule without a bed.
        """
        return np.zeros(len(turns))

    def _require_size(self, field: str, name: str) -> None:
        size = getattr(self, field)
        if not isinstance(size, Real) or not isfinite(size) or size <= 0:
            raise PartitionError(f"The {name} is {size!r}. Set it to a number greater than zero.")
        object.__setattr__(self, field, float(size))

    @staticmethod
    def _room_for(margin: float, width: float) -> float:
        if not 2 * margin < width:
            raise PartitionError(
                "The margin leaves no room on the bed. Use a smaller margin or a larger bed."
            )
        return margin


def require_size_rule(bound: object) -> None:
    """Refuse an argument that is not a `Bound`."""
    if not isinstance(bound, Bound):
        raise PartitionError(f"The bound is {bound!r}. Pass a size rule, such as RotatedBox(250, 210).")
