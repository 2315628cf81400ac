"""Mends fragile pieces: each is put together with a neighbour and cut anew by one straight seam."""

from __future__ import annotations

from collections.abc import Generator, Iterator

import numpy as np
import shapely
from shapely import Polygon

from ..bounds import Bound
from ..geometry.parts import as_complex, as_pairs, shared_lengths, split
from ..tolerances import WORKING_FIT
from .joining import merged, noded
from .sturdiness import Sturdiness

_DIRECTIONS = np.exp(1j * np.pi * np.array([0, 6, 3, 9, 1, 2, 4, 5, 7, 8, 10, 11]) / 12)
_SHARES = np.array([0.5, 0.38, 0.62, 0.25, 0.75, 0.12, 0.88])  # of the way across the two pieces
_NEIGHBOURS = 3
_PATIENCE = 4  # failures in a row show a minimum width that the shape cannot give
_CUTS = 24  # tried for each neighbour, of those whose halves may fit


def mended(pieces: list[Polygon], bound: Bound, judge: Sturdiness) -> Generator[None, None, list[Polygon]]:
    """As many pieces or fewer, and as few of them fragile as this finds."""
    if 2 * judge.crumb > bound.largest_area:  # a minimum width so large that no cut can help
        return pieces
    patience = _PATIENCE
    for piece in [pieces[index] for index in judge.fragile(pieces)]:
        near = shapely.STRtree(pieces).query(piece).tolist()
        own = max(near, key=lambda index: pieces[index].intersects(piece.point_on_surface()))
        if judge.sturdy(pieces[own]):
            continue
        near.remove(own)
        lengths = shared_lengths([pieces[index] for index in (own, *near)])
        seams = sorted((-length, near[other - 1]) for (first, other), length in lengths.items() if first == 0)
        for _, other in seams[:_NEIGHBOURS]:
            if (pair := merged([pieces[own], pieces[other]])) and (
                new := (yield from _recut(pair, bound, judge))
            ):
                pieces = new + [piece for index, piece in enumerate(pieces) if index not in (own, other)]
                pieces = noded(pieces, range(len(new)))
                patience = _PATIENCE
                break
        else:
            if not (patience := patience - 1):
                break
    return pieces


def _recut(pair: Polygon, bound: Bound, judge: Sturdiness) -> Generator[None, None, list[Polygon] | None]:
    tried = 0
    for parts in _cuts(pair):
        yield
        if len(parts) > 1 and pair.area < 2 * judge.crumb:
            break
        if all(part.area >= judge.crumb for part in parts) and all(
            bound.fits(part.convex_hull, WORKING_FIT) for part in parts
        ):
            if all(map(judge.sturdy, parts)) and all(bound.fits(part, WORKING_FIT) for part in parts):
                return parts
            if (tried := tried + 1) == _CUTS:
                break
    return None


def _cuts(pair: Polygon) -> Iterator[list[Polygon]]:
    """The polygon whole, then in two parts. Short cuts near its middle come first."""
    yield [pair]
    corners = as_complex(shapely.get_coordinates(pair.convex_hull)) / _DIRECTIONS[:, None]
    across = corners.real.min(axis=1) + _SHARES[:, None] * np.ptp(corners.real, axis=1)
    length = np.ptp(corners.imag, axis=1)
    ends = np.stack(
        [across + 1j * (corners.imag.min(axis=1) + share * length) for share in (-0.1, 1.1)], axis=-1
    )
    lines = shapely.linestrings(as_pairs(ends * _DIRECTIONS[:, None])).ravel()
    chords, line = shapely.get_parts(shapely.intersection(lines, pair), return_index=True)
    lengths = shapely.length(chords)
    for index in np.argsort(lengths * (1 + line // len(_DIRECTIONS) / 4), kind="stable")[: len(lines)]:
        if lengths[index] > 0:
            a, b = shapely.get_coordinates(chords[index])[[0, -1]]
            parts = split(pair, [shapely.LineString([a + (a - b) * 1e-6, b + (b - a) * 1e-6])])
            if len(parts) == 2 or len(parts := split(pair, lines[line[[index]]])) == 2:
                yield parts
