"""Rids a piece of a needle or a thin wall with one small change to one seam.

The thin part is cut off square to the outline and goes to the neighbour. If the neighbour has no room
for it, the seam swerves into the neighbour instead, which makes the part thick enough.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import shapely
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from ...geometry.noding import merged, noded
from ...geometry.parts import Geometries, Points, as_complex, as_pairs, edges, split, twin_edges
from ...guides.clusters import as_array
from ...guides.faces import neighbours
from ..context import Context
from .accepting import Proposals, Repair

# In minimum widths.
_THICKNESSES = 1.3, 0.95, 0.7  # that the part is left with. A thinner one asks less room
_NEAR = 8  # how far from the flaw the outline is looked at
# Of the thickness.
_OVERSHOOT = 1e-5  # a cut passes its ends by this, so that rounding leaves no bridge
_ON_OUTLINE = 0.01
_RAGGED = 300  # corners near a flaw, past which the outline is simplified before it is widened
_STRAY = 0.04  # how far a swerve may cut corners
_SAMPLES = np.linspace(0.002, 0.998, 13)  # along a thin stretch; at a tip itself no direction leads inwards


def blunt(group: list[Polygon], flaws: Geometries, context: Context, wholly: bool = False) -> Proposals:
    """Proposes the group with a part moved between its first piece and a neighbour, at the first flaw.

    `wholly` leaves out the changes that only make the part less thin.
    """
    for giver, cuts in _options(flaws[0], group, _THICKNESSES[: -1 if wholly else None], context.judge.width):
        yield None
        if not len(cuts) or context.zones.block(cuts).any() or len(parts := split(group[giver], cuts)) != 2:
            continue
        part, rest = sorted(parts, key=lambda part: part.area)
        *new, part = noded([*group[:giver], rest, *group[giver + 1 :], part], [giver, len(group)])
        for taker in neighbours(part, new):
            if taker != giver and 0 in (giver, taker) and (grown := merged([part, new[taker]])):
                yield [*new[:taker], grown, *new[taker + 1 :]]


def _options(
    flaw: BaseGeometry, group: list[Polygon], thicknesses: tuple[float, ...], width: float
) -> Iterator[tuple[int, Geometries]]:
    """Ways to mend the first piece, best first: a piece of the group, and lines that cut a part off it."""
    starts, ends, owner = edges(group)
    is_seam = np.zeros(len(owner), dtype=bool)
    is_seam[np.concatenate(twin_edges(starts, ends))] = True
    lines, is_seam = shapely.linestrings(np.stack([starts, ends], axis=1)[owner == 0]), is_seam[owner == 0]
    near = shapely.dwithin(lines, flaw, _NEAR * width)
    if is_seam[near].all() or not is_seam[near].any():
        return
    outline, seams = (
        shapely.line_merge(shapely.multilinestrings(lines[near & some])) for some in (~is_seam, is_seam)
    )
    is_ragged = shapely.get_num_coordinates(outline) > _RAGGED
    plain, arc_steps = (outline.simplify(_STRAY * width), 4) if is_ragged else (outline, 16)
    for thickness in np.multiply(thicknesses, width).tolist():
        thin = shapely.get_parts(shapely.line_merge(seams & plain.buffer(thickness, arc_steps)))
        if not len(thin):
            return
        stretch = thin[shapely.distance(thin, flaw).argmin()].simplify(0)
        if stretch.length < thickness / 2:
            return
        yield 0, _square_cuts(stretch, outline, thickness)
        swerve = _swerve(stretch, outline, thickness)
        yield 1 + int(shapely.length(shapely.intersection(group[1:], swerve)).argmax()), as_array([swerve])


def _square_cuts(stretch: LineString, outline: BaseGeometry, thickness: float) -> Geometries:
    """Lines to the outline from those ends of a thin stretch of seam that are not on it."""
    cuts = shapely.shortest_line(shapely.get_point(stretch, [0, -1]), outline)
    cuts = cuts[shapely.length(cuts) > _ON_OUTLINE * thickness]
    return as_array([_overshooting(as_complex(shapely.get_coordinates(cut)), thickness) for cut in cuts])


def _swerve(stretch: LineString, outline: BaseGeometry, thickness: float) -> LineString:
    """A line between the ends of a thin stretch of seam, which keeps `thickness` from the outline."""
    samples = shapely.line_interpolate_point(stretch, _SAMPLES, normalized=True)
    points, feet = (
        as_complex(shapely.get_coordinates(shapely.shortest_line(samples, outline))).reshape(-1, 2).T
    )
    first, last = as_complex(shapely.get_coordinates(stretch)[[0, -1]])
    path = [first, *(feet + thickness * np.exp(1j * np.angle(points - feet))), last]
    plain = LineString(as_pairs(np.array(path))).simplify(_STRAY * thickness)
    return _overshooting(as_complex(shapely.get_coordinates(plain)), thickness)


def _overshooting(path: Points, thickness: float) -> LineString:
    path[[0, -1]] += _OVERSHOOT * thickness * np.exp(1j * np.angle(path[[0, -1]] - path[[1, -2]]))
    return LineString(as_pairs(path))


BLUNT = Repair(blunt, most=400)
