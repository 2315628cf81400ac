"""Says where keys or smaller tabs would save pieces."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import shapely
from shapely import Polygon

from ...basics.steps import Steps, at
from ...basics.wording import Notice
from ...bounds import Bound
from ...geometry.parts import Indices
from ...quality import Fault, FaultKind
from ...result import Partition
from .kinds import Joints
from .obstacles import Obstacles
from .trials import trial_steps

# Shares of the chosen size. Below that, joints are no longer what the user asked for.
_SMALLER = (0.5, 0.25)

_WORTH_SAYING = 0.05  # of the pieces


def replaced(pieces: Sequence[Polygon], others: Sequence[Polygon]) -> Indices:
    """The indices of the pieces whose place is taken by `others`, another cut of some of the islands."""
    return shapely.STRtree(shapely.point_on_surface(pieces)).query(others, "intersects")[1]


def saving_advice(
    result: Partition, tight: Sequence[Polygon], bound: Bound, joints: Joints, obstacles: Obstacles
) -> Steps[tuple[Notice, ...]]:
    """A sentence with both counts, if the `tight` pieces are fewer and other joints hold them."""
    saved = len(set(replaced(result.pieces, tight))) - len(tight) if tight else 0
    if saved < _WORTH_SAYING * len(result.pieces):
        return ()

    def works(other: Joints) -> Steps[bool]:
        trial = yield from at(0, trial_steps(tight, bound, other, obstacles))
        return not (trial.is_cramped or trial.breaks)

    keys, smaller = replace(joints, kind="key"), {}
    for size in (float(f"{share * joints.size:.2g}") for share in _SMALLER):
        if size >= joints.least_reach and (yield from works(other := replace(joints, size=size))):
            smaller = {f"a joint size of {size:g}": other}
            break
    ways = ({"keys": keys} if not joints.is_key and (yield from works(keys)) else {}) | smaller
    if not ways:
        return ()
    count = len(result.pieces)
    text = (
        f"Room for these joints makes it {count} pieces. With {' or '.join(ways)}, {count - saved} would do."
    )
    return (Notice(text, {"joints": next(iter(ways.values()))}, Fault(FaultKind.COSTLY_SETTING, saved)),)


def without_advice(partition: Partition) -> Partition:
    """The partition without the warnings on what would save pieces, whose counts go stale if it is recut."""
    return partition.with_faults(f for f in partition.faults if f.kind is not FaultKind.COSTLY_SETTING)
