"""The first cut of a shape, by the best of several lattices."""

from __future__ import annotations

from collections.abc import Generator
from math import inf

import numpy as np
import shapely
from shapely import Polygon

from ..geometry.parts import Indices
from ..guides.claims import entered_zones
from .context import Context
from .lattices import Lattice, best_lattices, even_grids
from .lower_bounds import outline_lower_bound, size_lower_bound
from .regions import WHOLE
from .standing import Standing

_PLAIN_SHAPE = 0.85  # a shape that fills this much of its even grid looks best in it
_MOST_WORK = 80_000  # corners, over the lattices that are made into pieces
_PIECE_WORK = 25  # a piece takes as long as this many corners
_CROWDED = 0.5  # zones crossed for each face, past which one lattice is as poor as the next
_SWOLLEN = 1.15  # if going round zones makes this many times the pieces, smaller tiles are tried
_ZONE_ROOM = 0.3  # of the width of the zones crossed: the room that those tiles leave on each side
_MOST_ROOM = 0.15  # of the bound's narrow side


def opening(shape: Polygon, plain: Lattice, context: Context) -> Generator[None, None, Standing]:
    """Lattices are cut, and those with the fewest faces are made into pieces. The shape is too large."""
    lower = max(size_lower_bound(shape, context.bound), outline_lower_bound(shape, context.bound))
    if lower == 1 and context.bound.rules_out(shape):
        lower = 2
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
    first, *others = sorted(
        options,
        key=lambda option: (len(option[0]), not option[1], len(entered_zones(option[0], context.zones))),
    )[:count]
    crossed = entered_zones(first[0], context.zones)
    if len(crossed) > _CROWDED * len(first[0]):
        others = [option for option in others if option[1]]
    ceiling = inf if len(entered_zones(plain_faces, context.zones)) else len(plain_faces)
    standing = Standing(shape, (yield from context.fitted(*first)), lower, ceiling)
    for faces, even in others:
        if standing.best.cost > standing.fewest:
            standing.offer((yield from context.fitted(faces, even)))
    if len(crossed) and len(standing.best.pieces) > _SWOLLEN * len(first[0]):
        standing.offer((yield from context.fitted(_roomy_faces(shape, context, crossed))))
    if len(standing.best.pieces) > standing.ceiling:  # some faces were too large, as the plain grid's may be
        cut = yield from context.fitted(plain_faces)
        standing.ceiling = max(standing.ceiling, len(cut.pieces))
        standing.offer(cut)
    if (
        not standing.fewest < len(standing.best.pieces) <= WHOLE
    ):  # otherwise the search is likely to replace it
        standing.offer((yield from context.mended(standing.best)))
    return standing


def _roomy_faces(shape: Polygon, context: Context, crossed: Indices) -> list[Polygon]:
    """The faces of a lattice whose tiles have room to take the zones that they cross."""
    widths = 2 * shapely.minimum_bounding_radius(context.zones.surrounds[crossed])
    room = min(_ZONE_ROOM * float(np.mean(widths)), _MOST_ROOM * min(context.bound.cell))
    return best_lattices(shape, context.bound.shrunk(room), 1)[0].cut(shape)
