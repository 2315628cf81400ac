"""Opens the gap between pieces, along the seams only."""

from __future__ import annotations

from collections.abc import Sequence

import shapely
from shapely import Polygon

from ...basics.steps import Pauses, Steps, at
from ...bounds import Bound
from ...geometry.parts import polygons
from ..seams import Seam
from .slack import bears_trimming

# Where a piece tapers to nothing along a seam, the gap cuts off its tip. A tip smaller than a
# square of this many clearances is let go: at 0.2 mm that is one square millimetre.
_CRUMB = 5.0


def open_seams(
    pieces: Sequence[Polygon], seams: Sequence[Seam], clearance: float, bounds: Sequence[Bound | None]
) -> Steps[tuple[list[Polygon], list[int]]]:
    """The pieces `clearance` apart, and the indices of those beside which the gap is narrower.

    Each piece gives half of the gap. If that would cut one in two, or lengthen it past its
    bound, its neighbours give all of it.
    """
    if clearance == 0:
        return list(pieces), []
    own: list[list[Seam]] = [[] for _ in pieces]
    for seam in seams:
        own[seam.left].append(seam)
        own[seam.right].append(seam)

    def trimmed(index: int, unyielding: set[int]) -> Pauses[Polygon | None]:
        strips = [
            seam.line.buffer(
                clearance if {seam.left, seam.right} & unyielding else clearance / 2,
                quad_segs=4,
                join_style="mitre",
                mitre_limit=2,
            )
            for seam in own[index]
        ]
        rest = _without(pieces[index], strips, (_CRUMB * clearance) ** 2)
        if rest is None or (bound := bounds[index]) is None or bears_trimming(bound):
            return rest
        return rest if (yield from bound.fit_steps(rest)) else None

    halves = []
    for index in range(len(pieces)):
        halves.append((yield from at(index / len(pieces), trimmed(index, set()))))
        yield index / len(pieces)
    unyielding = {index for index, half in enumerate(halves) if half is None}
    opened = [piece if half is None else half for piece, half in zip(pieces, halves, strict=True)]
    tight = set()
    for index in range(len(pieces)):
        beside = {seam.left + seam.right - index for seam in own[index]} & unyielding
        if not beside:
            continue
        generous = None if index in unyielding else (yield from at(1.0, trimmed(index, unyielding)))
        if generous is None:
            tight |= beside
        else:
            opened[index] = generous
        yield 1.0
    return opened, sorted(tight)


def _without(piece: Polygon, strips: list[Polygon], crumb: float) -> Polygon | None:
    """The piece less the strips, if that leaves one part and crumbs."""
    if not strips:
        return piece
    parts = sorted(polygons(piece.difference(shapely.union_all(strips))), key=lambda part: part.area)
    return parts[-1] if parts and all(part.area < crumb for part in parts[:-1]) else None
