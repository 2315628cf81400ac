"""The search from start to end, island by island."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from ..basics.limits import refuse_too_many_pieces
from ..bounds import Bound
from ..guides import Guides
from ..partitioning.results import Partition, Progress
from .context import Context
from .descent import descend
from .effort import Effort
from .lattices import plain_grid
from .lower_bounds import searched_lower_bound, size_lower_bound
from .openings import opening
from .regions import WHOLE, regroup
from .standing import Standing
from .sturdiness import Sturdiness, reported

_OPENING = 0.1  # of the whole work
_FULL_EFFORT = 400  # beyond this many pieces to search, islands share the steps of this many
_REPORTS = 20  # every result is checked whole, so many islands report only about this many


def fewest_steps(
    shape: MultiPolygon,
    bound: Bound,
    effort: Effort,
    min_width: float,
    seed: int,
    enough: int | None = None,
    guides: Guides | None = None,
) -> Iterator[Progress]:
    """Ever better results. Given `enough`, it ends once that many pieces are reached or proved too few."""
    refuse_too_many_pieces(size_lower_bound(shape, bound))
    rng, plain = np.random.default_rng(seed), plain_grid(shape, bound)
    contexts = [Context(bound, effort, Sturdiness(island, min_width), rng) for island in shape.geoms]
    standings: list[Standing] = []

    def open_all() -> Iterator[None]:
        for context in contexts:
            standings.append((yield from opening(context.judge.shape, plain, context)))
            yield

    for _ in open_all():
        yield Progress(_OPENING * len(standings) / len(contexts), None)
    zones = shapely.union_all(guides.zones) if guides and guides.zones else None
    yield from _improvements(standings, contexts, effort, enough)
    yield Progress(1.0, replace(_result(standings, contexts), zones=zones, min_width=min_width))


def _improvements(
    standings: list[Standing], contexts: list[Context], effort: Effort, enough: int | None
) -> Iterator[Progress]:
    result = _result(standings, contexts)
    yield Progress(_OPENING, result)
    work = [len(standing.best.pieces) * (standing.best.cost > standing.lower) for standing in standings]
    total, done, reported_at = sum(work), 0, 0
    share = min(1, max(_FULL_EFFORT, *work) / max(total, 1))
    effort = replace(effort, steps=round(effort.steps * share), regions=round(effort.regions * share))
    for standing, context, size in zip(standings, contexts, work, strict=True):
        if not size:
            continue
        own_enough = enough and enough - sum(other.best.cost for other in standings if other is not standing)
        seen = standing.best
        for _ in _improve(standing, own_enough, len(contexts) == 1, replace(context, effort=effort)):
            if standing.best is not seen and max(size, done - reported_at) * _REPORTS >= total:
                seen, reported_at, result = standing.best, done, _result(standings, contexts)
            yield Progress(_OPENING + (1 - _OPENING) * (done + size * standing.done) / total, result)
        done += size


def _improve(standing: Standing, enough: int | None, alone: bool, context: Context) -> Iterator[None]:
    if enough is not None and standing.best.cost <= enough:
        return
    if context.effort.proof_steps:
        proved = yield from searched_lower_bound(
            standing.shape, context.bound, context.effort.proof_steps, context.rng
        )
        standing.lower = max(standing.lower, proved)
    if enough is not None and alone and standing.lower > enough:
        return
    if standing.best.cost > (enough := max(enough or 0, standing.lower)):
        yield from (descend if len(standing.best.pieces) <= WHOLE else regroup)(standing, enough, context)


def _result(standings: list[Standing], contexts: list[Context]) -> Partition:
    pieces: list[Polygon] = []
    fragile: list[int] = []
    for standing, context in zip(standings, contexts, strict=True):
        if standing.best.fragile:
            fragile += [len(pieces) + index for index in context.judge.fragile(standing.best.pieces)]
        pieces += standing.best.pieces
    lower = sum(standing.lower for standing in standings)
    return reported(Partition(tuple(pieces), lower, contexts[0].bound), fragile)
