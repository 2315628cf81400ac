"""Pieces of given areas."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np
from shapely.geometry.base import BaseGeometry

from .. import paper
from ..areas import compact_steps
from ..basics import arguments
from ..geometry.repair import repair
from ..guides.given import GuideShapes, checked_guides
from ..result import Partition, Progress
from .check import check_areas
from .running import as_progress, run
from .workspace import Workspace


def partition_by_area(
    shape: BaseGeometry,
    areas: Iterable[float],
    *,
    method: str = "compact",
    avoid: GuideShapes = None,
    seams: GuideShapes = None,
    whole_holes: float | None = None,
) -> Partition:
    """Cut the shape so that `pieces[i]` has the share `areas[i]` of its area.

    "compact" keeps the seams short. "paper" is quick for any number of areas, and makes shards.
    Neither can follow the guides of `partition`, so both refuse them.

    >>> from shapely import box
    >>> [round(piece.area, 6) for piece in partition_by_area(box(0, 0, 4, 2), [1, 1, 2]).pieces]
    [2.0, 2.0, 4.0]
    """
    return run(
        partition_by_area_steps(
            shape, areas, method=method, avoid=avoid, seams=seams, whole_holes=whole_holes
        ),
        None,
    )


def partition_by_area_steps(
    shape: BaseGeometry,
    areas: Iterable[float],
    *,
    method: str = "compact",
    avoid: GuideShapes = None,
    seams: GuideShapes = None,
    whole_holes: float | None = None,
) -> Iterator[Progress]:
    """`partition_by_area` in short steps. The last one holds the result."""
    arguments.choice("method", method, ("compact", "paper"))
    checked_guides(avoid, seams, whole_holes).refuse(
        "A cut into given areas", "Leave that out, or cut by a size limit or a count."
    )
    shares, repaired = np.array(arguments.shares(areas)), repair(shape)
    space = Workspace(repaired.shape)

    def steps() -> Iterator[Progress]:
        wanted = (shares * space.shape.area).tolist()
        if method == "paper":
            pieces = space.restore(paper.partition_by_area(space.shape, wanted))
        else:
            pieces = space.restore((yield from as_progress(compact_steps(space.shape, wanted))))
        check_areas(repaired.shape, pieces, (shares * repaired.shape.area).tolist())
        yield Progress(1.0, Partition(pieces, lower_bound=1, bound=None, warnings=repaired.warnings))

    return steps()
