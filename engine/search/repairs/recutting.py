"""Cuts two neighbours anew by one straight seam. The polish never takes a seam past a zone, and this can."""

from __future__ import annotations

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ...basics.tolerances import WORKING_FIT
from ...geometry.noding import merged, noded
from ...geometry.parts import Geometries, as_complex, as_pairs, split
from ...guides.faces import seam_segments
from ..context import Context
from .accepting import Proposals, Repair

_WINDING = 1.1  # a seam winds if it is this many times as long as it is across
_SHORTER = 0.85  # of a winding seam: the longest straight one to try. Smaller gains are left to the polish
_DIRECTIONS = np.exp(1j * np.pi * np.array([0, 6, 3, 9, 1, 2, 4, 5, 7, 8, 10, 11]) / 12)
_SHARES = np.array([0.5, 0.38, 0.62, 0.25, 0.75, 0.12, 0.88])  # of the way across the two pieces
_PASSED, _ROOM = 12, 2  # zones that cuts are laid beside, and how many walls away
# The cuts of a polygon of more corners are ranked without detail below this share of its size.
_RAGGED, _BLUR = 4000, 0.001


def winding_seams(pieces: list[Polygon]) -> list[BaseGeometry]:
    """Each seam between two pieces that is much longer than it is across."""
    lines, sides = seam_segments(pieces)
    seams = (
        shapely.multilinestrings(lines[(sides == pair).all(axis=1)]) for pair in np.unique(sides, axis=0)
    )
    return [seam for seam in seams if seam.length > _WINDING * 2 * shapely.minimum_bounding_radius(seam)]


def _straighten(group: list[Polygon], flaws: Geometries, context: Context) -> Proposals:
    """The group, with a straight seam in place of the winding one `flaws[0]`."""
    along = np.argsort(-shapely.length(shapely.intersection(group, flaws[0])), kind="stable").tolist()
    if pair := merged([group[index] for index in along[:2]]):
        for parts in straight_cuts(pair, context, _SHORTER * flaws[0].length):
            yield parts and noded([*parts, *(group[index] for index in along[2:])], [0, 1])


def straight_cuts(pair: Polygon, context: Context, longest: float = np.inf) -> Proposals:
    """The polygon in two parts that may fit, by cuts that keep off the zones. Short, central ones first."""
    zones = context.zones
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
                yield (
                    parts
                    if all(context.bound.fits(part.convex_hull, WORKING_FIT) for part in parts)
                    else None
                )


STRAIGHTEN = Repair(_straighten, most=40, rings=2)
