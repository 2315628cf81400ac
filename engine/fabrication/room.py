"""Searches for pieces that leave room for their tabs.

The fewest pieces lie tight against the bed. So the shape is also cut for beds that are a little
smaller, and each island takes the fewest pieces that its joints then hold.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace
from typing import Any

import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..bounds import AlignedBox, Bound
from ..errors import PartitionError
from ..geometry.repair import repair
from ..partitioning import OnProgress, partition_steps, run
from ..result import Partition, Progress
from .joints import joint_steps
from .profiles import Joints
from .seams import find_seams

# In joint sizes, all round the bed. The first lets every piece give a tab in each direction and
# take one. Rules that measure along the edge need the later ones.
_MARGINS = (0.5, 1.0, 2.0, 4.0)

# A few seams, by length, may go without a joint where that saves a piece and all still holds.
_BARE_SHARE = 0.15

# Tabs that cost this many times the pieces are a sign of a shape that just spans the bed.
_COSTLY = 1.2


def partition_for_joints(
    shape: BaseGeometry,
    bound: Bound,
    joints: Joints | None,
    *,
    progress: OnProgress | None = None,
    **options: Any,
) -> Partition:
    """`partition`, with enough slack in the pieces for `assemble` to joint them.

    >>> plate, bed = shapely.box(0, 0, 512, 250), AlignedBox(256)
    >>> len(partition_for_joints(plate, bed, Joints("dovetail", 8, 0.2)).pieces)
    3
    """
    return run(partition_for_joints_steps(shape, bound, joints, **options), progress)


def partition_for_joints_steps(
    shape: BaseGeometry, bound: Bound, joints: Joints | None, **options: Any
) -> Iterator[Progress]:
    """`partition_for_joints` in short steps. The options are those of `partition_steps`."""
    plain = partition_steps(shape, bound, **options)  # This checks the arguments at once.
    if joints is None:
        return plain
    if 2 * joints.size >= min(bound.cell):
        raise PartitionError(
            "The joints are too large for the bed. Use a smaller joint size: check its unit."
        )
    return _Choice(shape, bound, joints, options).steps(plain)


@dataclass(frozen=True)
class _Cut:
    """The pieces of one island, taken from a partition of the whole shape."""

    source: Partition
    indices: list[int]
    lack: tuple[int, float]
    """For want of slack: how many more groups it falls into, and how much too much seam is bare."""

    @property
    def pieces(self) -> list[Polygon]:
        return [self.source.pieces[index] for index in self.indices]


class _Choice:
    """The best cut of each island so far."""

    def __init__(self, shape: BaseGeometry, bound: Bound, joints: Joints, options: dict[str, Any]) -> None:
        self._shape, self._bound, self._joints, self._options = shape, bound, joints, options
        self._islands = shapely.STRtree(repair(shape).shape.geoms)
        self._cuts: dict[int, _Cut] = {}
        self._lower_bound = 1
        self._progress = Progress(0.0, None)

    def steps(self, plain: Iterator[Progress]) -> Iterator[Progress]:
        margins = [
            m * self._joints.size for m in _MARGINS if 4 * m * self._joints.size < min(self._bound.cell)
        ]
        yield from self._consider(self._search(self._bound.shrunk(margins[0])), until=0.45)
        fewest = yield from self._consider(plain, until=0.85, proves=True)
        for margin in margins[1:]:
            if any(any(cut.lack) for cut in self._cuts.values()):
                yield from self._consider(self._search(self._bound.shrunk(margin)))
        if len(self._result().pieces) > max(_COSTLY * fewest, fewest + 1):
            for cell in self._narrowed_cells():
                yield from self._consider(self._search(cell, effort="draft"))
        yield Progress(1.0, self._result())

    def _search(self, bound: Bound, **changes: Any) -> Iterator[Progress]:
        return partition_steps(self._shape, bound, **self._options | changes)

    def _narrowed_cells(self) -> list[Bound]:
        """Rectangles within the bound that leave room for tabs one way only, as a row of pieces needs."""
        width, height = self._bound.cell
        sizes = [(width - self._joints.size, height), (width, height - self._joints.size)]
        if self._bound.turns_freely:
            sizes += [size[::-1] for size in sizes]
        return [AlignedBox(*size) for size in dict.fromkeys(sizes)]

    def _consider(
        self, search: Iterator[Progress], until: float | None = None, *, proves: bool = False
    ) -> Generator[Progress, None, int]:
        """Run a search, keep what is better in its result, and return its count of pieces."""
        start, found = self._progress.fraction, None
        end = (2 * start + 1) / 3 if until is None else until
        for step in search:
            best = self._progress.best
            if step.best is not None and step.best is not found:
                found = step.best
                if proves:
                    self._lower_bound = found.lower_bound
                if not self._cuts:  # What was proved for a smaller bed does not hold for this one.
                    best = replace(found, bound=self._bound, lower_bound=1, factor=None)
            self._progress = Progress(start + (end - start) * step.fraction, best)
            yield self._progress
        assert found is not None, "a search ends with a result or an error"
        for island, indices in self._by_island(found).items():
            yield from self._judge(island, found, indices)
        self._progress = Progress(end, self._result())
        return len(found.pieces)

    def _by_island(self, found: Partition) -> dict[int, list[int]]:
        groups: dict[int, list[int]] = {}
        for index, island in enumerate(
            self._islands.nearest(shapely.point_on_surface(found.pieces)).tolist()
        ):
            groups.setdefault(island, []).append(index)
        return groups

    def _judge(self, island: int, found: Partition, indices: list[int]) -> Iterator[Progress]:
        held = self._cuts.get(island)
        if held is not None and not any(held.lack) and len(held.indices) <= len(indices):
            return
        pieces = [found.pieces[index] for index in indices]
        steps = joint_steps(pieces, find_seams(pieces), self._bound, self._joints)
        try:
            while True:
                next(steps)
                yield self._progress
        except StopIteration as end:
            lack = end.value.cramped_groups, max(0.0, end.value.cramped_share - _BARE_SHARE)
        if held is None or (lack, len(indices)) < (held.lack, len(held.indices)):
            self._cuts[island] = _Cut(found, indices, lack)

    def _result(self) -> Partition:
        cuts = list(self._cuts.values())
        fragile = [index in cut.source.fragile for cut in cuts for index in cut.indices]
        return Partition(
            tuple(piece for cut in cuts for piece in cut.pieces),
            self._lower_bound,
            self._bound,
            tuple(dict.fromkeys(warning for cut in cuts for warning in cut.source.warnings)),
            tuple(index for index, weak in enumerate(fragile) if weak),
        )
