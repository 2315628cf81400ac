"""The kinds of joint and the outlines of their tabs."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import shapely

from ...basics.errors import PartitionError
from ...geometry.parts import Floats

JOINT_SIZE_MM = 8.0
CLEARANCE_MM = 0.2

# A tab overhangs its neck by at least a fifth of its reach. One that reaches fewer than this
# many clearances would slip out of its socket.
_LEAST_REACH = 6.0

# Where a full tab has no room, these shares of it are tried.
_SCALES = (1.0, 0.75, 0.5, 0.35)

# The material left round a socket and behind a tab: this share of the tab's reach, and for a
# small tab still this share of the joint size, so that no wall is a flap.
_WALL, _LEAST_WALL = 0.45, 0.2

# How far a seam may stray from a straight line under a tab, in joint sizes.
BEND = 0.03


def _dovetail_flank(root: float) -> Floats:
    neck, flare = 0.5, 0.3
    return np.array([(neck - flare * root, -root), (neck + flare, 1.0)])


def _puzzle_flank(root: float) -> Floats:
    """A round head on a hollow neck, stretched sideways so that the neck is not the weak point."""
    head, hollow, stretch = 0.44, 0.16, 1.45
    rise = 1 - head - hollow
    spread = math.sqrt((head + hollow) ** 2 - rise**2)
    meeting = math.atan2(rise, spread)
    # The hollow stops short of the seam and crosses it steeply: a tangent would leave a sliver.
    turns = np.linspace(math.radians(215), math.pi - meeting, 5)[:-1]
    neck = (spread, hollow) + hollow * np.column_stack([np.cos(turns), np.sin(turns)])
    turns = np.linspace(-meeting, math.pi / 2, 12)
    crown = (0, 1 - head) + head * np.column_stack([np.cos(turns), np.sin(turns)])
    foot = (neck[0, 0] + 0.5 * (neck[0, 1] + root), -root)
    return np.concatenate([[foot], neck, crown[:-1], [(0.0, 1.0)]]) * (stretch, 1)


# The right half of a tab that reaches from the seam (y = 0) to y = 1, from its root upwards.
_FLANKS: dict[str, Callable[[float], Floats]] = {
    "dovetail": _dovetail_flank,
    "puzzle": _puzzle_flank,
}
JOINT_KINDS = tuple(_FLANKS)


@dataclass(frozen=True)
class Joints:
    """Tabs that reach `size` across a seam, with a gap of `clearance` between assembled pieces."""

    kind: str
    size: float
    clearance: float

    def __post_init__(self) -> None:
        if self.kind not in JOINT_KINDS:
            raise PartitionError(f"There is no {self.kind!r} joint. Choose {' or '.join(JOINT_KINDS)}.")
        if not (math.isfinite(self.size) and self.size > 0):
            raise PartitionError(f"The joint size is {self.size:g}. Give a size above zero.")
        if not (math.isfinite(self.clearance) and self.clearance >= 0):
            raise PartitionError(f"The clearance is {self.clearance:g}. Give a clearance of zero or more.")
        if self.size < _LEAST_REACH * self.clearance:
            raise PartitionError(
                "The clearance is too wide for the joints to hold. "
                f"Make the joint size at least {_LEAST_REACH:g} times the clearance."
            )


@dataclass(frozen=True, eq=False)
class Profile:
    """One size of joint, as rings of points: the seam is the x axis and the tab points to +y."""

    reach: float
    tab: Floats
    socket: Floats
    half_width: float
    behind: float
    ahead: float
    """The joint with its walls fills this far to each side, behind the seam and ahead of it."""

    def footprint(self, start: float | None = None, end: float | None = None) -> Floats:
        """The joint with its walls, or the part of it from y = `start` or up to y = `end`."""
        low, high = -self.behind if start is None else start, self.ahead if end is None else end
        return np.array([(-1, low), (1, low), (1, high), (-1, high)]) * (self.half_width, 1)


def profiles(joints: Joints) -> list[Profile]:
    """The sizes in which these joints still hold, the full size first."""
    reaches = [scale * joints.size for scale in _SCALES]
    return [_profile(joints, reach) for reach in reaches if reach >= _LEAST_REACH * joints.clearance]


def _profile(joints: Joints, reach: float) -> Profile:
    # The root must enter its piece even where the seam bends away and the piece gave the whole gap.
    root = 1.5 * joints.clearance + 1.5 * BEND * joints.size
    flank = reach * _FLANKS[joints.kind](root / reach)
    middle = shapely.Polygon(np.concatenate([flank, flank[::-1] * (-1, 1)]))
    tab, socket = (
        shapely.get_coordinates(middle.buffer(side * joints.clearance / 2, join_style="mitre"))
        for side in (-1, 1)
    )
    wall = max(_WALL * reach, _LEAST_WALL * joints.size)
    half_width, ahead = (socket.max(axis=0) + wall).tolist()
    return Profile(reach, tab, socket, half_width, root + wall, ahead)
