"""How a drawing's fills lie on each other and on its outlines."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from ....geometry.filling import joined
from ....geometry.parts import Floats, Geometries, polygons
from .figures import Figure
from .tolerances import COAT, MOSTLY

Regions = dict[Figure, BaseGeometry]

# Of a fill's area: with less than this outside another, it lies within that but for rounding.
_STICKING_OUT = 1e-3


def regions_of(figures: Iterable[Figure]) -> Regions:
    return {figure: figure.region for figure in figures if figure.region is not None}


def uncovered(regions: Regions, covers: Regions, order: dict[Figure, int]) -> Regions:
    """What shows of each region once the covers that come later in `order` are painted over it."""
    if not covers:
        return regions
    shapes, times = np.array(list(covers.values()), dtype=object), np.array([order[f] for f in covers])
    tree, showing = shapely.STRtree(shapes), {}
    for figure, region in regions.items():
        near = tree.query(region)
        rest = region.difference(joined(list(shapes[near[times[near] > order[figure]]])))
        if not rest.is_empty:
            showing[figure] = rest
    return showing


def lying_on(regions: Regions) -> dict[Figure, Figure]:
    """For each fill that is painted within an earlier one and is no mere coat on it: the lowest such."""
    figures, shapes = list(regions), np.array(list(regions.values()), dtype=object)
    tree, areas = shapely.STRtree(shapes), shapely.area(shapes)
    is_free, found = np.ones(len(shapes), dtype=bool), {}
    for index, shape in enumerate(shapes):
        if not is_free[index]:
            continue
        near = tree.query(shape)
        near = near[(near > index) & is_free[near] & (areas[near] < COAT * areas[index])]
        shapely.prepare(shape)
        for upper in near[_shares_within(shape, shapes[near]) > 1 - _STICKING_OUT].tolist():
            found[figures[upper]], is_free[upper] = figures[index], False
    return found


def holes_and_plates(traced: MultiPolygon, filled: MultiPolygon) -> tuple[list[Polygon], list[Polygon]]:
    """The outlined islands that lie well within a filled one, and the others."""
    islands, fills = (np.array(polygons(each), dtype=object) for each in (traced, filled))
    around, inner = shapely.STRtree(islands).query(fills, predicate="contains_properly")
    is_hole = np.zeros(len(islands), dtype=bool)
    is_hole[inner[_shell_areas(islands[inner]) < COAT * _shell_areas(fills[around])]] = True
    return list(islands[is_hole]), list(islands[~is_hole])


def on_plates(regions: Regions, plates: list[Polygon]) -> tuple[set[Figure], set[Figure]]:
    """The fills that only colour outlined plates in, and those that are drawn on them or fill their holes."""
    if not plates:
        return set(), set()
    islands = np.array(plates, dtype=object)
    shells = shapely.polygons(shapely.get_exterior_ring(islands))
    holes = np.array([Polygon(ring) for plate in plates for ring in plate.interiors], dtype=object)
    shapely.prepare(islands)
    tree, hole_tree = shapely.STRtree(shells), shapely.STRtree(holes)
    coats, drawn = set(), set()
    for figure, region in regions.items():
        near = tree.query(region)
        shares = np.array([_shares_within(plate, np.array([region]))[0] for plate in islands[near]])
        touched = near[shares > _STICKING_OUT]
        if len(touched) and shares.sum() * region.area > COAT * shapely.area(islands[touched]).sum():
            if region.intersection(shapely.union_all(shells[touched])).area > COAT * region.area:
                coats.add(figure)
        elif shares.sum() > MOSTLY or _fills_holes(region, holes[hole_tree.query(region, "intersects")]):
            drawn.add(figure)
    return coats, drawn


def _fills_holes(region: BaseGeometry, holes: Geometries) -> bool:
    """Whether the region's outer edges are those of the holes."""
    if not len(holes):
        return False
    shell = joined(list(shapely.polygons(shapely.get_exterior_ring(polygons(region)))))
    return bool(shell.symmetric_difference(shapely.union_all(holes)).area < (1 - COAT) * shell.area)


def _shares_within(region: BaseGeometry, shapes: Geometries) -> Floats:
    """The share of each shape's area that lies in a prepared region."""
    shares = shapely.covers(region, shapes).astype(float)
    partly = (shares == 0) & shapely.intersects(region, shapes)
    shares[partly] = shapely.area(shapely.intersection(region, shapes[partly])) / shapely.area(shapes[partly])
    return np.asarray(shares)


def _shell_areas(islands: Geometries) -> Floats:
    return np.asarray(shapely.area(shapely.polygons(shapely.get_exterior_ring(islands))))
