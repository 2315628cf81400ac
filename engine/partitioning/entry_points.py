"""The engine's entry points: check the arguments, run a method, check its results."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator

import numpy as np
from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from .. import paper, search
from ..areas import compact_steps
from ..basics import arguments
from ..basics.steps import Result, Steps, finish
from ..bounds import Bound
from ..geometry.repair import repair
from .check import check_areas
from .delivery import Delivery
from .results import Estimate, Partition, Progress
from .workspace import Workspace

OnProgress = Callable[[Progress], object]


def partition(
    shape: BaseGeometry,
    bound: Bound,
    *,
    method: str = "fewest",
    effort: str = "normal",
    min_width: float | None = None,
    seed: int = 0,
    progress: OnProgress | None = None,
) -> Partition:
    """Cut the shape into pieces that fit the bound.

    `method` is "fewest" or "paper". `effort` ("draft", "normal" or "thorough"), `min_width` (2 % of the
    bound's span unless given) and `seed` steer "fewest". `progress` is called with each `Progress`;
    once it returns something true, the best result so far is returned.

    >>> from shapely import box
    >>> from small_pieces.engine import RotatedBox
    >>> [piece.area for piece in partition(box(0, 0, 492, 375), RotatedBox(270)).pieces]
    [46125.0, 46125.0, 46125.0, 46125.0]
    """
    steps = partition_steps(shape, bound, method=method, effort=effort, min_width=min_width, seed=seed)
    return run(steps, progress)


def partition_steps(
    shape: BaseGeometry,
    bound: Bound,
    *,
    method: str = "fewest",
    effort: str = "normal",
    min_width: float | None = None,
    seed: int = 0,
    slack: float = 0.0,
) -> Iterator[Progress]:
    """`partition` in short steps. The last one holds the result.

    `slack` is the share by which rounding may have enlarged the shape, as float32 coordinates do. So
    that exact fits still work, the pieces may then tile a copy that is smaller by up to that share.
    """
    arguments.size_rule(bound)
    arguments.choice("method", method, ("fewest", "paper"))
    arguments.choice("effort", effort, search.EFFORTS)
    seed, slack = arguments.whole_number("seed", seed, least=0), arguments.not_negative("slack", slack)
    width = arguments.MIN_WIDTH_SHARE * bound.span if min_width is None else min_width
    width = arguments.not_negative("minimum width", width)
    repaired = repair(shape)
    space = Workspace(repaired.shape)

    def steps(scaled: Bound) -> Iterator[Progress]:
        if method == "paper":
            return _paper_steps(space.shape, scaled)
        return search.fewest_steps(space.shape, scaled, search.EFFORTS[effort], width * space.scale, seed)

    return Delivery(repaired, space, bound, slack).steps(steps)


def partition_by_area(shape: BaseGeometry, areas: Iterable[float], *, method: str = "compact") -> Partition:
    """Cut the shape so that `pieces[i]` has the share `areas[i]` of its area.

    "compact" keeps the seams short. "paper" is quick for any number of areas, and makes shards.

    >>> from shapely import box
    >>> [round(piece.area, 6) for piece in partition_by_area(box(0, 0, 4, 2), [1, 1, 2]).pieces]
    [2.0, 2.0, 4.0]
    """
    return run(partition_by_area_steps(shape, areas, method=method), None)


def partition_by_area_steps(
    shape: BaseGeometry, areas: Iterable[float], *, method: str = "compact"
) -> Iterator[Progress]:
    """`partition_by_area` in short steps. The last one holds the result."""
    arguments.choice("method", method, ("compact", "paper"))
    shares, repaired = np.array(arguments.shares(areas)), repair(shape)
    space = Workspace(repaired.shape)

    def steps() -> Iterator[Progress]:
        wanted = (shares * space.shape.area).tolist()
        if method == "paper":
            pieces = space.restore(paper.partition_by_area(space.shape, wanted))
        else:
            pieces = space.restore((yield from _as_progress(compact_steps(space.shape, wanted))))
        check_areas(repaired.shape, pieces, (shares * repaired.shape.area).tolist())
        yield Progress(1.0, Partition(pieces, lower_bound=1, bound=None, warnings=repaired.warnings))

    return steps()


def estimate(shape: BaseGeometry, bound: Bound) -> Estimate:
    """Bounds on the fewest pieces possible, found without making any.

    >>> from shapely import box
    >>> from small_pieces.engine import AlignedBox
    >>> estimate(box(0, 0, 1000, 1000), AlignedBox(1)).lower
    1000000
    """
    return finish(estimate_steps(shape, bound))


def estimate_steps(shape: BaseGeometry, bound: Bound) -> Generator[float, None, Estimate]:
    """`estimate` in short steps. It yields the share that is done, and returns the estimate."""
    arguments.size_rule(bound)
    space = Workspace(repair(shape).shape)
    return paper.estimate_steps(space.shape, bound.scaled(space.scale))


def run(steps: Iterable[Progress], progress: OnProgress | None) -> Partition:
    """The last result of some steps, or the first that is there once `progress` asks to stop."""
    best, stopping = None, False
    for step in steps:
        best = step.best
        stopping = bool(progress is not None and progress(step)) or stopping
        if stopping and best is not None:
            break
    assert best is not None, "steps end with a result or an error"
    return best


def _paper_steps(shape: MultiPolygon, bound: Bound) -> Iterator[Progress]:
    yield Progress(1.0, (yield from _as_progress(paper.partition_steps(shape, bound))))


def _as_progress(steps: Steps[Result]) -> Generator[Progress, None, Result]:
    try:
        while True:
            yield Progress(min(next(steps), 0.99), None)
    except StopIteration as last:  # this is how a generator hands over its result
        return last.value
