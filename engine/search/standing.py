"""Where the search of one connected shape stands."""

from __future__ import annotations

from dataclasses import dataclass, replace
from math import inf

from shapely import Polygon

from ..quality import FaultKind, Score


@dataclass(frozen=True, eq=False)
class Cut:
    """Pieces that tile a shape and fit."""

    pieces: list[Polygon]
    score: Score
    even: bool = False
    """Whether it looks so good that only a cut of fewer pieces is worth searching for."""

    @property
    def cost(self) -> int:
        return self.score.cost

    @property
    def fragile(self) -> int:
        return self.score.count(FaultKind.FRAGILE)


@dataclass(eq=False)
class Standing:
    """The best cut of a shape so far, and a count that none can go below."""

    shape: Polygon
    best: Cut
    lower: int
    ceiling: float = inf
    """The plain grid has at least this many pieces. No gain in sturdiness is worth more."""
    done: float = 0.0
    """The share of the search that is done."""

    @property
    def fewest(self) -> int:
        """The count to stop at. A shape that was not found to fit is cut, even if that is not proved."""
        return max(self.lower, min(len(self.best.pieces), 2))

    def offer(self, cut: Cut | None) -> None:
        """Take the cut if it is the best so far."""
        if cut is not None and self._score(cut).beats(self._score(self.best)):
            self.best = cut

    def _score(self, cut: Cut) -> Score:
        return replace(cut.score, excess=int(max(len(cut.pieces) - self.ceiling, 0)))
