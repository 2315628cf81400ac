"""The first cut of a shape, by the best of several lattices."""

from __future__ import annotations

from math import inf
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from ..basics.steps import Pauses
from ..geometry.parts import Indices
from ..guides.claims import entered_zones
from ..guides.holes import is_perforated
from .context import Context, built
from .lattices import Lattice, best_lattices, even_grids
from .regions import WHOLE
from .repairs import mended
from .standing import Standing

_PLAIN_SHAPE = 0.85  # a shape that fills this much of its even grid looks best in it
_SMALL_HOLE = 0.1  # of a piece's area: a smaller hole counts as filled for that
_MOST_WORK = 80_000  # corners, over the lattices that are made into pieces
_PIECE_WORK = 25  # a piece, or a hole of a perforated shape, takes as long as this many corners
_CUT_FOR_EACH = 4  # lattices that are cut for each that is made into pieces
# In a job of so few pieces, the search nearly always beats the lattices, so only one in so many of the
# effort's lattices is made.
_SMALL_JOB, _SMALL_SHARE = 20, 3
_CROWDED = 0.5  # zones crossed for each face, past which one lattice is as poor as the next
_SWOLLEN = 1.15  # if going round zones makes this many times the pieces, smaller tiles are tried
_ZONE_ROOM = 0.3  # of the width of the zones crossed: the room that those tiles leave on each side
_MOST_ROOM = 0.15  # of the bound's narrow side


class _Option(NamedTuple):
    """The faces of a lattice, whether it is an even grid that suits the shape, and the zones it enters."""

    faces: list[Polygon]
    even: bool
    entered: Indices


def opening(shape: Polygon, plain: Lattice, lower: int, context: Context) -> Pauses[Standing]:
    """The best cut by some lattices, for a shape that does not fit and needs at least `lower` pieces."""
    # Cutting takes time for each corner and piece, so a large job tries few lattices.
    work = shapely.get_num_coordinates(shape) + _PIECE_WORK * lower
    if is_perforated(shape, context.bound):
        work += _PIECE_WORK * shapely.get_num_interior_rings(shape)
    count = max(1, min(context.effort.lattices, _MOST_WORK // work))
    # Rectangles are quick to cut, and hard to beat where they are the bed itself.
    is_cheap = len(context.bound.tiles[0]) == 4 and work < _MOST_WORK / _CUT_FOR_EACH
    if soon_replaced := lower <= _SMALL_JOB:
        count = -(-count // _SMALL_SHARE)
    tried = _CUT_FOR_EACH * count + (_CUT_FOR_EACH if is_cheap else -2)
    options = yield from _options(shape, plain, tried, context)
    grid = options[0]
    first, *others = sorted(options, key=lambda own: (len(own.faces), not own.even, len(own.entered)))
    others = [
        other for place, other in enumerate(others, 1) if place < count or (soon_replaced and other.even)
    ]
    if len(first.entered) > _CROWDED * len(first.faces):
        others = [option for option in options if option.even and option is not first]
    ceiling = inf if len(grid.entered) else len(grid.faces)
    start = yield from built(context.fitted(first.faces, first.even))
    standing = Standing(shape, start or (yield from context.fitted([shape])), lower, ceiling)
    for option in others:
        if standing.best.cost > standing.fewest:
            standing.offer((yield from built(context.fitted(option.faces, option.even))))
    if len(first.entered) and len(standing.best.pieces) > _SWOLLEN * len(first.faces):
        standing.offer((yield from built(context.fitted(_roomy_faces(shape, context, first.entered)))))
    # Some faces were too large, as the plain grid's may be.
    if len(standing.best.pieces) > ceiling and (cut := (yield from built(context.fitted(grid.faces)))):
        standing.ceiling = max(standing.ceiling, len(cut.pieces))
        standing.offer(cut)
    if not standing.fewest < len(standing.best.pieces) <= WHOLE:  # No search is likely to replace it.
        standing.offer((yield from built(mended(standing.best, context))))
    return standing


def _options(shape: Polygon, plain: Lattice, tried: int, context: Context) -> Pauses[list[_Option]]:
    """The plain grid first, then the even grids and `tried` other lattices."""
    holes = shapely.area(shapely.polygons(shapely.get_rings(shape)[1:]))
    area = shape.area + holes[holes < _SMALL_HOLE * context.bound.largest_area].sum()
    yield
    grids, options = even_grids(shape, context.bound), []
    for lattice in [plain, *grids, *best_lattices(shape, context.bound, tried)]:
        yield
        faces = lattice.cut(shape)
        yield
        even = lattice in grids and area > _PLAIN_SHAPE * len(faces) * Polygon(lattice.tile).area
        options.append(_Option(faces, even, entered_zones(faces, context.zones)))
    return options


def _roomy_faces(shape: Polygon, context: Context, crossed: Indices) -> list[Polygon]:
    """The faces of a lattice whose tiles have room to take the zones that they cross."""
    widths = 2 * shapely.minimum_bounding_radius(context.zones.surrounds[crossed])
    room = min(_ZONE_ROOM * float(np.mean(widths)), _MOST_ROOM * min(context.bound.cell))
    return best_lattices(shape, context.bound.shrunk(room), 1)[0].cut(shape)
