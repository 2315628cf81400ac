"""Section 3: the greedy choice of maximal intervals round a ring."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil

import shapely
from shapely import LineString

from .ring import Position, Ring
from .tolerances import INTERVAL_FIT


@dataclass(frozen=True)
class Interval:
    """A stretch of the boundary that one piece can cover."""

    start: Position
    end: Position

    @property
    def trivial(self) -> bool:
        """Whether it holds no corner."""
        return self.start.edge == self.end.edge and self.start.offset > 0


@dataclass(frozen=True)
class IntervalGroup:
    """From `start`, `jumped` trivial intervals of length `step`, then the one that holds their edge's end."""

    start: Position
    jumped: int
    step: float
    last: Interval

    def __iter__(self) -> Iterator[Interval]:
        edge, offset = self.start
        for index in range(self.jumped):
            end = Position(edge, offset + (index + 1) * self.step)
            yield Interval(Position(edge, offset + index * self.step), end)
        yield self.last


class Boundary(ABC):
    """A ring, with the way in which a size rule measures its intervals."""

    ring: Ring

    @abstractmethod
    def longest_segment(self, edge: int) -> float:
        """The length of a maximal interval inside the edge, or any length that covers the edge."""

    @abstractmethod
    def maximal_end(self, start: Position) -> Position:
        """Section 3.1: the end of the maximal interval from a start that reaches the next corner."""

    def line(self, interval: Interval) -> LineString:
        """The interval's corners and ends."""
        return shapely.linestrings(self.ring.between(interval.start, interval.end))

    def groups(self) -> Iterator[IntervalGroup]:
        """The greedy intervals. There is at most one group for each edge, however long it is."""
        start = Position(0)
        while start < self.ring.end:
            edge, offset = start
            step = self.longest_segment(edge)
            jumped = max(ceil((self.ring.lengths[edge] - offset) / step - INTERVAL_FIT) - 1, 0)
            last = Position(edge, offset + jumped * step)
            end = self.maximal_end(last)
            yield IntervalGroup(start, jumped, step, Interval(last, end))
            start = end


def count(groups: list[IntervalGroup]) -> int:
    """The number of intervals, without listing them."""
    return sum(group.jumped + 1 for group in groups)
