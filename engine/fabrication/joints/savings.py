"""Says where keys or smaller tabs would save pieces."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import shapely
from shapely import Polygon

from ...basics.steps import Steps, within
from ...bounds import Bound
from ...result import Partition
from .advice import first_that_works, smaller_joints
from .groups import Groups
from .kinds import Joints
from .obstacles import Obstacles
from .trials import trial_steps

# Of the chosen size: joints smaller than this are no longer what the user asked for.
_SMALLEST_ADVISED = 0.25

_OPENING_WORDS = "Room for these joints makes it"


def pieces_saved(pieces: Sequence[Polygon], tight: Sequence[Polygon]) -> int:
    """How many fewer pieces there are in `tight`, another cut of some of the same islands."""
    replaced = shapely.STRtree(shapely.point_on_surface(pieces)).query(tight, "intersects")[1]
    return len(set(replaced.tolist())) - len(tight)


def saving_advice(
    result: Partition, tight: Sequence[Polygon], bound: Bound, joints: Joints, obstacles: Obstacles
) -> Steps[tuple[str, ...]]:
    """A sentence with both counts, if other joints hold the `tight` pieces, which are fewer."""
    if not tight or (saved := pieces_saved(result.pieces, tight)) <= 0:
        return ()

    def works(other: Joints) -> Steps[bool]:
        trial = yield from trial_steps(tight, bound, other, obstacles)
        islands = Groups(len(tight), ((seam.left, seam.right) for seam in trial.seams)).count
        return not trial.is_cramped and trial.groups == islands

    ways = []
    if not joints.is_key and (yield from within(works(replace(joints, kind="key")), 0, 0)):
        ways.append("keys")
    options = [other for other in smaller_joints(joints) if other.size >= _SMALLEST_ADVISED * joints.size]
    if smaller := (yield from first_that_works(options, works)):
        ways.append(f"a joint size of {smaller.size:g}")
    count = len(result.pieces)
    advice = f"{_OPENING_WORDS} {count} pieces. With {' or '.join(ways)}, {count - saved} would do."
    return (advice,) if ways else ()


def without_advice(partition: Partition) -> Partition:
    """The partition without the sentence of `saving_advice`, whose counts go stale if it is recut."""
    return replace(
        partition, warnings=tuple(w for w in partition.warnings if not w.startswith(_OPENING_WORDS))
    )
