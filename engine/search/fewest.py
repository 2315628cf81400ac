"""The search from start to end, island by island."""

from __future__ import annotations

from collections.abc import Iterator

from shapely import MultiPolygon

from ..bounds import Bound
from ..limits import refuse_too_many_pieces
from ..result import Partition, Progress
from ..tolerances import WORKING_FIT
from .effort import Effort
from .joining import fitting, joined
from .lattices import best_lattices, even_grids, plain_grid
from .lower_bounds import area_lower_bound


def fewest_steps(shape: MultiPolygon, bound: Bound, effort: Effort, min_width: float, seed: int) -> Iterator[Progress]:
    lower = area_lower_bound(shape, bound)
    refuse_too_many_pieces(lower)
    pieces = []
    for number, island in enumerate(shape.geoms):
        if bound.fits(island, WORKING_FIT):
            pieces.append(island)
            continue
        lattices = [*even_grids(island, bound), plain_grid(island, bound), *best_lattices(island, bound, effort.lattices)]
        pieces += min((joined(fitting(lattice.cut(island), bound), bound) for lattice in lattices), key=len)
        yield Progress(number / len(shape.geoms), None)
    yield Progress(1.0, Partition(tuple(pieces), lower, bound))
