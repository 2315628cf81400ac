"""The least scale of a bound at which a given number of pieces is enough, by bisection."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from shapely import MultiPolygon

from ..basics.arguments import MIN_WIDTH_SHARE
from ..bounds import Bound
from ..geometry.calipers import Hull
from ..guides import Guides
from ..partitioning.results import Partition, Progress
from .effort import EFFORTS, Effort
from .fewest import fewest_steps
from .lower_bounds import size_lower_bound

_DRAFTS = 7  # probes that find the scale roughly
_PROBES = 5  # at the effort asked for, each with a third of its steps
_DRAFT_LOSS = 0.8  # the least scale is rarely below this share of what drafts reach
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
) -> Iterator[Progress]:
    """Results of at most `count` pieces, each smaller than the one before. Islands number `count` at most."""
    best = Partition(tuple(shape.geoms), len(shape.geoms), bound)
    high = max(map(bound.fill, best.pieces))
    extent = max(Hull(island).diameter() for island in shape.geoms)
    floor = low = max((shape.area / count / bound.largest_area) ** 0.5, extent / count / bound.reach)
    efforts = [EFFORTS["draft"]] * _DRAFTS
    if effort is not efforts[0]:
        efforts += [replace(effort, steps=effort.steps // 3, regions=effort.regions // _PROBES)] * _PROBES
    for probe, own in enumerate(efforts):
        if probe == _DRAFTS:
            low = max(floor, _DRAFT_LOSS * high)
        if high < _CLOSE * low or count == len(shape.geoms):
            continue
        scale = min((low * high) ** 0.5, low * _CLIMB ** (probe + 1))
        scaled, found = bound.scaled(scale), None
        if size_lower_bound(shape, scaled) <= count:
            width = MIN_WIDTH_SHARE * scaled.span if min_width is None else min_width
            for step in fewest_steps(shape, scaled, own, width, seed, count, guides):
                found = step.best
                yield Progress((probe + step.fraction) / len(efforts), best)
        if found is not None and len(found.pieces) <= count:
            best, high = found, max(map(bound.fill, found.pieces))
        else:
            low = scale
    yield Progress(1.0, best)
