"""Rids a piece of a needle or a thin wall with one small change to one seam.

The thin part is cut off square to the outline and goes to the neighbour. If the neighbour has no room
for it, the seam swerves into the neighbour instead, which makes the part thick enough.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from itertools import chain

import numpy as np
import shapely
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from ..basics.tolerances import WORKING_FIT
from ..geometry.noding import merged, noded
from ..geometry.parts import (
    Geometries,
    Points,
    as_complex,
    as_pairs,
    edges,
    shared_lengths,
    split,
    twin_edges,
)
from ..guides.clusters import as_array
from .context import Context

_MOST_FLAWS = 200  # for each try that the effort allows, so that a vast job ends
# In minimum widths.
_THICKNESSES = 1.3, 0.95, 0.7  # that the part is left with. A thinner one asks less room
_NEAR = 8  # how far from the flaw the outline is looked at
# Of the thickness.
_OVERSHOOT = 1e-5  # a cut passes its ends by this, so that rounding leaves no bridge
_ON_OUTLINE = 0.01
_RAGGED = 300  # corners near a flaw, past which the outline is simplified before it is widened
_STRAY = 0.04  # how far a swerve may cut corners
_SAMPLES = np.linspace(0.002, 0.998, 13)  # along a thin stretch; at a tip itself no direction leads inwards


def blunted(
    pieces: list[Polygon], flaws: Sequence[BaseGeometry], context: Context, wholly: bool = False
) -> Generator[None, None, list[Polygon]]:
    """The pieces, in their order, with fewer flaws. If none goes, the list itself comes back.

    A flaw is a feather, or a point just inside a sharp tip. `wholly` refuses a change that only
    makes a feather less thin.
    """
    result, tree, changed = as_array(pieces), shapely.STRtree(pieces), False
    for flaw in flaws[: _MOST_FLAWS * context.effort.tidyings]:
        inside = flaw.point_on_surface()
        home = int(tree.nearest(inside))
        if not result[home].intersects(inside):  # it went with an earlier flaw
            continue
        near = tree.query(flaw.buffer(2 * _NEAR * context.judge.width, quad_segs=1), "intersects")
        chosen = [home, *sorted(set(near.tolist()) - {home})]
        group = list(result[chosen])
        for giver, cuts in _options(flaw, group, _THICKNESSES[: -1 if wholly else None], context.judge.width):
            yield
            if better := _handed_over(group, giver, cuts, context):
                result[chosen], changed = better, True
                break
    return list(result) if changed else pieces


def _options(
    flaw: BaseGeometry, group: list[Polygon], thicknesses: Sequence[float], width: float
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
        if flaw.area:  # a tip that is only sharp is not worth two more corners
            yield (
                1 + int(shapely.length(shapely.intersection(group[1:], swerve)).argmax()),
                as_array([swerve]),
            )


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


def _handed_over(
    group: list[Polygon], giver: int, cuts: Geometries, context: Context
) -> list[Polygon] | None:
    """The group, with what the cuts take off the giver joined to a neighbour. None if that does harm."""
    if not len(cuts) or context.zones.block(cuts).any() or len(parts := split(group[giver], cuts)) != 2:
        return None
    part, rest = sorted(parts, key=lambda part: part.area)
    *new, part = noded([*group[:giver], rest, *group[giver + 1 :], part], [giver, len(group)])
    lengths = shared_lengths([part, *new])
    takers = sorted((-length, other - 1) for (first, other), length in lengths.items() if first == 0)
    for _, taker in takers:
        if taker == giver or 0 not in (giver, taker) or (grown := merged([part, new[taker]])) is None:
            continue
        # A path, or a perimeter, can get longer in the piece that gives, too.
        if context.bound.fits(grown, WORKING_FIT) and context.bound.fits(new[giver], WORKING_FIT):
            changed = [*new[:taker], grown, *new[taker + 1 :]]
            if _faults(changed, [giver, taker], context) <= _faults(group, [giver, taker], context):
                return changed
    return None


def _faults(group: list[Polygon], some: list[int], context: Context) -> tuple[int, int, float]:
    """How many of some pieces are fragile, and the harm of their feathers."""
    feathers = list(chain(*context.feathers.on(group, some))) if context.feathers else []
    fragile = context.judge.fragile([group[index] for index in some])
    return len(fragile), *(context.feathers.harm(feathers) if context.feathers else (0, 0.0))
