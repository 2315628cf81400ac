"""Where the search of one connected shape stands."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from math import inf

import shapely
from shapely import Polygon

_TIDY = 0.85  # an even grid is preferred unless another cut has less than this share of its edges


@dataclass(frozen=True, eq=False)
class Cut:
    """Pieces that tile a shape and fit."""

    pieces: list[Polygon]
    fragile: int
    tidy: bool = False

    @property
    def cost(self) -> int:
        """A fragile piece counts as three."""
        return len(self.pieces) + 2 * self.fragile

    @cached_property
    def edges(self) -> float:
        return float(shapely.length(self.pieces).sum()) * (_TIDY if self.tidy else 1)


@dataclass(eq=False)
class Standing:
    shape: Polygon
    best: Cut
    lower: int
    ceiling: float = inf
    """The plain grid has at least this many pieces. No gain in sturdiness is worth more."""
    done: float = 0.0
    """The share of the search."""

    def offer(self, cut: Cut) -> bool:
        """Take the cut if it is the best so far."""
        better = self._rank(cut) < self._rank(self.best)
        if better:
            self.best = cut
        return better

    def _rank(self, cut: Cut) -> tuple[float, ...]:
        return max(len(cut.pieces) - self.ceiling, 0), cut.cost, cut.fragile, cut.edges
