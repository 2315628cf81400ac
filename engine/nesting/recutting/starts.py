"""The cuts of the whole shape from which the search for the fewest beds can start."""

from __future__ import annotations

from collections.abc import Generator
from math import inf

from shapely import Polygon

from ...basics.steps import Steps
from ...bounds import Bound
from ..pacing import at
from .cutter import Cutter, by_length
from .maker import PIECES_A_BED
from .sketch import Sketch, StandIns

# The shares of the bed's longer and shorter side that islands are cut for. A thin outline's fewest
# pieces lie across the bed's diagonal, and ones cut for a strip lie side by side.
_STRIPS = ((1, 0.5), (1, 0.7), (0.5, 1), (0.8, 0.8))
# An island keeps its first cut where a strip takes over this many times the pieces. It is bulky, then.
_MOST_GROWTH = 1.6
# Splitting light beds gets to about this share of material used, at about this many pieces for each bed.
_LIKELY_USE, _LIKELY_PIECES = 0.68, 2
_TESTS = 1_000  # of rearranging, for each piece of a start
_MOST_TESTS = 100_000


def starts(cutter: Cutter, stand_ins: StandIns, seed: int) -> Steps[list[Sketch]]:
    """The first cut and those for strips of the bed, the most promising first."""
    strips, sketches = [None, *_strips(cutter, stand_ins)], list[Sketch]()
    seen: list[set[Polygon]] = []
    for done, strip in enumerate(strips):
        share = done / len(strips)
        pieces = yield from at(share, _cut_islands(cutter, strip))
        if set(pieces) not in seen:
            seen.append(set(pieces))
            sketches.append(sketch := Sketch(stand_ins, seed))
            yield from at(share, sketch.swap([], pieces, inf, 0))
            yield from at(share, sketch.improve(min(_TESTS * len(pieces), _MOST_TESTS)))
    likely_beds = sketches[0].filled_beds / _LIKELY_USE

    def likely_cost(sketch: Sketch) -> float:
        """In beds, once the light beds are split."""
        saved = max(len(sketch.beds) - likely_beds, 0)
        return len(sketch.beds) - saved + (len(sketch.pieces) + _LIKELY_PIECES * saved) / PIECES_A_BED

    return sorted(sketches, key=likely_cost)


def _strips(cutter: Cutter, stand_ins: StandIns) -> list[Bound]:
    """Each leaves room for a tab, and for the gap to the next strip."""
    gap = 2 * stand_ins.grid.growth
    sides = [side + gap for side in stand_ins.bed.bound.cell]
    sizes = (by_length(sides, shares) for shares in _STRIPS)
    turns = stand_ins.bed.turns
    distinct = dict.fromkeys(tuple(sorted(size)[::-1]) if turns else size for size in sizes)
    boxes = (cutter.box(*(side - gap - stand_ins.reach for side in size)) for size in distinct)
    return [box for box in boxes if box is not None]


def _cut_islands(cutter: Cutter, strip: Bound | None) -> Generator[None, None, list[Polygon]]:
    pieces = list(cutter.whole)
    for island, first in cutter.islands:
        most, new = _MOST_GROWTH * len(first), None
        if strip is not None and island.area <= most * strip.largest_area:
            new = yield from cutter.cut(island, first, strip)
        pieces += new if new and len(new) <= most and (yield from cutter.joints_hold(new, first)) else first
    return pieces
