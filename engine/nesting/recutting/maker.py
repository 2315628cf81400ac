"""What the search for the fewest beds is given, and what it returns."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from shapely.geometry.base import BaseGeometry

from ...basics.steps import Steps
from ...fabrication import Assembly, Joints
from ...quality import Score
from ...result import Partition, Progress
from ..layout import Layout


@dataclass(frozen=True)
class Maker:
    """How a job makes its parts."""

    search: Iterator[Progress]
    """Its search for the fewest pieces on the real bed. Other cuts keep to that result's zones and width."""
    assemble: Callable[[Partition], Steps[Assembly]]
    outlines: Callable[[Assembly], Sequence[BaseGeometry]]
    """What there is to nest."""
    joints: Joints | None = None
    seams: Sequence[BaseGeometry] = ()
    """The drawn seams."""

    @property
    def reach(self) -> float:
        """How far a tab sticks out of its piece."""
        return self.joints.size if self.joints and not self.joints.is_key else 0.0

    def holds_as_well(self, assembly: Assembly, other: Assembly) -> bool:
        """Whether an assembly has no more faults of any kind than another."""
        return Score(0, assembly.faults).is_as_sound_as(Score(0, other.faults))


@dataclass(frozen=True)
class Nested:
    """Pieces, the parts made of them, and the layout of the maker's outlines."""

    partition: Partition
    assembly: Assembly
    layout: Layout

    @property
    def score(self) -> Score:
        """What to compare it by with another cut of the same shape."""
        faults = {fault.kind: fault for fault in (*self.partition.faults, *self.assembly.faults)}
        return Score(
            len(self.partition.pieces), tuple(faults.values()), self.partition.tidy, self.layout.beds
        )

    def beats(self, other: Nested) -> bool:
        """Whether it is as sound, and has fewer pieces or saves beds that are worth its further pieces."""
        return self.layout.beds <= other.layout.beds and self.score.beats(other.score, "beds")


@dataclass(frozen=True)
class BedsProgress:
    """One step of the search for the fewest beds."""

    fraction: float
    """The share of the work that is done, from 0 to 1."""
    best: Nested | None
    """The best checked result so far."""
