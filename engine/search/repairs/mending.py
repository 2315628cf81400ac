"""Mends a fragile piece: with a neighbour it is cut anew by one seam, or else it is parted at its neck."""

from __future__ import annotations

from itertools import chain, islice

import numpy as np
import shapely
from shapely import Polygon

from ...basics.steps import Pauses
from ...basics.tolerances import WORKING_FIT
from ...geometry.noding import merged, noded
from ...geometry.parts import Geometries, as_complex, as_pairs, split
from ...guides.faces import neighbours
from ...quality.sturdiness import Sturdiness
from ..context import Context
from ..standing import Cut
from .accepting import Proposals, Repair, repaired

_NEIGHBOURS = 3
_NECKS = 2  # more cuts than this cost more than the fragile piece
_CUTS = 80  # tried for each neighbour
_DIRECTIONS = np.exp(1j * np.pi * np.array([0, 6, 3, 9, 1, 2, 4, 5, 7, 8, 10, 11]) / 12)
_SHARES = np.array([0.5, 0.38, 0.62, 0.25, 0.75, 0.12, 0.88])  # of the way across the two pieces
# The cuts of a polygon of more corners are ranked without detail below this share of its size.
_RAGGED, _BLUR = 4000, 0.001


def mended(cut: Cut, context: Context) -> Pauses[Cut]:
    """The cut, with as few of its pieces fragile as this finds."""
    judge = context.judge
    if not cut.fragile or 2 * judge.crumb > context.bound.largest_area:  # no cut can give so large a width
        return cut
    flaws = shapely.point_on_surface([cut.pieces[index] for index in judge.fragile(cut.pieces)])
    return (yield from context.rated((yield from repaired(cut.pieces, flaws, _MEND, context))))


def _mend(group: list[Polygon], _: Geometries, context: Context) -> Proposals:
    """The group, with sturdy pieces in place of its first one."""
    (piece, *others), judge = group, context.judge
    if judge.sturdy(piece):
        return
    for index in neighbours(piece, others)[:_NEIGHBOURS]:
        if pair := merged([piece, others[index]]):
            rest = others[:index] + others[index + 1 :]
            halves = _straight_cuts(pair, context) if pair.area >= 2 * judge.crumb else ()
            for parts in islice(chain([[pair]], halves), _CUTS):
                yield None
                if parts and all(map(judge.sturdy, parts)):
                    yield noded([*parts, *rest], range(len(parts)))
    if len(parts := _parted_at_necks(piece, judge)) > 1:
        smallest, *rest = noded([*sorted(parts, key=lambda part: part.area), *others])
        for index in neighbours(smallest, rest):
            if (union := merged([smallest, rest[index]])) and judge.sturdy(union):
                yield [union, *rest[:index], *rest[index + 1 :]]
        yield [smallest, *rest]


def _straight_cuts(pair: Polygon, context: Context) -> Proposals:
    """The polygon in two parts that may fit, by cuts that keep off the zones. Short, central ones first."""
    corners = as_complex(shapely.get_coordinates(pair.convex_hull)) / _DIRECTIONS[:, None]
    across = corners.real.min(axis=1) + _SHARES[:, None] * np.ptp(corners.real, axis=1)
    low, length = corners.imag.min(axis=1), np.ptp(corners.imag, axis=1)
    ends = np.stack([across + 1j * (low + share * length) for share in (-0.1, 1.1)], axis=-1)
    lines = shapely.linestrings(as_pairs(ends * _DIRECTIONS[:, None])).ravel()
    blur = _BLUR * float(length.max()) * (shapely.get_num_coordinates(pair) > _RAGGED)
    plain = pair.simplify(blur) if blur else pair
    chords, line = shapely.get_parts(shapely.intersection(lines, plain), return_index=True)
    lengths = shapely.length(chords)
    usable = (lengths > 0) & ~context.zones.block(chords)
    for index in np.argsort(lengths * (1 + line // len(_DIRECTIONS) / 4), kind="stable")[: len(lines)]:
        if usable[index]:
            a, b = shapely.get_coordinates(chords[index])[[0, -1]]
            beyond = max(1e-6, 2 * blur / lengths[index])
            parts = split(pair, [shapely.LineString([a + (a - b) * beyond, b + (b - a) * beyond])])
            if len(parts) == 2 or len(parts := split(pair, lines[line[[index]]])) == 2:
                fit = all(context.bound.fits(part.convex_hull, WORKING_FIT) for part in parts)
                yield parts if fit else None


def _parted_at_necks(piece: Polygon, judge: Sturdiness, depth: int = _NECKS) -> list[Polygon]:
    """The piece, cut across where a neck leaves its smallest lobe."""
    if not depth or judge.sturdy(piece) or len(lobes := judge.lobes(piece)) < 2:
        return [piece]
    small, *others = sorted(lobes, key=lambda lobe: lobe.area)
    start, end = as_complex(
        shapely.get_coordinates(shapely.shortest_line(small, shapely.multipolygons(others)))
    )
    along = (end - start) / abs(end - start) * judge.width
    for share in (0.5, 1, 0, 2):
        line = shapely.linestrings(as_pairs(start + along * (share + np.array([-2j, 2j]))))
        if len(parts := split(piece, [line])) == 2 and min(shapely.area(parts)) >= judge.crumb:
            return [part for half in parts for part in _parted_at_necks(half, judge, depth - 1)]
    return [piece]


_MEND = Repair(_mend, most=200)
