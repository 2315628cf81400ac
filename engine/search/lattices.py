"""Lattices of rectangles or hexagons, laid over a shape where they cut it least."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..basics.tolerances import WORKING_FIT
from ..bounds import Bound
from ..geometry.calipers import Hull
from ..geometry.parts import Floats, as_complex, polygons, rectangle, split, turned
from ..geometry.sieves import Sieve

_SAMPLES_PER_TILE = 6  # along the outline, when lattices are rated
_RATED_SAMPLES = 30_000  # over all the lattices that are rated, for each that is wanted
_MOST_WANTED = 10  # wanting more lattices than this rates no more
_MANY_LINES = 400  # more are trimmed to the shape, as a thin one would leave most of their crossings idle
_MANY_HOLES = 200  # of more, those that no line touches are kept out of the overlay
_RAGGED = 20_000  # corners of a ring that is thinned out first
_RATED_RINGS = 2_000  # of more, only the longest are rated
_MOST_HEXAGONS = 300_000  # in the square around a shape; all are laid out, however thin it is
_USEFUL_TILE = 0.8  # of the area of the largest tile
_TURNS = np.radians(np.arange(15, 180, 30))  # tried besides the angles of the shape itself
_FEWEST_SHIFTS, _MOST_SHIFTS = 2, 8  # along each side of a tile
_BORDER_TILE, _CROSSING = 0.4, 0.15  # the pieces that a tile on the outline adds, and a crossing of it
_ROW_KEY = 65537  # more than the tiles in any row
_COLUMN_COUNTS = 16  # tried for an even grid


@dataclass(frozen=True, eq=False)
class Lattice:
    """Copies of a rectangle or hexagon. One of them has its middle at `centre`."""

    tile: Floats
    centre: Floats

    @property
    def basis(self) -> Floats:
        """Two steps from a tile to its neighbours, as rows."""
        return np.asarray(self.tile[:2] + self.tile[1:3])

    def cut(self, shape: Polygon) -> list[Polygon]:
        """The faces that the lattice cuts the shape into."""
        places = (shapely.get_coordinates(shape.convex_hull) - self.centre) @ np.linalg.inv(self.basis)
        if len(self.tile) == 4:
            lines = self._long_lines(places.min(axis=0), places.max(axis=0))
        else:
            lines = self._honeycomb(np.floor(places.min(axis=0)) - 1, np.ceil(places.max(axis=0)) + 1)
        lines = shapely.linestrings(lines)
        if len(self.tile) == 4 and len(lines) > _MANY_LINES:
            side = np.linalg.norm(self.basis, axis=1).min()
            parts = shapely.get_parts(shapely.intersection(lines, shape.simplify(side / 4).buffer(side, 1)))
            lines = parts[shapely.length(parts) > 0]
        if shapely.get_num_interior_rings(shape) > _MANY_HOLES:
            return Sieve(shape, np.inf).split(lines)
        shapely.prepare(shape)
        return split(shape, lines[shapely.intersects(shape, lines)])

    def _long_lines(self, low: Floats, high: Floats) -> Floats:
        # A line that only grazes the shape would shave a sliver from an exact fit.
        graze = WORKING_FIT / 4
        first, second = (
            np.arange(np.ceil(low[k] + graze - 0.5), high[k] - graze - 0.5) + 0.5 for k in (0, 1)
        )
        ends = [[(u, low[1] - 1), (u, high[1] + 1)] for u in first]
        ends += [[(low[0] - 1, v), (high[0] + 1, v)] for v in second]
        return np.asarray(self.centre + np.reshape(ends, (-1, 2, 2)) @ self.basis)

    def _honeycomb(self, low: Floats, high: Floats) -> Floats:
        """Each corner is computed once, so that the three edges at it meet exactly."""
        places = np.stack(np.meshgrid(*map(np.arange, low, high + 1), indexing="ij"), axis=-1)
        middles = self.centre + places @ self.basis
        a, b = middles + self.tile[1], middles + self.tile[2]
        pairs = (a, b), (a[:-1], b[1:]), (a[:-1, 1:], b[1:, :-1])
        return np.concatenate([np.stack(pair, axis=-2).reshape(-1, 2, 2) for pair in pairs])


def plain_grid(shape: BaseGeometry, bound: Bound) -> Lattice:
    """The largest aligned cells, from the lower left corner."""
    return Lattice(rectangle(*bound.cell), np.add(shape.bounds[:2], np.divide(bound.cell, 2)))


def even_grids(shape: Polygon, bound: Bound) -> list[Lattice]:
    """The fewest equal cells that fit and fill the shape's bounding box, upright or along the shape."""
    grids, hull = [], shape.convex_hull
    for angle in _natural_angles(hull, bound):
        points = turned(shapely.get_coordinates(hull), -angle)
        low, size = points.min(axis=0), np.ptp(points, axis=0)
        cell = size / _even_counts(size, bound, angle)
        grids.append(Lattice(turned(rectangle(*cell), angle), turned(low + cell / 2, angle)))
    return grids


