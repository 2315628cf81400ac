"""Tries joints on some pieces, to learn whether they leave room enough."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from shapely import Polygon

from ...basics.steps import Steps, within
from ...bounds import Bound
from ..seams import Seam, seam_steps
from .jointing import Jointing
from .kinds import Joints
from .obstacles import Obstacles

# This share of the seams, by length, may go without a joint where that saves a piece and all still holds.
_BARE_SHARE = 0.2


@dataclass(frozen=True)
class Trial:
    """How some pieces took their joints."""

    pieces: Sequence[Polygon]
    seams: Sequence[Seam]
    groups: int
    """How many groups of jointed pieces they fall into."""
    breaks: Sequence[Seam]
    """The seams between those groups."""
    is_cramped: bool
    """Whether the bound leaves too little room for the joints."""

    def whole_islands(self) -> list[Polygon]:
        """The pieces that have no seam."""
        cut = {index for seam in self.seams for index in (seam.left, seam.right)}
        return [piece for index, piece in enumerate(self.pieces) if index not in cut]


def trial_steps(
    pieces: Sequence[Polygon], bound: Bound, joints: Joints, obstacles: Obstacles
) -> Steps[Trial]:
    """The first stages of `assemble`, which then holds the pieces together in just this way."""
    seams = yield from within(seam_steps(pieces), 0, 0.2)
    jointing = Jointing(pieces, seams, bound, joints, obstacles)
    yield from within(jointing.hold(), 0.2, 0.75)
    is_cramped = yield from within(jointing.is_cramped(_BARE_SHARE), 0.75, 1)
    groups = jointing.groups()
    return Trial(pieces, seams, groups.count, list(filter(groups.are_apart, seams)), is_cramped)
