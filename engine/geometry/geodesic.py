"""The geodesic diameter: the longest of the shortest paths inside a polygon."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, islice
from math import inf

import numpy as np
import shapely
from shapely import Polygon

from ..basics.tolerances import ROUNDING
from .calipers import Hull
from .far_cells import TIGHTNESS, brackets_from_cells, detour
from .parts import Floats, Indices, as_complex
from .routes import Routes
from .shortest_paths import PathTree, cut_open, shortest_path_tree
from .triangulation import Triangulation, triangulate

Brackets = Iterator[tuple[float, float]]  # lower and upper bounds on the diameter

_EDGES_ACROSS = 24  # with holes, edges are divided this finely, since slits follow triangles
_SOURCES = (
    32  # points that paths start from in the last bound, for a polygon that has too many corners for cells
)
_PAIR_TABLE = 1500  # corners up to which a table of all pairs is cheaper than more trees


def geodesic_diameter(polygon: Polygon) -> float:
    """The length of the longest shortest path: exact without holes, and with holes up to 1 % more.

    With holes and more corners than `Routes` can afford, it is a looser upper bound.
    """
    return min(upper for _, upper in _brackets(polygon))


def geodesic_diameter_within(polygon: Polygon, limit: float) -> bool:
    """Whether `geodesic_diameter` is at most the limit. It stops as soon as that is known."""
    for lower, upper in _brackets(polygon, limit):
        if upper <= limit or lower > limit:
            return upper <= limit
    return False


def geodesic_diameter_exceeds(polygon: Polygon, limit: float) -> bool:
    """Whether a shortest path longer than the limit was found, which proves that the diameter is over it."""
    for lower, upper in _brackets(polygon, limit):
        if upper <= limit or lower > limit:
            return lower > limit
    return False


def central_tree(polygon: Polygon) -> tuple[float, PathTree]:
    """The diameter with any holes slit open, and the shortest paths from the middle of a long path."""
    mesh = _slit(polygon, _fine_mesh(polygon)) if polygon.interiors else triangulate(polygon)
    longest, tree = _centre(mesh)
    return min(upper for _, upper in _brackets_without_holes(mesh, longest, tree, 0.0)), tree


def _brackets(polygon: Polygon, limit: float = 0.0) -> Brackets:
    """Each is more costly than the one before. Given a limit, they only need to tell its side."""
    straight = Hull(polygon).diameter()
    # A path can follow the shorter side of every ring that is in its way.
    yield straight, polygon.length / 2
    if polygon.interiors:
        yield straight, straight + float(detour(polygon))
        yield from _brackets_with_holes(polygon, straight, limit)
    elif polygon.length <= polygon.convex_hull.length * (1 + ROUNDING / 1000):
        yield straight, straight
    else:
        mesh = triangulate(polygon)
        yield from _brackets_without_holes(mesh, *_centre(mesh), limit)


def _brackets_with_holes(polygon: Polygon, straight: float, limit: float) -> Brackets:
    """Cells come within 1 %. Where the holes are small, slits are quicker and often closer."""
    lower, upper = straight, inf

    def slits() -> Brackets:
        """A slit makes paths longer, so it gives upper bounds only."""
        opened = _slit(polygon, _fine_mesh(polygon))
        for longest, at_most in _brackets_without_holes(opened, *_centre(opened), limit):
            yield lower, at_most
            if longest > (limit or upper):
                return

    def cells() -> Brackets:
        if upper > lower * (1 + TIGHTNESS) and (routes := Routes(polygon)).affordable:
            yield from brackets_from_cells(routes, lower)

    def sources() -> Brackets:
        if upper > lower * (1 + TIGHTNESS):
            yield from islice(_brackets_from_sources(_fine_mesh(polygon), lower, limit), _SOURCES)

    small_holes = shapely.length(polygon.interiors).max() < straight
    for at_least, at_most in chain(*((slits(), cells()) if small_holes else (cells(), slits())), sources()):
        lower, upper = max(lower, at_least), min(upper, at_most)
        yield lower, upper


def _fine_mesh(polygon: Polygon) -> Triangulation:
    return triangulate(polygon.segmentize(Hull(polygon).diameter() / _EDGES_ACROSS))


def _slit(polygon: Polygon, mesh: Triangulation) -> Triangulation:
    """The mesh, cut open behind each hole as seen from the polygon's middle."""
    middle = shapely.get_coordinates(shapely.minimum_bounding_circle(polygon).centroid)[0]
    start = mesh.locate(middle)
    if not shapely.intersects_xy(polygon, *middle):
        middle = mesh.points[mesh.triangles[start]].mean(axis=0)
    return cut_open(mesh, middle, start)


