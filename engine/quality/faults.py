"""What can be wrong with a cut, as data."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto


class FaultKind(Enum):
    """Each kind says what `Fault.count` counts."""

    CRAMPED = auto()
    """The bound leaves too little room for the joints: 1."""
    CROSSED_ZONE = auto()
    """Zones to avoid that a seam enters."""
    CUT_HOLE = auto()
    """Holes that were to stay whole, and that a seam cuts."""
    BREAK = auto()
    """Groups of jointed pieces beyond one for each island. A loose piece is such a group."""
    SUBSTITUTE = auto()
    """Seams whose joint gave way to a key or a much smaller one."""
    FRAGILE = auto()
    """Pieces that the seams left as a crumb, a splinter or with a thin neck."""
    TIGHT_GAP = auto()
    """Pieces whose gap to a neighbour is under the clearance."""
    CUT_PATTERN = auto()
    """Holes of a lattice or a pegboard that a seam cuts."""
    FEATHER = auto()
    """Needles and thin walls that the seams left on pieces."""
    UNTIDY = auto()
    """Islands for which tidy seams were asked, and none were found."""
    IDLE_SEAM = auto()
    """Drawn seams that part nothing."""
    UNFINISHED_SEAM = auto()
    """Drawn seams that end inside a piece."""
    COSTLY_SETTING = auto()
    """Pieces that another setting would save. This is advice, and does not count against a cut."""


@dataclass(frozen=True)
class Fault:
    """All that is wrong with a cut in one way."""

    kind: FaultKind
    count: int = 1
    among: int = 0
    """How many zones or holes there are in all, for the kinds that count those."""
    pieces: tuple[int, ...] = ()
    """The indices of the pieces concerned, where they are known."""
    forced: bool = True
    """For cut holes: whether a hole's size or a drawn seam left no other way."""
    tidy_pieces: int = 0
    """The pieces of a tidy cut that has less of this fault, if one is known."""
