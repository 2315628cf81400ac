"""A given number of pieces, each as small as it can be."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from dataclasses import replace

from shapely.geometry.base import BaseGeometry

from .. import search
from ..basics import arguments
from ..basics.errors import PartitionError
from ..basics.steps import Pauses
from ..basics.threads import on_one_thread
from ..bounds import Bound
from ..bounds.base import require_size_rule
from ..geometry.repair import repair
from ..guides.given import GuideShapes, checked_guides
from ..result import Partition, Progress
from .check import failure, fault_steps
from .running import UNFINISHED, OnProgress, repeating, run
from .workspace import Workspace


def partition_into(
    shape: BaseGeometry,
    count: int,
    bound: Bound,
    *,
    effort: str = "normal",
    min_width: float | None = None,
    seed: int = 0,
    progress: OnProgress | None = None,
    avoid: GuideShapes = None,
    seams: GuideShapes = None,
    whole_holes: float | None = None,
    tidy: bool = False,
) -> Partition:
    """At most `count` pieces. The result's `bound` is the given one at the least scale found.

    The other arguments are those of `partition`.

    >>> from shapely import box
    >>> from small_pieces.engine import AlignedBox
    >>> partition_into(box(0, 0, 600, 400), 6, AlignedBox(1)).bound
    AlignedBox(width=200.0, height=200.0)
    """
    return run(
        partition_into_steps(
            shape,
            count,
            bound,
            effort=effort,
            min_width=min_width,
            seed=seed,
            avoid=avoid,
            seams=seams,
            whole_holes=whole_holes,
            tidy=tidy,
        ),
        progress,
    )


def partition_into_steps(
    shape: BaseGeometry,
    count: int,
    bound: Bound,
    *,
    effort: str = "normal",
    min_width: float | None = None,
    seed: int = 0,
    avoid: GuideShapes = None,
    seams: GuideShapes = None,
    whole_holes: float | None = None,
    tidy: bool = False,
) -> Iterator[Progress]:
    """`partition_into` in short steps. The last one holds the result."""
    require_size_rule(bound)
    arguments.choice("effort", effort, search.EFFORTS)
    count, seed = arguments.piece_count(count), arguments.whole_number("seed", seed, least=0)
    repaired = repair(shape)
    if (islands := len(repaired.shape.geoms)) > count:
        raise PartitionError(f"The shape has {islands} separate islands. Ask for at least {islands} pieces.")
    space = Workspace(repaired.shape)
    guides = checked_guides(avoid, seams, whole_holes).moved(space.enter, space.scale)
    width = None if min_width is None else arguments.not_negative("minimum width", min_width) * space.scale

    def checked(found: Partition) -> Pauses[tuple[Partition, str | None]]:
        found, fill = (yield from space.restore_steps(found)), 0.0
        for piece in found.pieces:
            fill = max(fill, bound.fill(piece))
            yield
        found = replace(found, bound=bound.scaled(fill), warnings=repaired.warnings + found.warnings)
        return found, (yield from fault_steps(repaired.shape, found.pieces, found.bound))

    def steps() -> Generator[Progress, None, None]:
        best, seen, fault = None, None, None
        for step in search.smallest_steps(
            space.shape, count, bound, search.EFFORTS[effort], width, seed, guides, tidy
        ):
            if step.best is not None and step.best is not seen:
                seen, meanwhile = step.best, Progress(min(step.fraction, UNFINISHED), best)
                found, fault = yield from repeating(meanwhile, checked(seen))
                best = best if fault else found
            yield Progress(min(step.fraction, UNFINISHED), best)
        if best is None:
            raise failure(fault or "the search gave no result")
        yield Progress(1.0, best)

    return on_one_thread(steps())