def best_lattices(shape: Polygon, bound: Bound, count: int) -> list[Lattice]:
    """Those of many shifted and turned lattices that promise the fewest pieces."""
    samples, follows = _outline_samples(shape, min(bound.cell) / _SAMPLES_PER_TILE)
    angles = [0.0]
    if bound.turns_freely:
        natural = _natural_angles(shape.convex_hull, bound)
        angles = [*natural, *np.add(natural, np.pi / 2), *_TURNS]
    largest = Polygon(bound.tiles[0]).area
    useful = [tile for tile in bound.tiles if Polygon(tile).area > _USEFUL_TILE * largest]
    if np.ptp(samples, axis=0).max() ** 2 > _MOST_HEXAGONS * largest:
        useful = [rectangle(*bound.cell)]
    tiles = _distinct([turned(tile, angle) for tile, angle in product(useful, angles)])
    affordable = _RATED_SAMPLES * min(count + 1, _MOST_WANTED) / len(samples) / len(tiles)
    steps = int(np.clip(np.sqrt(affordable), _FEWEST_SHIFTS, _MOST_SHIFTS))
    shifts = np.array(list(product(np.arange(steps) / steps, repeat=2)))
    rated = []
    for tile in tiles:
        basis = tile[:2] + tile[1:3]
        places = samples @ np.linalg.inv(basis)
        # The unshifted lattice is flush with the shape on two sides.
        centres = places.min(axis=0) + 0.5 - shifts - WORKING_FIT / 8
        ratings = _ratings(places - centres[:, None], follows, len(tile)) + shape.area / Polygon(tile).area
        rated += [
            (rating, Lattice(tile, centre)) for rating, centre in zip(ratings, centres @ basis, strict=True)
        ]
    return [lattice for _, lattice in sorted(rated, key=lambda pair: pair[0])[:count]]


def _distinct(tiles: list[Floats]) -> list[Floats]:
    """One of each set of tiles that a symmetry makes the same."""
    size = np.abs(tiles[0]).max()
    return list({frozenset(np.round(as_complex(tile) / size, 9).tolist()): tile for tile in tiles}.values())


def _ratings(places: Floats, follows: Floats, corners: int) -> Floats:
    """Pieces beyond those that the area needs: the room wasted in border tiles, and loose parts.

    `places` is (shifts, samples, 2), in steps of the lattice. The result is by shift.
    """
    cells = np.round(places)
    if corners == 6:  # the nearest middle in cube coordinates
        third = places.sum(axis=-1)
        errors, third_error = np.abs(cells - places), np.abs(np.round(third) - third)
        wrong = (errors >= errors[..., ::-1]) & (errors > third_error[..., None])
        cells = np.where(wrong, np.round(third)[..., None] - cells[..., ::-1], cells)
    keys = cells[..., 0] * _ROW_KEY + cells[..., 1]
    crossings = ((np.diff(keys, axis=1) != 0) * follows).sum(axis=1)
    touched = (np.diff(np.sort(keys, axis=1), axis=1) != 0).sum(axis=1)
    return np.asarray(_BORDER_TILE * touched + _CROSSING * crossings)


def _outline_samples(shape: Polygon, step: float) -> tuple[Floats, Floats]:
    """Points along the rings, and whether each follows the one before on the same ring."""
    rings = shapely.get_rings(polygons(shape))
    rings = rings[np.sort(np.argsort(-shapely.length(rings))[:_RATED_RINGS])]
    ragged = shapely.get_num_coordinates(rings) > _RAGGED
    # This is the quick way, which would shrink a ring smaller than the tolerance to a point.
    ragged &= np.ptp(shapely.bounds(rings).reshape(-1, 2, 2), axis=1).max(axis=1) > step
    rings[ragged] = shapely.simplify(rings[ragged], step / 64, preserve_topology=False)
    rings = shapely.segmentize(shapely.simplify(rings, step / 8), step)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    return points, ring[1:] == ring[:-1]


def _natural_angles(shape: Polygon, bound: Bound) -> list[float]:
    if not bound.turns_freely:
        return [0.0]
    sides = np.diff(shapely.get_coordinates(shapely.oriented_envelope(shape))[:2], axis=0)[0]
    normals = Hull(shape).normals % (np.pi / 2)
    angle = float(normals[np.abs(np.sin(2 * (normals - np.arctan2(sides[1], sides[0])))).argmin()])
    return [0.0] if abs(np.sin(2 * angle)) < WORKING_FIT else [0.0, angle]


def _even_counts(size: Floats, bound: Bound, angle: float) -> tuple[int, int]:
    """The columns and rows with the fewest cells that fit, and of those the shortest seams."""

    def fits(columns: int, rows: int) -> bool:
        return bound.fits(Polygon(turned(rectangle(*size / (columns, rows)), angle)), WORKING_FIT / 2)

    def least(low: int, high: int, enough: Callable[[int], bool]) -> int:
        return low + bisect_left(range(low, high), True, key=enough)

    options = [tuple(np.ceil(size / bound.cell).astype(int).tolist())]
    fewest_columns, fewest_rows = np.maximum(np.floor(size / bound.reach), 1).astype(int).tolist()
    for columns in np.unique(
        np.linspace(fewest_columns, 2 * options[0][0], _COLUMN_COUNTS).astype(int)
    ).tolist():
        most = min(a * b for a, b in options) // columns
        if most >= fewest_rows and fits(columns, most):
            rows = least(fewest_rows, most, partial(fits, columns))
            options.append((least(fewest_columns, columns, partial(fits, rows=rows)), rows))
    columns, rows = min(options, key=lambda n: (n[0] * n[1], n[0] * size[1] + n[1] * size[0]))
    return columns, rows
