"""The one loop that tries a repair at each flaw of a cut, and keeps what makes the cut better."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ...basics.steps import Pauses
from ...basics.tolerances import TILING, WORKING_FIT
from ...geometry.noding import noded
from ...geometry.parts import Geometries, Indices
from ...guides.clusters import as_array
from ..context import Context, built

Proposals = Iterator[list[Polygon] | None]
"""Other pieces for a group, the most promising first. None is a pause."""


class Repair(NamedTuple):
    """A way to change the pieces round a flaw."""

    propose: Callable[[list[Polygon], Geometries, Context], Proposals]
    """Takes a group of pieces, of which the first has a flaw, and the flaws to work on."""
    most: int
    """The most groups that are tried, so that a vast job ends."""
    batch: int = 0
    """A group takes in further flaws while it has at most this many pieces."""
    rings: int = 1
    """How many times a group is widened by all its neighbours."""


def repaired(
    pieces: list[Polygon], flaws: Sequence[BaseGeometry], repair: Repair, context: Context
) -> Pauses[list[Polygon]]:
    """The pieces after the first proposal at each flaw that improves them. The same list if none does."""
    waiting = as_array(flaws)
    for _ in range(repair.most):
        if not len(waiting):
            break
        chosen, taken = _group(pieces, waiting, repair)
        group = [pieces[index] for index in chosen]
        proposals, waiting = repair.propose(group, waiting[taken], context), np.delete(waiting, taken)
        if new := (yield from built(_first_better(proposals, group, context))):
            kept = set(map(id, group)) & set(map(id, new))
            changed = [piece for piece in new if id(piece) not in kept]
            others = [piece for index, piece in enumerate(pieces) if index not in chosen or id(piece) in kept]
            pieces = noded(changed + others, range(len(changed)))
        yield
    return pieces


def _first_better(proposals: Proposals, old: list[Polygon], context: Context) -> Pauses[list[Polygon] | None]:
    """The first proposal that makes up the old pieces, fits, and beats them."""
    area, known = shapely.area(old).sum(), set(map(id, old))
    for new in proposals:
        yield
        if new is None or abs(shapely.area(new).sum() - area) > TILING * area:
            continue
        for piece in new:
            if id(piece) not in known and not (yield from context.bound.fit_steps(piece, WORKING_FIT)):
                break
        else:
            if (yield from context.examined(new)).score.beats((yield from context.examined(old)).score):
                return new
    return None


def _group(pieces: list[Polygon], flaws: Geometries, repair: Repair) -> tuple[list[int], Indices]:
    """The piece with the first flaw and then those around it, and the flaws that the repair takes on."""
    tree = shapely.STRtree(pieces)

    def around(some: set[int]) -> set[int]:
        return set(tree.query(tree.geometries[sorted(some)], "intersects")[1].tolist())

    homes = tree.nearest(shapely.point_on_surface(flaws if repair.batch else flaws[:1])).tolist()
    inner = chosen = {homes[0]}
    for _ in range(repair.rings):
        chosen = around(chosen)
    while more := sorted(chosen.intersection(homes) - inner):
        if len(grown := chosen | around({more[0]})) > repair.batch:
            break
        inner, chosen = inner | {more[0]}, grown
    return [homes[0], *sorted(chosen - {homes[0]})], np.flatnonzero(np.isin(homes, list(inner)))
