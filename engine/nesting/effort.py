"""How much work each effort stands for. All is counted in steps, so that results repeat."""

from __future__ import annotations

from dataclasses import dataclass, replace

from .grid import SAFE_CATCH

# Past this many pieces a job gets no more rearranging, and its pieces are tried at fewer angles.
MANY = 60
_FEWEST_TURNS = 4
_BOXED = 150  # past this many, the small ones keep on the bed by their bounding boxes
# Past this many it is filled once and not rearranged, which needs no memory for each piece's poses.
_HURRIED = 1000


@dataclass(frozen=True)
class NestingEffort:
    """The sizes of a search for a layout."""

    points: int
    """Of the grid over the bed. Small pieces get more."""
    turns: int
    """The angles at which a piece is tried."""
    tests: int
    """Tests for a collision to spend on rearranging, for each of up to `MANY` pieces."""

    starts: int
    """For the fewest beds: how many of the cuts of the whole shape are worked on further."""
    trials: int
    """For the fewest beds: how often in a round the pieces of a light bed are split."""

    catch: float = 0.15
    """In pitches: how far pieces are grown beyond half of the spacing. Under `SAFE_CATCH` they may overlap a
    little on the grid, which wastes no room, and have to be settled."""
    boxed: bool = False
    """Whether small pieces keep on the bed by their bounding boxes, which is quicker than by their hulls."""

    def for_job(self, pieces: int) -> NestingEffort:
        """The effort for this many pieces together."""
        quarters = self.turns / 4 * min(1, MANY / pieces) ** 0.5
        if pieces > _HURRIED:
            return replace(self, turns=_FEWEST_TURNS, tests=0, catch=SAFE_CATCH, boxed=True)
        turns = max(4 * round(quarters), _FEWEST_TURNS)
        return replace(self, turns=turns, boxed=pieces > _BOXED)


EFFORTS = {
    "draft": NestingEffort(points=20_000, turns=16, tests=1_000, starts=1, trials=10),
    "normal": NestingEffort(points=40_000, turns=32, tests=9_000, starts=1, trials=24),
    "thorough": NestingEffort(points=80_000, turns=72, tests=50_000, starts=4, trials=80),
}
