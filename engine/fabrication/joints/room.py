"""Searches for pieces that leave room for their tabs.

The fewest pieces lie tight against the bed. So the shape is also cut for beds that are a little
smaller, and each island takes the fewest pieces that its joints then hold.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...basics.errors import PartitionError
from ...basics.steps import Steps, within
from ...bounds import AlignedBox, Bound
from ...geometry.repair import repair
from ...partitioning.entry_points import OnProgress, partition_steps, run
from ...partitioning.results import Partition, Progress
from ...search import size_lower_bound
from ...search.sturdiness import reported
from ..seams import find_seams
from .jointing import Jointing
from .kinds import Joints
from .obstacles import Obstacles

# In joint sizes, all round the bed. The first lets every piece give a tab in each direction and
# take one. Rules that measure along the edge need the later ones.
_MARGINS = (0.5, 1.0, 2.0, 4.0)

# A few seams, by length, may go without a joint where that saves a piece and all still holds.
_BARE_SHARE = 0.15

# Tabs that cost this many times the pieces are a sign of a shape that just spans the bed.
_COSTLY = 1.2

# Past this many times the pieces, a margin that leaves room for tabs of half the size is tried.
_WORTH_SAVING, _LEAST_MARGIN = 1.08, 0.25

_SEARCH_SHARE = 0.8  # of the progress; trying the joints takes the rest


def partition_for_joints(
    shape: BaseGeometry,
    bound: Bound,
    joints: Joints | None,
    *,
    progress: OnProgress | None = None,
    no_joints: BaseGeometry | None = None,
    **options: Any,
) -> Partition:
    """`partition`, with enough slack in the pieces for `assemble` to joint them.

    >>> plate, bed = shapely.box(0, 0, 512, 250), AlignedBox(256)
    >>> len(partition_for_joints(plate, bed, Joints("dovetail", 8, 0.2)).pieces)
    3
    """
    return run(partition_for_joints_steps(shape, bound, joints, no_joints=no_joints, **options), progress)


def partition_for_joints_steps(
    shape: BaseGeometry,
    bound: Bound,
    joints: Joints | None,
    *,
    no_joints: BaseGeometry | None = None,
    **options: Any,
) -> Iterator[Progress]:
    """`partition_for_joints` in short steps. The options are those of `partition_steps`."""
    plain = partition_steps(shape, bound, **options)  # This checks the arguments at once.
    if joints is None:
        return plain
    if 2 * joints.size >= min(bound.cell):
        raise PartitionError(
            "The joints are too large for the bed. Use a smaller joint size: check its unit."
        )
    choice = _Choice(shape, bound, joints, no_joints, options)
    return (Progress(fraction, choice.best) for fraction in choice.steps(plain))


@dataclass(frozen=True)
class _Cut:
    """The pieces of one island, taken from a partition of the whole shape."""

    source: Partition
    indices: list[int]
    groups: int
    """How many groups of jointed pieces it falls into."""
    cramped_groups: int
    excess_bare: float
    """The share of its seams, beyond what is allowed, that has no joint for want of slack."""

    @property
    def is_cramped(self) -> bool:
        return bool(self.cramped_groups or self.excess_bare)

    @property
    def rank(self) -> tuple[int, int, float, int]:
        """Lower is better: holding together comes before the count."""
        return self.groups, self.cramped_groups, self.excess_bare, len(self.indices)


class _Choice:
    """The best cut of each island so far."""

    def __init__(
        self,
        shape: BaseGeometry,
        bound: Bound,
        joints: Joints,
        no_joints: BaseGeometry | None,
        options: dict[str, Any],
    ) -> None:
        self._no_joints = no_joints
        self.best: Partition | None = None
        self._shape, self._bound, self._joints, self._options = shape, bound, joints, options
        self._repaired = repair(shape)
        self._islands = shapely.STRtree(self._repaired.shape.geoms)
        self._cuts: dict[int, _Cut] = {}
        self._lower_bound = size_lower_bound(self._repaired.shape, bound.scaled(1 + options.get("slack", 0)))

    def steps(self, plain: Iterator[Progress]) -> Steps[None]:
        """The roomy search comes first, so that whoever stops early has pieces that take joints."""
        size, narrowest = self._joints.size, min(self._bound.cell)
        roomy, *roomier = (self._bound.shrunk(m * size) for m in _MARGINS if 4 * m * size < narrowest)
        yield from within(self._consider(self._search(roomy)), 0, 0.45)
        fewest = yield from within(self._consider(plain), 0.45, 0.85)
        for turn, search in enumerate(self._further_searches(roomier, fewest)):
            # Each takes half of the progress that is left, as it may be the last.
            yield from within(self._consider(search), 1 - 0.15 / 2**turn, 1 - 0.075 / 2**turn)
        yield 1.0

    def _further_searches(self, roomier: list[Bound], fewest: int) -> Iterator[Iterator[Progress]]:
        """More room while joints lack it, then less if it has cost several pieces."""
        for bound in roomier:
            if any(cut.is_cramped for cut in self._cuts.values()):
                yield self._search(bound)
        if self._count() > max(_COSTLY * fewest, fewest + 1):
            yield from (self._search(cell, effort="draft") for cell in self._narrowed_cells())
        if self._count() > max(_WORTH_SAVING * fewest, fewest + 1):
            yield self._search(self._bound.shrunk(_LEAST_MARGIN * self._joints.size))

    def _count(self) -> int:
        return sum(len(cut.indices) for cut in self._cuts.values())

    def _search(self, bound: Bound, **changes: Any) -> Iterator[Progress]:
        return partition_steps(self._shape, bound, **self._options | changes)

    def _narrowed_cells(self) -> list[Bound]:
        """Rectangles within the bound that leave room for tabs one way only, as a row of pieces needs."""
        width, height = self._bound.cell
        sizes = [(width - self._joints.size, height), (width, height - self._joints.size)]
        if self._bound.turns_freely:
            sizes += [size[::-1] for size in sizes]
        return [AlignedBox(*size) for size in dict.fromkeys(sizes)]

    def _consider(self, search: Iterator[Progress]) -> Steps[int]:
        """Run a search, keep what is better in its result, and return its count of pieces."""
        found = None
        for step in search:
            if not self._cuts and step.best is not None and step.best is not found:
                self.best = self._adopted(step.best)
            found = step.best
            yield _SEARCH_SHARE * step.fraction
        assert found is not None, "a search ends with a result or an error"
        if found.bound == self._bound:
            self._lower_bound = found.lower_bound
        islands = self._islands.nearest(shapely.point_on_surface(found.pieces))
        stages = np.linspace(_SEARCH_SHARE, 1, len(self._islands) + 1).tolist()
        for island in np.unique(islands).tolist():
            indices = np.flatnonzero(islands == island).tolist()
            yield from within(self._judge(island, found, indices), stages[island], stages[island + 1])
        self.best = self._result()
        return len(found.pieces)

    def _judge(self, island: int, found: Partition, indices: list[int]) -> Steps[None]:
        best = self._cuts.get(island)
        if best is not None and best.rank <= (1, 0, 0.0, len(indices)):
            return
        pieces = [found.pieces[index] for index in indices]
        seams, obstacles = find_seams(pieces), Obstacles.of(found, self._no_joints)
        jointed = Jointing(pieces, seams, self._bound, self._joints, obstacles)
        yield from jointed.secure()
        bare = sum(seam.line.length for seam in jointed.bare())
        excess_bare = max(0.0, (bare and bare / sum(seam.line.length for seam in seams)) - _BARE_SHARE)
        cut = _Cut(found, indices, jointed.groups().count, len(jointed.cramped()), excess_bare)
        if best is None or cut.rank < best.rank:
            self._cuts[island] = cut

    def _adopted(self, found: Partition) -> Partition:
        """What was proved for a smaller bed does not hold for the real one."""
        factor = found.factor if found.bound == self._bound else None
        return replace(found, bound=self._bound, lower_bound=self._lower_bound, factor=factor)

    def _result(self) -> Partition:
        cuts = list(self._cuts.values())
        if all(cut.source is cuts[0].source for cut in cuts):
            return self._adopted(cuts[0].source)
        taken = [(cut.source, index) for cut in cuts for index in cut.indices]
        pieces = tuple(source.pieces[index] for source, index in taken)
        fragile = [place for place, (source, index) in enumerate(taken) if index in source.fragile]
        mixed = reported(Partition(pieces, self._lower_bound, self._bound), fragile)
        return replace(mixed, warnings=self._repaired.warnings + mixed.warnings)
