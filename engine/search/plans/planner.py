"""What the searches of all rules have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from shapely import Polygon

from ...geometry.parts import Floats, Indices
from ..model.atoms import Atoms
from ..seams.sizes import Sizes

LEAST_PIECES = 8  # a smaller job gets the steps of one with this many pieces
_TABLE_STEP_COST = 0.5  # of a planner that looks its distances up in a table
_LEAST_PROMISE = 0.25


def promise_of(miss: float, hopeful: float) -> float:
    """The share of the steps for a count whose nearest miss is this: all, up to a miss that is `hopeful`."""
    return max(_LEAST_PROMISE, hopeful / max(miss, hopeful))


@dataclass(frozen=True, eq=False)
class Plan:
    """Overlapping candidates that cover the atoms, one for each piece."""

    atoms: Atoms
    cost: Floats
    """By candidate and atom, from 0 at its middle to about 1 at its edge. Infinite where it is not held."""
    sizes: Callable[[Indices], Sizes]
    """Given each piece's candidate, the model of how full the pieces are."""
    oversteps: bool = True
    """Whether pieces are likely to be too large until they are polished."""


class Planner(ABC):
    """Looks for ever fewer pieces."""

    found: Mapping[int, object]
    """By count, what has been found since the last aim."""

    @property
    @abstractmethod
    def count(self) -> int:
        """The number of pieces that it is trying."""

    @property
    def step_cost(self) -> float:
        """How many of the effort's steps one step counts for."""
        return _TABLE_STEP_COST

    @property
    def promise(self) -> float:
        """The share of the effort's steps that the present count deserves."""
        return 1.0

    @abstractmethod
    def aim(self, count: int, best: list[Polygon]) -> Iterator[None]:
        """Go on with this many pieces. If a plan with as few has been found, it could not be cut.

        The first aim starts from the pieces `best`.
        """

    @abstractmethod
    def step(self) -> None:
        """Search a little. After a success, go on with one piece fewer."""

    @abstractmethod
    def plan(self, count: int) -> Plan:
        """The plan for a count that has been found."""
