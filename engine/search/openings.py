"""The first cut of a shape, by the best of several lattices."""

from __future__ import annotations

from collections.abc import Generator

import shapely
from shapely import Polygon

from ..basics.tolerances import WORKING_FIT
from .context import Context
from .lattices import Lattice, best_lattices, even_grids
from .lower_bounds import outline_lower_bound, size_lower_bound
from .regions import WHOLE
from .standing import Cut, Standing

_PLAIN_SHAPE = 0.85  # a shape that fills this much of its even grid looks best in it
_MOST_WORK = 80_000  # corners, over the lattices that are made into pieces
_PIECE_WORK = 25  # a piece takes as long as this many corners


def opening(shape: Polygon, plain: Lattice, context: Context) -> Generator[None, None, Standing]:
    """Lattices are cut, and those with the fewest faces are made into pieces."""
    if context.bound.fits(shape, WORKING_FIT):
        return Standing(shape, Cut([shape], 0), 1)
    lower = max(2, size_lower_bound(shape, context.bound), outline_lower_bound(shape, context.bound))
    grids, options = even_grids(shape, context.bound), []
    # Cutting takes time for each corner and piece, so a large job tries few lattices.
    work = shapely.get_num_coordinates(shape) + _PIECE_WORK * lower
    count = max(1, min(context.effort.lattices, _MOST_WORK // work))
    # Rectangles are quick to cut, and hard to beat where they are the bed itself.
    tried = 4 * count + (4 if len(context.bound.tiles[0]) == 4 and work < _MOST_WORK / 4 else -2)
    for lattice in [plain, *grids, *best_lattices(shape, context.bound, tried)]:
        yield
        faces = lattice.cut(shape)
        filled = shape.area / (len(faces) * Polygon(lattice.tile).area)
        options.append((faces, lattice in grids and filled > _PLAIN_SHAPE))
    plain_faces = options[0][0]
    first, *others = sorted(options, key=lambda option: (len(option[0]), not option[1]))[:count]
    standing = Standing(shape, (yield from context.fitted(*first)), lower, ceiling=len(plain_faces))
    for faces, tidy in others:
        if standing.best.cost > lower:
            standing.offer((yield from context.fitted(faces, tidy)))
    if len(standing.best.pieces) > standing.ceiling:  # some faces were too large, as the plain grid's may be
        cut = yield from context.fitted(plain_faces)
        standing.ceiling = max(standing.ceiling, len(cut.pieces))
        standing.offer(cut)
    if not lower < len(standing.best.pieces) <= WHOLE:  # otherwise the search is likely to replace it
        standing.offer((yield from context.mended(standing.best)))
    return standing
