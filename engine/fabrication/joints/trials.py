"""Tries joints on some pieces, to learn whether they leave room enough."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from shapely import Polygon

from ...basics.steps import Steps, within
from ...bounds import Bound
from ...quality import Fault, FaultKind
from ..seams import Seam, seam_steps
from .clearance import open_seams
from .groups import Groups
from .jointing import Jointing, JointTask
from .kinds import Joints
from .obstacles import Obstacles
from .slack import is_container

# This share of the seams, by length, may go without a joint where that saves a piece and all still holds.
_BARE_SHARE = 0.2


@dataclass(frozen=True)
class Trial:
    """How some pieces took their joints."""

    pieces: Sequence[Polygon]
    seams: Sequence[Seam]
    breaks: Collection[Seam]
    """The seams at which they come apart."""
    is_cramped: bool
    """Whether the bound leaves too little room for the joints."""

    @property
    def faults(self) -> tuple[Fault, ...]:
        """What counts against the pieces for their joints."""
        held = [seam for seam in self.seams if seam not in self.breaks]
        groups, islands = (Groups.along(len(self.pieces), seams).count for seams in (held, self.seams))
        return Fault(FaultKind.CRAMPED, self.is_cramped), Fault(FaultKind.BREAK, groups - islands)

    def whole_islands(self) -> list[Polygon]:
        """The pieces that have no seam."""
        cut = {index for seam in self.seams for index in (seam.left, seam.right)}
        return [piece for index, piece in enumerate(self.pieces) if index not in cut]


def trial_steps(
    pieces: Sequence[Polygon], bound: Bound, joints: Joints, obstacles: Obstacles
) -> Steps[Trial]:
    """The first stages of `assemble`, which then holds the pieces together in just this way."""
    seams = yield from within(seam_steps(pieces), 0, 0.2)
    bounds, opened = [bound] * len(pieces), pieces
    if seams and not is_container(bound):  # The gap adds next to nothing to the slack of a hull.
        opened, _ = yield from within(open_seams(pieces, seams, joints.clearance, bounds), 0.2, 0.3)
    jointing = Jointing(JointTask(pieces, opened, seams, bounds, joints, obstacles))
    yield from within(jointing.hold(), 0.3, 0.75)
    is_cramped = yield from within(jointing.is_cramped(_BARE_SHARE), 0.75, 1)
    return Trial(pieces, seams, set(filter(jointing.groups().are_apart, seams)), is_cramped)
