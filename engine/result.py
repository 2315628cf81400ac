"""What the engine returns."""

from __future__ import annotations

from dataclasses import dataclass

from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from .bounds import Bound


@dataclass(frozen=True)
class Partition:
    """Pieces that tile a shape.

    >>> from shapely import box
    >>> Partition((box(0, 0, 1, 1), box(1, 0, 2, 1)), lower_bound=2, bound=None).summary
    '2 pieces (optimal)'
    """

    pieces: tuple[Polygon, ...]
    """Each is valid, connected and of positive area."""
    lower_bound: int
    """No partition of the shape has fewer pieces, if it follows the drawn seams."""
    bound: Bound | None
    """What every piece fits. None for a partition by area."""
    warnings: tuple[str, ...] = ()
    """Sentences for the user."""
    fragile: tuple[int, ...] = ()
    """Indices of the pieces that the cuts left as a crumb, a splinter or with a thin neck.
    The paper's method does not look for them."""
    factor: float | None = None
    """The proved ratio of the paper's count to the optimum, where its proof applies."""
    zones: BaseGeometry | None = None
    """What no tab, socket or key may enter: the zones to avoid, and the whole holes with their walls."""
    min_width: float = 0.0
    """The minimum width that the search worked with. It is 0 for the other methods."""

    @property
    def summary(self) -> str:
        """The count, and how far it can be from the fewest."""
        count = len(self.pieces)
        pieces = f"{count} piece{'s' * (count != 1)}"
        if self.bound is None and self.lower_bound < count:
            return pieces
        if self.lower_bound >= count:
            return f"{pieces} (optimal)"
        return f"{pieces} (at least {self.lower_bound} {'is' if self.lower_bound == 1 else 'are'} needed)"


@dataclass(frozen=True)
class Estimate:
    """`lower` <= the fewest pieces possible <= `upper`."""

    lower: int
    upper: int
    factor: float | None = None
    """`upper` is at most this many times the optimum. None where that is not proved."""


@dataclass(frozen=True)
class Progress:
    """One step of a long job."""

    fraction: float
    """The share of the work that is done, from 0 to 1."""
    best: Partition | None
    """The best checked result so far."""