def _brackets_from_sources(mesh: Triangulation, lower: float, limit: float) -> Brackets:
    """Upper bounds for rings, which a slit makes twice as long as they are.

    From any point, all is within its distance to a source plus that source's farthest distance.
    """
    bound = np.full(len(mesh.triangles), inf)
    while True:
        start = int(bound.argmax())
        source = mesh.points[mesh.triangles[start]].mean(axis=0)
        opened = cut_open(mesh, source, start)
        reach = shortest_path_tree(opened, source, start).distance[opened.triangles].max(axis=1)
        if reach[start] + reach.max() >= bound[start]:
            return
        bound = np.minimum(bound, reach + reach.max())
        yield lower, float(bound.max())
        if limit and reach[start] + reach.max() > limit:
            return  # this triangle was the worst, so no later source is chosen to mend it


def _centre(mesh: Triangulation) -> tuple[float, PathTree]:
    """The length of a long path, and the tree from its middle."""
    first = _tree_from_corner(mesh, int(mesh.triangles[0, 0]))
    tree = _tree_from_corner(mesh, int(first.distance.argmax()))
    path = tree.path(int(tree.distance.argmax()))
    along = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(path, axis=0).T))])
    middle = np.array([np.interp(along[-1] / 2, along, axis) for axis in path.T])
    return float(along[-1]), shortest_path_tree(mesh, middle, mesh.locate(middle))


def _brackets_without_holes(mesh: Triangulation, longest: float, tree: PathTree, limit: float) -> Brackets:
    """The ends are convex corners. Each tree bounds all pairs by the detour over its source."""
    corners = _convex_corners(mesh)
    central = tree.distance
    pairs: Floats | None = None
    while True:
        if pairs is None and len(corners) <= _PAIR_TABLE:
            pairs = np.add.outer(central[corners], central[corners])
        if pairs is None:
            upper = central[corners] + central[corners].max()
        else:
            np.minimum(pairs, np.add.outer(tree.distance[corners], tree.distance[corners]), out=pairs)
            np.fill_diagonal(pairs, 0)
            upper = pairs.max(axis=1, initial=0)
        open_ = upper > max(longest * (1 + ROUNDING), limit)
        if not open_.any():
            yield longest, max(longest, limit)
            return
        yield longest, float(upper.max())
        tree = _tree_from_corner(mesh, int(corners[upper.argmax()]))
        longest = max(longest, float(tree.distance.max()))
        open_[upper.argmax()] = False
        corners = corners[open_]
        pairs = None if pairs is None else pairs[np.ix_(open_, open_)]


def _tree_from_corner(mesh: Triangulation, corner: int) -> PathTree:
    """The source is nudged into a triangle, so that no funnel starts with an edge of no length."""
    around = np.flatnonzero((mesh.triangles == corner).any(axis=1))
    start = int(around[mesh.areas[around].argmax()])
    inward = mesh.points[mesh.triangles[start]].mean(axis=0) - mesh.points[corner]
    return shortest_path_tree(mesh, mesh.points[corner] + inward * ROUNDING, start)


def _convex_corners(mesh: Triangulation) -> Indices:
    corners = as_complex(mesh.points[mesh.triangles])
    angles = np.abs(np.angle((corners[:, [2, 0, 1]] - corners) / (corners[:, [1, 2, 0]] - corners)))
    return np.flatnonzero(np.bincount(mesh.triangles.ravel(), angles.ravel()) < np.pi * (1 - ROUNDING))
