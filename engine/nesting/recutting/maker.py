"""What the search for the fewest beds is given, and what it returns."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from shapely.geometry.base import BaseGeometry

from ...basics.steps import Steps
from ...fabrication import Assembly, Joints
from ...fabrication.joints.groups import Groups
from ...geometry.parts import polygons
from ...result import Partition, Progress
from ..layout import Layout

PIECES_A_BED = 7
"""A saved bed is worth fewer than this many more pieces, which all have to be joined."""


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
        """Whether an assembly has no more faults to warn of than another, and falls into no more groups."""
        if len(assembly.warnings) > len(other.warnings):
            return False
        return self.joints is None or _group_count(assembly) <= _group_count(other)


@dataclass(frozen=True)
class Nested:
    """Pieces, the parts made of them, and the layout of the maker's outlines."""

    partition: Partition
    assembly: Assembly
    layout: Layout

    def beats(self, other: Nested) -> bool:
        """Whether it has fewer pieces on no more beds, or saves beds that are worth its further pieces."""
        saved, added = (
            other.layout.beds - self.layout.beds,
            len(self.partition.pieces) - len(other.partition.pieces),
        )
        return saved >= 0 and added < PIECES_A_BED * saved


@dataclass(frozen=True)
class BedsProgress:
    """One step of the search for the fewest beds."""

    fraction: float
    """The share of the work that is done, from 0 to 1."""
    best: Nested | None
    """The best checked result so far."""


def _group_count(assembly: Assembly) -> int:
    """How many groups of parts the joints make. The two parts of a joint have the same rectangle for it."""
    groups, first_with = Groups(len(assembly.parts)), dict[BaseGeometry, int]()
    for index, part in enumerate(assembly.parts):
        for rectangle in polygons(part.joint_area):
            groups.join(index, first_with.setdefault(rectangle, index))
    return len({groups.leader(index) for index in range(len(assembly.parts))})
