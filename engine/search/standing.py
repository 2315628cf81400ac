"""Where the search of one connected shape stands."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from math import inf

import shapely
from shapely import Polygon

from ..guides.faces import seam_segments
from ..guides.zones import NO_ZONES, Zones

_EVEN = 0.85  # an even grid is preferred unless another cut has less than this share of its edges
_CORNER = 0.1  # of the side of a piece: the length that a corner on the way round zones counts as
_IN_OVERSIZED = 16  # a length of seam in a zone that is too large to avoid counts this many times


@dataclass(frozen=True, eq=False)
class Cut:
    """Pieces that tile a shape and fit."""

    pieces: list[Polygon]
    fragile: int
    even: bool = False
    zones: Zones = NO_ZONES

    @property
    def cost(self) -> int:
        """A fragile piece counts as three."""
        return len(self.pieces) + 2 * self.fragile

    @cached_property
    def edges(self) -> float:
        """The length of all outlines, weighted by what a maker minds."""
        length = float(shapely.length(self.pieces).sum()) * (_EVEN if self.even else 1)
        if not len(self.zones) and self.zones.oversized is None:
            return length
        lines = seam_segments(self.pieces)[0]
        if not self.even:  # an even grid is straightened in the end
            length += _CORNER * len(lines) * float(shapely.area(self.pieces).mean()) ** 0.5
        return length + _IN_OVERSIZED * float(self.zones.crossing_lengths(lines).sum())


@dataclass(eq=False)
class Standing:
    """The best cut of a shape so far, and a count that none can go below."""

    shape: Polygon
    best: Cut
    lower: int
    ceiling: float = inf
    """The plain grid has at least this many pieces. No gain in sturdiness is worth more."""
    done: float = 0.0
    """The share of the search."""

    @property
    def fewest(self) -> int:
        """The count to stop at. A shape that was not found to fit is cut, even if that is not proved."""
        return max(self.lower, min(len(self.best.pieces), 2))

    def offer(self, cut: Cut) -> bool:
        """Take the cut if it is the best so far."""
        better = self._rank(cut) < self._rank(self.best)
        if better:
            self.best = cut
        return better

    def _rank(self, cut: Cut) -> tuple[float, ...]:
        return max(len(cut.pieces) - self.ceiling, 0), cut.cost, cut.fragile, cut.edges
