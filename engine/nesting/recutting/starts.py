"""The cuts of the whole shape from which the search for the fewest beds can start."""

from __future__ import annotations

from math import inf

from shapely import Polygon

from ...basics.steps import Pauses, Steps, at
from ...bounds import Bound
from ...quality import PIECES_A_BED
from ..grid import SAFE_CATCH
from .cutter import Recutter, by_length
from .sketch import Sketch, StandIns

# The shares of the bed's longer and shorter side that islands are cut for. A thin outline's fewest
# pieces lie across the bed's diagonal, and ones cut for a strip lie side by side.
_STRIPS, _TURNING_STRIPS = ((1, 0.5), (0.5, 1), (1, 0.7), (0.7, 1)), ((1, 0.5), (1, 0.7))
# An island keeps its first cut where a strip takes over this many times the pieces. It is bulky, then.
_MOST_GROWTH = 1.6
# Splitting light beds gets to about this share of material used, at about this many pieces for each bed.
_LIKELY_USE, _LIKELY_PIECES = 0.68, 2
_TESTS = 1_000  # of rearranging, for each piece of a start
_MOST_TESTS = 100_000


def starts(
    cutter: Recutter, stand_ins: StandIns, known: list[list[Polygon]], count: int, seed: int
) -> Steps[list[Sketch]]:
    """Of the `known` cuts and those for strips of the bed, the `count` most promising."""
    strips, cuts = _strips(cutter, stand_ins), list(known)
    for done, strip in enumerate(strips):
        if len(cuts) - len(known) >= count + (not stand_ins.bed.turns):
            break
        pieces = yield from at(0.5 * done / len(strips), _cut_islands(cutter, strip))
        cuts += [pieces] * all(set(pieces) != set(cut) for cut in cuts)
    fewest_beds = sum(piece.area for piece in cuts[0]) / (_LIKELY_USE * stand_ins.bed.area)
    ranked: list[tuple[float, Sketch]] = []
    for done, pieces in enumerate(sorted(cuts, key=len)):
        at_best = _likely_cost(fewest_beds, len(pieces), fewest_beds)
        if len(ranked) >= count and at_best >= ranked[count - 1][0]:
            break
        sketch, share = Sketch(stand_ins, seed), 0.5 + 0.5 * done / len(cuts)
        if (yield from at(share, sketch.swap([], pieces, inf, 0))):
            yield from at(share, sketch.improve(min(_TESTS * len(pieces), _MOST_TESTS)))
            ranked.append((_likely_cost(len(sketch.beds), len(pieces), fewest_beds), sketch))
            ranked.sort(key=lambda entry: entry[0])
    return [sketch for _, sketch in ranked[:count]]


def _likely_cost(beds: float, pieces: int, fewest_beds: float) -> float:
    """In beds, and with the pieces counted in, once splitting has brought the beds down to the fewest."""
    saved = max(beds - fewest_beds, 0)
    return beds - saved + (pieces + _LIKELY_PIECES * saved) / PIECES_A_BED


def _strips(cutter: Recutter, stand_ins: StandIns) -> list[Bound]:
    """Each leaves room for a tab, and for the gap to the next strip."""
    gap = 2 * stand_ins.grid.growth(SAFE_CATCH)
    sides = [side + gap for side in stand_ins.bed.bound.cell]
    turns = stand_ins.bed.turns
    sizes = (by_length(sides, shares) for shares in (_TURNING_STRIPS if turns else _STRIPS))
    distinct = dict.fromkeys(tuple(sorted(size)[::-1]) if turns else size for size in sizes)
    boxes = (cutter.box(*(side - gap - stand_ins.reach for side in size)) for size in distinct)
    return [box for box in boxes if box is not None]


def _cut_islands(cutter: Recutter, strip: Bound) -> Pauses[list[Polygon]]:
    pieces = list(cutter.whole)
    for island, first in cutter.islands:
        most, new = _MOST_GROWTH * len(first), None
        if island.area <= most * strip.largest_area:
            new = yield from cutter.cut(island, first, strip)
        pieces += new if new and len(new) <= most and (yield from cutter.joints_hold(new, first)) else first
    return pieces
