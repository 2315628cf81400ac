"""Mends a fragile piece: with a neighbour it is cut anew by one seam, or else it is parted at its neck."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from itertools import chain

import numpy as np
import shapely
from shapely import Polygon

from ..basics.tolerances import WORKING_FIT
from ..bounds import Bound
from ..geometry.noding import merged, noded
from ..geometry.parts import as_complex, as_pairs, shared_lengths, split
from ..guides.claims import entered_zones
from ..guides.zones import NO_ZONES, Zones
from ..quality.sturdiness import Sturdiness

_DIRECTIONS = np.exp(1j * np.pi * np.array([0, 6, 3, 9, 1, 2, 4, 5, 7, 8, 10, 11]) / 12)
_SHARES = np.array([0.5, 0.38, 0.62, 0.25, 0.75, 0.12, 0.88])  # of the way across the two pieces
_PASSED, _ROOM = 12, 2  # zones that cuts are laid beside, and how many walls away
# The cuts of a polygon of more corners are ranked without detail below this share of its size.
_RAGGED, _BLUR = 4000, 0.001
_NEIGHBOURS = 3
_NECKS = 2  # more cuts than this cost more than the fragile piece
_PATIENCE = 4  # failures in a row show a minimum width that the shape cannot give
_CUTS = 24  # tried for each neighbour, of those whose halves may fit


def mended(
    pieces: list[Polygon], bound: Bound, judge: Sturdiness, zones: Zones = NO_ZONES
) -> Generator[None, None, list[Polygon]]:
    """The pieces, with as few of them fragile as this finds."""
    if 2 * judge.crumb > bound.largest_area:  # a minimum width so large that no cut can help
        return pieces
    patience = _PATIENCE
    for point in shapely.point_on_surface([pieces[index] for index in judge.fragile(pieces)]):
        tree = shapely.STRtree(pieces)
        piece = pieces[tree.nearest(point)]
        if judge.sturdy(piece):
            continue
        near = [pieces[index] for index in tree.query(piece) if pieces[index] is not piece]
        if change := (yield from _mending(piece, near, bound, judge, zones)):
            old, new = change
            kept = [other for other in pieces if not any(other is gone for gone in old)]
            pieces, patience = noded(new + kept, range(len(new))), _PATIENCE
        elif not (patience := patience - 1):
            break
    return pieces


def _mending(
    piece: Polygon, near: list[Polygon], bound: Bound, judge: Sturdiness, zones: Zones
) -> Generator[None, None, tuple[list[Polygon], list[Polygon]] | None]:
    """Pieces to take out, and sound ones to put in their place."""

    def sound(parts: list[Polygon]) -> Generator[None, None, bool]:
        if len(entered_zones(parts, zones)):
            return False
        for part in parts:
            yield
            if not judge.sturdy(part):
                return False
        for part in parts:
            yield
            if not (yield from bound.fit_steps(part, WORKING_FIT)):
                return False
        return True

    lengths = shared_lengths([piece, *near])
    seams = sorted((-length, other) for (first, other), length in lengths.items() if first == 0)
    neighbours = [near[other - 1] for _, other in seams]
    for other in neighbours[:_NEIGHBOURS]:
        if (pair := merged([piece, other])) is None:
            continue
        tried = 0
        for parts in chain([[pair]], straight_cuts(pair) if pair.area >= 2 * judge.crumb else ()):
            yield
            if all(part.area >= judge.crumb and bound.fits(part.convex_hull, WORKING_FIT) for part in parts):
                if (yield from sound(parts)):
                    return [piece, other], parts
                yield
                if (tried := tried + 1) == _CUTS:
                    break
    yield
    if not (yield from sound(parts := _parted_at_necks(piece, judge))):
        return None
    parts = sorted(parts, key=lambda part: part.area)
    smallest, *neighbours_noded = noded([parts[0], *neighbours, *parts[1:]])[: 1 + len(neighbours)]
    for other, same in zip(neighbours, neighbours_noded, strict=True):
        if (union := merged([smallest, same])) is not None and (yield from sound([union])):
            return [piece, other], [union, *parts[1:]]
    return [piece], parts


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


def straight_cuts(pair: Polygon, zones: Zones = NO_ZONES, longest: float = np.inf) -> Iterator[list[Polygon]]:
    """The polygon in two parts, by cuts that keep off the zones. Short cuts near its middle come first."""
    corners = as_complex(shapely.get_coordinates(pair.convex_hull)) / _DIRECTIONS[:, None]
    across = corners.real.min(axis=1) + _SHARES[:, None] * np.ptp(corners.real, axis=1)
    for zone in zones.within(pair)[:_PASSED] if len(zones) else ():  # lines that just pass it on each side
        reaches = (as_complex(shapely.get_coordinates(zones.surrounds[zone])) / _DIRECTIONS[:, None]).real
        room = _ROOM * zones.walls[zone]
        across = np.vstack([across, reaches.min(axis=1) - room, reaches.max(axis=1) + room])
    length = np.ptp(corners.imag, axis=1)
    ends = np.stack(
        [across + 1j * (corners.imag.min(axis=1) + share * length) for share in (-0.1, 1.1)], axis=-1
    )
    lines = shapely.linestrings(as_pairs(ends * _DIRECTIONS[:, None])).ravel()
    is_ragged = shapely.get_num_coordinates(pair) > _RAGGED
    blur = _BLUR * float(length.max()) * is_ragged
    plain = pair.simplify(blur) if is_ragged else pair
    chords, line = shapely.get_parts(shapely.intersection(lines, plain), return_index=True)
    lengths = shapely.length(chords)
    usable = (lengths > 0) & (lengths < longest) & ~zones.block(chords)
    for index in np.argsort(lengths * (1 + line // len(_DIRECTIONS) / 4), kind="stable")[: len(lines)]:
        if usable[index]:
            a, b = shapely.get_coordinates(chords[index])[[0, -1]]
            beyond = max(1e-6, 2 * blur / lengths[index])
            parts = split(pair, [shapely.LineString([a + (a - b) * beyond, b + (b - a) * beyond])])
            if len(parts) == 2 or len(parts := split(pair, lines[line[[index]]])) == 2:
                yield parts
