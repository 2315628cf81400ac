"""The geodesic diameter: the longest of the shortest paths inside a polygon."""

from __future__ import annotations

from itertools import chain, islice
from math import inf

import numpy as np
import shapely
from shapely import Polygon

from ..basics.steps import Pauses, finish
from ..basics.tolerances import ROUNDING
from .calipers import Hull
from .far_cells import TIGHTNESS, brackets_from_cells, detour
from .longest_paths import Brackets, brackets_without_holes, centre
from .parts import Floats, as_complex
from .pockets import trimmed
from .routes import Routes
from .shortest_paths import PathTree, cut_open, shortest_path_tree
from .triangulation import Triangulation, triangulate

_EDGES_ACROSS = 24  # with holes, edges are divided this finely, since slits follow triangles
_SOURCES = 32  # points that paths start from, in a polygon that has too many corners for cells
# An outline of more corners is first measured without its pockets up to these depths, as shares of its size.
_RAGGED, _RAGGED_WITH_HOLES, _POCKETS = 1000, 3000, (0.04, 0.008)


def geodesic_diameter(polygon: Polygon) -> float:
    """The length of the longest shortest path: exact without holes, and with holes up to 1 % more.

    With holes and more corners than `Routes` can afford, it is a looser upper bound.
    """
    return min(upper for _, upper in _brackets(polygon))


def geodesic_diameter_within(polygon: Polygon, limit: float) -> bool:
    """Whether `geodesic_diameter` is at most the limit. It stops as soon as that is known."""
    return finish(geodesic_within_steps(polygon, limit))


def geodesic_within_steps(polygon: Polygon, limit: float) -> Pauses[bool]:
    """`geodesic_diameter_within` in short steps."""
    for lower, upper in _brackets(polygon, limit):
        if upper <= limit or lower > limit:
            return upper <= limit
        yield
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
    longest, tree = centre(mesh)
    return min(upper for _, upper in brackets_without_holes(mesh, longest, tree, 0.0)), tree


def _brackets(polygon: Polygon, limit: float = 0.0) -> Brackets:
    """Lower and upper bounds on the diameter, the quickest first. They need only settle a given `limit`."""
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
        yield straight, inf  # a pause
        for depth in _POCKETS if limit and len(mesh.points) > _RAGGED else ():
            coarse, extra = trimmed(mesh, depth * limit, int(mesh.areas.argmax()))
            longest, tree = centre(coarse)
            for at_least, at_most in brackets_without_holes(coarse, longest, tree, limit, extra):
                yield longest, at_most
                if at_least > limit:  # only with the pockets, which may be less deep
                    break
        yield from brackets_without_holes(mesh, *centre(mesh), limit)


def _brackets_with_holes(polygon: Polygon, straight: float, limit: float) -> Brackets:
    """Cells come within 1 %. Where the holes are small, slits are quicker and often closer."""
    lower, upper = straight, inf
    small_holes = shapely.length(polygon.interiors).max() < straight
    if small_holes and shapely.get_num_coordinates(polygon.exterior) > _RAGGED_WITH_HOLES:
        yield from _brackets_of_ragged(polygon, straight, limit)
        return

    def slits() -> Brackets:
        """A slit makes paths longer, so it gives upper bounds only."""
        opened = _slit(polygon, _fine_mesh(polygon))
        for longest, at_most in brackets_without_holes(opened, *centre(opened), limit):
            yield lower, at_most
            if longest > (limit or upper):
                return

    def cells() -> Brackets:
        if upper > lower * (1 + TIGHTNESS) and (routes := Routes(polygon)).affordable:
            yield from brackets_from_cells(routes, lower)

    def sources() -> Brackets:
        if upper > lower * (1 + TIGHTNESS):
            yield from islice(_brackets_from_sources(_fine_mesh(polygon), lower, limit), _SOURCES)

    for at_least, at_most in chain(*((slits(), cells()) if small_holes else (cells(), slits())), sources()):
        lower, upper = max(lower, at_least), min(upper, at_most)
        yield lower, upper


def _brackets_of_ragged(polygon: Polygon, straight: float, limit: float) -> Brackets:
    """Bounds from the outer ring alone, and then from slits with the smallest pockets trimmed off."""
    filled = Polygon(polygon.exterior)
    around = (polygon.length - filled.length) / 2  # the most that all holes add to a path
    for lower, upper in _brackets(filled, limit and max(limit * (1 - ROUNDING) - around, straight)):
        yield lower, upper + around
        if limit and lower + around > limit:
            break
    mesh = _fine_mesh(polygon)
    source, start = _middle(polygon, mesh)
    yield lower, inf  # a pause
    for depth in _POCKETS:
        coarse, extra = trimmed(mesh, depth * straight, start)
        opened = cut_open(coarse, source, coarse.locate(source))
        extra = extra[as_complex(coarse.points).searchsorted(as_complex(opened.points))]
        longest, tree = centre(opened)
        for at_least, at_most in brackets_without_holes(opened, longest, tree, limit, extra):
            yield lower, at_most
            if limit and longest > limit:
                return
            if limit and at_least > limit:
                break


def _fine_mesh(polygon: Polygon) -> Triangulation:
    return triangulate(polygon.segmentize(Hull(polygon).diameter() / _EDGES_ACROSS))


def _slit(polygon: Polygon, mesh: Triangulation) -> Triangulation:
    """The mesh, cut open behind each hole as seen from the polygon's middle."""
    return cut_open(mesh, *_middle(polygon, mesh))


def _middle(polygon: Polygon, mesh: Triangulation) -> tuple[Floats, int]:
    """A point of the polygon near its middle, and its triangle."""
    middle = shapely.get_coordinates(shapely.minimum_bounding_circle(polygon).centroid)[0]
    start = mesh.locate(middle)
    if not shapely.intersects_xy(polygon, *middle):
        middle = mesh.points[mesh.triangles[start]].mean(axis=0)
    return middle, start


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
