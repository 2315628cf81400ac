"""The outlines of one joint, and the order in which its sizes are tried."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache, partial

import numpy as np
import shapely

from ...geometry.parts import Floats
from .kinds import FLANKS, Joints

# The material left round a socket and behind a tab: this share of the tab's reach, and for a
# small tab still this share of the joint size, so that no wall is a flap.
_WALL, _LEAST_WALL = 0.45, 0.2

# Where a seam has no room for walls of the minimum width, they may be this share of it.
_THIN_WALL = 0.65

# Where neither piece has the slack for a tab, it is set back into its own piece by these shares
# of its reach. The other piece follows it with two shoulders, and so bears a part of it.
_SETBACKS = (0.5, 0.25)

# In reaches: from the middle of a tab that is set back to the outer corner of a shoulder.
_SHOULDER = 1.25

# In joint sizes: the reaches that are tried where a seam is too narrow for any usual one.
_TINY = (0.3, 0.25, 0.2, 0.175, 0.15)

# How far a seam may stray from a straight line under a tab, in joint sizes.
BEND = 0.03


@dataclass(frozen=True, eq=False)
class Profile:
    """One size of joint, as rings of points. The seam is the x axis, and the receiver lies towards +y."""

    joints: Joints
    reach: float
    walls: tuple[float, float]
    setback: float
    depth: float
    """Of a key's pocket. With 0 the joint goes right through."""
    socket: Floats
    """What the receiver loses."""
    tab: Floats | None
    """What the giver gains. None for a key."""
    recess: Floats | None
    """What the giver loses: its half of a key's socket, or the room for the receiver's shoulders."""
    shoulders: Floats | None
    """What the receiver gains before its socket is cut, if the tab is set back."""
    half_width: float
    behind: float
    ahead: float
    """The joint with its walls fills this far to each side, behind the seam and ahead of it."""

    def footprint(self, start: float | None = None, end: float | None = None) -> Floats:
        """The joint with its walls, or the part of it from y = `start` or up to y = `end`."""
        low, high = -self.behind if start is None else start, self.ahead if end is None else end
        side = self.half_width
        return np.array([(-side, low), (side, low), (side, high), (-side, high)])

    @cached_property
    def is_tiny(self) -> bool:
        """Whether it is below the usual sizes."""
        return self.reach < self.joints.reaches[-1]

    @cached_property
    def key(self) -> Floats:
        """The loose key. The whole clearance is in its socket, so keys of one reach are alike."""
        return _plain_ring(self.joints, self.reach, 0.0)

    @cached_property
    def extent(self) -> Floats:
        """The rectangle round all that is cut, without walls."""
        points = self.socket if self.recess is None else np.concatenate([self.socket, self.recess])
        (_, low), (side, high) = points.min(axis=0), points.max(axis=0)
        return np.array([(-side, low), (side, low), (side, high), (-side, high)])


@dataclass(frozen=True)
class Profiles:
    """The profiles of some joints, in the order in which they are tried."""

    modest: list[Profile]
    """For a seam's first joint, which takes as little of the bed as a good joint can."""
    last_resort: list[Profile]
    """With thinner walls, for pieces that nothing else would hold."""
    sturdy: list[Profile]
    """Each size with full walls, the largest first."""
    tiny: list[Profile]
    """Below those sizes, with walls in proportion, for the bars of a lattice."""


@lru_cache(maxsize=8)  # A shape of many islands asks for the same ones again and again.
def profiles(joints: Joints, min_width: float, depth: float = 0.0) -> Profiles:
    """The profiles whose walls are `min_width` wide, and those to fall back on. `depth` is a pocket's."""

    def walled(reach: float, side: float, end: float, setback: float = 0.0) -> Profile:
        least = _least_wall(joints, reach)
        return profile_of(joints, reach, max(side, least), max(end, least), setback * reach, depth)

    firm, smallest, thin = joints.firm_reach, joints.reaches[-1], _THIN_WALL * min_width
    modest = [
        walled(firm, min_width, min_width),
        *(walled(firm, min_width, min_width, setback) for setback in _SETBACKS if not joints.is_key),
        walled(firm, thin, thin),
        walled(smallest, min_width, min_width),
        walled(smallest, thin, thin),
    ]
    thin_walled = walled(smallest, 0, thin), walled(firm, 0, 0), walled(smallest, 0, 0)
    tiny = sorted({max(scale * joints.size, joints.least_reach) for scale in _TINY}, reverse=True)
    return Profiles(
        list(dict.fromkeys(modest)),
        list(dict.fromkeys(profile for profile in thin_walled if profile not in modest)),
        [walled(reach, min_width, min_width) for reach in joints.reaches],
        [profile_of(joints, reach, _WALL * reach, _WALL * reach, 0.0, depth) for reach in tiny],
    )


@lru_cache(maxsize=256)
def profile_of(
    joints: Joints, reach: float, side_wall: float, end_wall: float, setback: float, depth: float
) -> Profile:
    """One joint of this reach, with walls of these widths beside it and beyond its end."""
    # The root must enter its piece even where the seam bends away and the piece gave the whole gap.
    root, half_gap = 1.5 * joints.clearance + 1.5 * BEND * joints.size, joints.clearance / 2
    middle = _plain_ring(joints, reach, root) - (0, setback)
    socket = _offset(middle, joints.clearance if joints.is_key else half_gap)
    half_width, ahead = (socket.max(axis=0) + np.array([side_wall, end_wall])).tolist()
    made = partial(Profile, joints, reach, (side_wall, end_wall), setback, depth, socket)
    if joints.is_key:
        return made(None, socket, None, half_width, ahead, ahead)
    tab, wall = _offset(middle, -half_gap), min(end_wall, _least_wall(joints, reach))
    if not setback:
        return made(tab, None, None, half_width, root + wall, ahead)
    corner = _SHOULDER * reach
    step = _mirrored(np.array([(corner, -setback), (corner + setback + root, root)]))
    recess, shoulders = _offset(step, half_gap), _offset(step, -half_gap)
    half_width = max(half_width, float(recess[:, 0].max()) + wall)
    return made(tab, recess, shoulders, half_width, setback + max(root + wall, end_wall + half_gap), ahead)


def _least_wall(joints: Joints, reach: float) -> float:
    return max(_WALL * reach, _LEAST_WALL * joints.size)


def _plain_ring(joints: Joints, reach: float, root: float) -> Floats:
    """A key, or the ring along the middle of the gap round a tab."""
    return _mirrored(reach * FLANKS[joints.kind](root / reach))


def _mirrored(flank: Floats) -> Floats:
    return np.concatenate([flank, flank[::-1] * (-1, 1)])


def _offset(ring: Floats, distance: float) -> Floats:
    return np.asarray(shapely.get_coordinates(shapely.Polygon(ring).buffer(distance, join_style="mitre")))
