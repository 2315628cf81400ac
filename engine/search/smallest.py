"""The least scale of a bound at which a given number of pieces is enough, by bisection."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import shapely
from shapely import MultiPolygon, Polygon

from ..basics.arguments import MIN_WIDTH_SHARE
from ..basics.errors import PartitionError
from ..bounds import Bound
from ..geometry.calipers import Hull
from ..geometry.parts import polygons
from ..guides import Guides
from ..guides.holes import holes_within
from ..result import Progress
from .effort import EFFORTS, Effort
from .fewest import fewest_steps
from .lower_bounds import size_lower_bound

_DRAFTS = 7  # probes that find the scale roughly
_PROBES = 5  # at the effort asked for, each with a third of its steps
_DRAFT_LOSS = 0.8  # the least scale is rarely below this share of what drafts reach
# A zone is crossed if holding it would make the pieces this many times as large as their area needs,
# or this share of the uncut shape.
_ZONE_COST, _ZONE_SHARE = 2.5, 0.9
_CLOSE = 1.002  # scales within this ratio are not told apart
_CLIMB = 1.5  # the most that a probe lies above the last that failed, to the power of its number


def smallest_steps(
    shape: MultiPolygon,
    count: int,
    bound: Bound,
    effort: Effort,
    min_width: float | None,
    seed: int,
    guides: Guides | None = None,
    tidy: bool = False,
) -> Iterator[Progress]:
    """Yields partitions into at most `count` ever smaller pieces. The shape may have no more islands."""
    guides = guides or Guides()
    high = max(map(bound.fill, shape.geoms))
    whole = bound.scaled(_CLIMB * high)
    *_, uncut = fewest_steps(shape, whole, EFFORTS["draft"], min_width or 0, seed, guides=guides)
    assert uncut.best is not None, "a search ends with a result"
    best, parts = uncut.best, len(uncut.best.pieces)
    if parts > count:
        raise PartitionError(
            f"The drawn seams cut the shape into {parts} parts. Ask for at least {parts} pieces."
        )
    high = max(map(bound.fill, best.pieces))
    if min_width is None:
        best = replace(best, min_width=MIN_WIDTH_SHARE * high * bound.span)
    extent = max(Hull(island).diameter() for island in best.pieces)
    floor = max((shape.area / count / bound.largest_area) ** 0.5, extent / count / bound.reach)
    floor = low = max(floor, _zone_scale(shape, guides, bound, min(_ZONE_COST * floor, _ZONE_SHARE * high)))
    efforts = [EFFORTS["draft"]] * _DRAFTS
    if tidy:
        efforts += efforts[:_PROBES]
    elif effort is not efforts[0]:
        brief = replace(effort, steps=effort.steps // 3, regions=effort.regions // _PROBES, warm_up=None)
        efforts += [brief] * _PROBES
    for probe, own in enumerate(efforts):
        if probe == _DRAFTS and not tidy:
            low = max(floor, _DRAFT_LOSS * high)
        if high < _CLOSE * low or count == parts:
            continue
        scale = min((low * high) ** 0.5, low * _CLIMB ** (probe + 1))
        scaled, found = bound.scaled(scale), None
        if size_lower_bound(shape, scaled) <= count:
            width = MIN_WIDTH_SHARE * scaled.span if min_width is None else min_width
            for step in fewest_steps(shape, scaled, own, width, seed, count, guides, tidy=tidy):
                found = step.best
                yield Progress((probe + step.fraction) / len(efforts), best)
        if found is not None and len(found.pieces) <= count:
            best, high = found, max(map(bound.fill, found.pieces))
        else:
            low = scale
    yield Progress(1.0, best)


def _zone_scale(shape: MultiPolygon, guides: Guides, bound: Bound, most: float) -> float:
    """The least scale at which a piece holds each zone and whole hole that needs at most `most`."""
    areas = polygons(shapely.disjoint_subset_union_all(guides.zones) & shape) if guides.zones else []
    if guides.whole_holes:
        areas += [hole for island in shape.geoms for hole in holes_within(island, guides.whole_holes)]
    scale = 0.0
    for area in sorted(areas, key=lambda area: -area.length):
        if area.length > 2 * scale * min(bound.cell) and (fill := bound.fill(Polygon(area.exterior))) <= most:
            scale = max(scale, fill * _CLOSE)
    return scale
