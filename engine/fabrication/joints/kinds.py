"""The kinds of joint, their settings, and the sizes in which they still hold."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...basics.errors import PartitionError
from ...geometry.parts import Floats

JOINT_SIZE_MM = 8.0
CLEARANCE_MM = 0.2

# A tab overhangs its neck by at least a fifth of its reach. One that reaches fewer than this
# many clearances would slip out of its socket.
_LEAST_CLEARANCES = 6.0

# Dog-bones take 0.8 of a bit's diameter from each flank. A joint that reaches this many diameters
# keeps over half of its flanks, and lets the bit through its neck.
LEAST_BITS = 2.0

# Where a full joint has no room, these shares of it are tried.
_SCALES = (1.0, 0.75, 0.5, 0.35)

# Joints shrink to this share of their size before a piece is added to make room for them.
_FIRM = 0.5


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


def _key_flank(root: float) -> Floats:
    """A key has no root: it is the same on both sides of the seam."""
    waist, flare = 0.35, 0.3
    return np.array([(waist + flare, -1.0), (waist, 0.0), (waist + flare, 1.0)])


# The right half of a joint that reaches from the seam (y = 0) to y = 1, from y = -root upwards.
FLANKS: dict[str, Callable[[float], Floats]] = {
    "dovetail": _dovetail_flank,
    "puzzle": _puzzle_flank,
    "key": _key_flank,
}
JOINT_KINDS = tuple(FLANKS)

# These lie inside the cut faces, and leave the outlines alone.
HIDDEN_KINDS = ("dowel", "pin", "magnet")


@dataclass(frozen=True)
class Joints:
    """Joints that reach `size` across a seam, with a gap of `clearance` between assembled pieces.

    A "dovetail" or "puzzle" is a tab on one piece. A "key" is a loose bow tie that reaches into both.
    A "dowel", "pin" or "magnet" is `size` across and hidden in the cut faces.
    `bit` is the diameter of a router bit that must be able to cut them.

    >>> Joints("dovetail", 8, 0.2).reaches, Joints("dovetail", 8, 0.2, bit=2.5).reaches
    ([8.0, 6.0, 4.0, 2.8], [8.0, 6.0, 5.0])
    """

    kind: str
    size: float
    clearance: float
    bit: float = 0.0

    def __post_init__(self) -> None:
        if self.kind not in (kinds := JOINT_KINDS + HIDDEN_KINDS):
            raise PartitionError(f"There is no {self.kind!r} joint. Choose {' or '.join(kinds)}.")
        if not (math.isfinite(self.size) and self.size > 0):
            raise PartitionError(f"The joint size is {self.size:g}. Give a size above zero.")
        if not (math.isfinite(self.clearance) and self.clearance >= 0):
            raise PartitionError(f"The clearance is {self.clearance:g}. Give a clearance of zero or more.")
        if not (math.isfinite(self.bit) and self.bit >= 0):
            raise PartitionError(f"The bit is {self.bit:g}. Give a diameter of zero or more.")
        if self.is_hidden:
            return
        if self.clearance > self.widest_clearance:
            raise PartitionError(
                "The clearance is too wide for the joints to hold. "
                f"Make the joint size at least {_LEAST_CLEARANCES:g} times the clearance."
            )
        if self.size < LEAST_BITS * self.bit:
            raise PartitionError(
                f"Joints of size {self.size:g} are too small for a bit of {self.bit:g}. Use a joint size of "
                f"at least {LEAST_BITS * self.bit:g}, or a bit of at most {self.size / LEAST_BITS:g}."
            )

    @property
    def is_key(self) -> bool:
        """Whether the joints are loose keys, not tabs."""
        return self.kind == "key"

    @property
    def is_hidden(self) -> bool:
        """Whether the joints lie inside the cut faces, so that they change no outline."""
        return self.kind in HIDDEN_KINDS

    @property
    def widest_clearance(self) -> float:
        """With a wider gap, joints of this size would slip apart."""
        return self.size / _LEAST_CLEARANCES

    @property
    def least_reach(self) -> float:
        """A joint that reaches less would not hold with this clearance, or could not be cut by the bit."""
        return min(self.size, max(_LEAST_CLEARANCES * self.clearance, LEAST_BITS * self.bit))

    @property
    def firm_reach(self) -> float:
        """The smallest joint that counts as good. Pieces are added where the bed has no room for it."""
        return max(_FIRM * self.size, self.least_reach)

    @property
    def reaches(self) -> list[float]:
        """The sizes that a single joint may have, the full size first."""
        return sorted({max(scale * self.size, self.least_reach) for scale in _SCALES}, reverse=True)
