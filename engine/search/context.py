"""What the search of one island works with, and how it turns faces into a rated cut."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
import shapely
from shapely import Polygon
from shapely.errors import GEOSException

from ..basics.steps import Pauses, Result, Step
from ..bounds import Bound
from ..geometry.parts import as_complex
from ..geometry.sieves import Sieve
from ..guides.claims import claimed
from ..guides.faces import seam_segments
from ..guides.zones import NO_ZONES, Zones
from ..quality import Fault, FaultKind, Score
from ..quality.feathers import Feathers
from ..quality.sturdiness import Sturdiness
from .effort import Effort
from .joining import fitting, joined
from .seams.levels import seen_lengths
from .standing import Cut

_EVEN = 0.85  # an even grid is preferred unless another cut has less than this share of its edges
_CORNER = 0.1  # of the side of a piece: the length that a corner on the way round zones counts as
_IN_OVERSIZED = 16  # a length of seam in a zone that is too large to avoid counts this many times
_NO_PATTERN = shapely.STRtree([])


def built(steps: Generator[Step, None, Result]) -> Generator[Step, None, Result | None]:
    """What the steps propose, or None if GEOS cannot build it, as happens where corners almost coincide."""
    try:
        return (yield from steps)
    except GEOSException:
        return None


@dataclass(frozen=True, eq=False)
class Context:
    """What all parts of one search share."""

    bound: Bound
    effort: Effort
    judge: Sturdiness
    rng: np.random.Generator
    feathers: Feathers
    zones: Zones = NO_ZONES
    pattern: shapely.STRtree = _NO_PATTERN
    """The holes of lattices and pegboards."""
    sieve: Sieve | None = None
    """Where plans are made for a perforated shape without its holes: what punches them."""

    def fitted(self, faces: Sequence[Polygon], even: bool = False) -> Pauses[Cut]:
        """Any faces as pieces: led round the zones, halved until they fit, and joined where they can be."""
        pieces = yield from claimed(
            self.sieve.punched(faces) if self.sieve else faces, self.zones, self.bound
        )
        pieces = yield from fitting(pieces, self.bound, self.zones)
        pieces = yield from joined(pieces, self.bound)
        return (yield from self.rated(pieces, even and len(pieces) <= len(faces)))

    def rated(self, pieces: list[Polygon], even: bool = False, tidy: bool = False) -> Pauses[Cut]:
        """The pieces with their score, but for the feathers. They may be an `even` grid, or `tidy`."""
        yield from self.judge.examine(pieces)
        fragile = tuple(self.judge.fragile(pieces))
        lines, zones = seam_segments(pieces)[0], self.zones
        ends = as_complex(shapely.get_coordinates(lines)).reshape(-1, 2)
        length = 2 * float(seen_lengths(ends[:, 0], ends[:, 1], zones.hidden).sum())
        length -= (1 - _EVEN) * even * float(shapely.length(pieces).sum())
        if (len(zones) or zones.oversized is not None) and not even:  # a grid is straightened in the end
            length += _CORNER * len(lines) * float(shapely.area(pieces).mean()) ** 0.5
        length += _IN_OVERSIZED * float(zones.crossing_lengths(lines).sum())
        crossed, opened = (
            len(np.unique(areas.query(lines, "intersects")[1])) for areas in (zones.tree, self.pattern)
        )
        faults = [
            Fault(FaultKind.FRAGILE, len(fragile), pieces=fragile),
            Fault(FaultKind.CROSSED_ZONE, crossed),
            Fault(FaultKind.CUT_PATTERN, opened),
        ]
        return Cut(pieces, Score(len(pieces), faults, tidy, seams=length), even or tidy)

    def examined(self, pieces: list[Polygon], tidy: bool = False) -> Pauses[Cut]:
        """`rated` with the feathers, which are slow to find."""
        cut = yield from self.rated(pieces, tidy=tidy)
        count, thinness = self.feathers.harm(list(chain(*(yield from self.feathers.examine(pieces)))))
        faults = [*cut.score.faults, Fault(FaultKind.FEATHER, count)]
        return replace(cut, score=replace(cut.score, faults=faults, thinness=thinness))
