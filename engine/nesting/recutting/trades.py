"""Local changes to a sketch: a few more pieces for one bed less, and fewer pieces on as many beds."""

from __future__ import annotations

from itertools import chain
from math import ceil

import shapely
from shapely import Polygon

from ...basics.steps import Pauses, Steps, at
from ...bounds import Bound
from ...fabrication.seams import seam_steps
from ...geometry.noding import merged
from ...quality import PIECES_A_BED
from .cutter import Cutting, Recutter
from .sketch import Sketch

# Boxes to cut a piece for, as shares of its length and its width: halves across it, halves along it,
# thirds, quarters. Each has some room to spare, for seams that must go round a zone.
_PARTS = ((0.54, 1.04), (1.04, 0.54), (0.36, 1.04), (0.28, 1.04), (0.54, 0.54))
# Splitting ends once this many beds in a row could not be emptied, or just one, where the other beds
# would have to be fuller than pieces of any shape usually get.
_PATIENCE, _FULL = 3, 0.66
_SPLIT_TESTS, _JOIN_TESTS = 8_000, 4_000  # of rearranging, to find room for the new pieces
_SAME_LENGTH = 1e-6  # relative: a union with a longer edge than its parts leave has a crack


def split_light_beds(
    sketch: Sketch, cutter: Recutter, trials: int, earlier: list[list[Polygon]]
) -> Steps[bool]:
    """Empty the lightest beds, by cutting their pieces small enough for the gaps on the others.

    The pieces from before each split are added to `earlier`. It returns whether it ended for want
    of success, not of trials.
    """
    whole, tried, failures, done = set(cutter.whole), set[Polygon](), 0, 0
    while done < trials:
        beds = sketch.beds
        untried = (bed for bed in beds[::-1] if tried.isdisjoint(bed) and not whole.issuperset(bed))
        old = [piece for piece in next(untried, []) if piece not in whole]
        if (
            not old
            or len(beds) == 1
            or failures >= (1 if sketch.filled_beds > _FULL * (len(beds) - 1) else _PATIENCE)
        ):
            return True
        tried.update(old)
        failures += 1
        for shares in _PARTS:
            share = min(done / trials, 1)
            if new := (yield from at(share, _split(old, shares, cutter))):
                done += 1
                if (yield from at(share, sketch.swap(old, list(chain(*new)), len(beds) - 1, _SPLIT_TESTS))):
                    if (yield from at(share, _joints_hold(new, old, cutter))):
                        earlier.append(list(chain(*beds)))
                        failures = 0
                        break
                    sketch.undo()
    return False


def join_neighbours(sketch: Sketch, cutter: Recutter, bound: Bound, trials: int) -> Steps[None]:
    """Make one piece of two, the smallest first, wherever it fits `bound` and costs no bed."""
    tried, done, count = set[frozenset[Polygon]](), 0, None
    while count != len(pieces := sketch.pieces):
        count, joined = len(pieces), set[Polygon]()
        seams = yield from at(done / trials, seam_steps(pieces))
        for seam in sorted(seams, key=lambda seam: pieces[seam.left].area + pieces[seam.right].area):
            old = [pieces[seam.left], pieces[seam.right]]
            if done == trials or frozenset(old) in tried or not joined.isdisjoint(old):
                continue
            tried.add(frozenset(old))
            if new := (yield from at(done / trials, _joined(old, seam.line.length, cutter, bound))):
                done += 1
                if (yield from at(done / trials, sketch.swap(old, new, len(sketch.beds), _JOIN_TESTS))):
                    joined.update(old)


def _split(
    pieces: list[Polygon], shares: tuple[float, float], cutter: Recutter
) -> Pauses[list[list[Polygon]]]:
    """The parts of each piece. Empty if one cannot be cut so, or there are more than a bed is worth."""
    parts: list[list[Polygon]] = []
    added, boxes = 0, ceil(1 / shares[0]) * ceil(1 / shares[1])
    for piece in pieces:
        bound = cutter.box_within(piece, shares)
        cut = (yield from cutter.cut(piece, [piece], bound, boxes)) if bound else None
        if cut is None or (added := added + len(cut) - 1) >= PIECES_A_BED:
            return []
        parts.append(cut)
    return parts if added else []


def _joints_hold(parts: list[list[Polygon]], pieces: list[Polygon], cutter: Recutter) -> Pauses[bool]:
    for own, piece in zip(parts, pieces, strict=True):
        if not (yield from cutter.joints_hold(own, [piece])):
            return False
    return True


def _joined(pair: list[Polygon], seam_length: float, cutter: Recutter, bound: Bound) -> Cutting:
    """Two neighbours as one piece. None if that does not fit, or a drawn seam parts them."""
    yield
    union, edge = merged(pair), shapely.length(pair).sum() - 2 * seam_length
    if union is None or union.length > edge * (1 + _SAME_LENGTH) or not bound.fits(union):
        return None
    new = yield from cutter.cut(union, pair, bound, 1)
    return new if new and len(new) == 1 else None
