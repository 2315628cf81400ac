"""The one comparison of cuts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from .faults import Fault, FaultKind

PIECES_A_BED = 7
"""A saved bed is worth fewer than this many more pieces, which all have to be joined."""

_PIECES_A_FRAGILE = 2  # further pieces that it is worth to be rid of a fragile one


@dataclass(frozen=True)
class Score:
    """What is known of a cut. Two that are compared must be of one shape, and measured in the same ways.

    >>> Score(8).beats(Score(7, [Fault(FaultKind.FRAGILE)]))
    True
    >>> Score(8, tidy=True).beats(Score(7)), Score(8, tidy=True).beats(Score(7), "tidy")
    (False, True)
    """

    pieces: int
    faults: Sequence[Fault] = ()
    tidy: bool = False
    beds: int = 0
    """Only for the goal "beds"."""
    excess: int = 0
    """Pieces beyond those of a plain grid. No gain in sturdiness is worth one."""
    thinness: float = 0.0
    """The area that the feathers lack to be wide enough."""
    seams: float = 0.0
    """The length of the seams, weighted by what a maker minds."""

    def count(self, *kinds: FaultKind) -> int:
        """The sum of its faults of these kinds."""
        return sum(fault.count for fault in self.faults if fault.kind in kinds)

    @property
    def cost(self) -> int:
        """The pieces, with fragile ones and beds counted as so many more."""
        return self.pieces + _PIECES_A_FRAGILE * self.count(FaultKind.FRAGILE) + PIECES_A_BED * self.beds

    def rank(self, goal: str = "pieces") -> tuple[float, ...]:
        """A key by which the better cut sorts first, for the goal "pieces", "tidy" or "beds"."""
        return (
            self.count(FaultKind.CRAMPED),
            self.count(FaultKind.CROSSED_ZONE, FaultKind.CUT_HOLE),
            self.count(FaultKind.BREAK),
            goal == "tidy" and not self.tidy,
            self.count(FaultKind.SUBSTITUTE),
            goal == "tidy" and self.count(FaultKind.CUT_PATTERN),
            self.excess,
            self.cost,
            self.count(FaultKind.FRAGILE),
            self.pieces,
            self.count(FaultKind.CUT_PATTERN),
            self.count(FaultKind.TIGHT_GAP, FaultKind.FEATHER),
            not self.tidy,
            self.thinness,
            self.seams,
        )

    def is_as_sound_as(self, other: Score) -> bool:
        """Whether it has no more faults of any kind."""
        kinds = {fault.kind for fault in self.faults} - {FaultKind.COSTLY_SETTING}
        return all(self.count(kind) <= other.count(kind) for kind in kinds)

    def beats(self, other: Score, goal: str = "pieces") -> bool:
        """Whether it is the better cut. For the goal "beds", no saved bed is worth a further fault."""
        return self.rank(goal) < other.rank(goal) and (goal != "beds" or self.is_as_sound_as(other))
