"""Tells outlines from holes among closed loops, by how they lie within each other."""

from __future__ import annotations

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from ..basics.steps import Pauses
from .filling import fill_rings, joined
from .parts import Floats, Geometries

# Of a loop's area: one that sticks out of another by less only touches it from inside.
_STICKING_OUT = 1e-4
# Of a loop's area: a smaller twist comes from ends that overshoot, or from corner loops.
_TWISTED = 1e-2


def nested_steps(rings: list[Floats]) -> Pauses[tuple[MultiPolygon, bool]]:
    """The shape that the rings outline, and whether any of them cross."""
    filled, twisted = np.empty(len(rings), dtype=object), False
    for index, ring in enumerate(rings):
        yield
        filled[index] = fill_rings([ring])
        # The plain area counts a reversed lobe as less than nothing, and a doubly wound one twice.
        plain = Polygon(ring).area if len(ring) > 3 else 0.0
        twisted |= abs(filled[index].area - plain) > _TWISTED * plain
    areas = shapely.area(filled)
    loops = filled[np.argsort(-areas, kind="stable")[: np.count_nonzero(areas)]]
    regions, crossing = yield from _with_holes(loops)
    # An outline that its inner loops fill completely only repeats their outer edges.
    repeats = [index for index, region in regions.items() if region.area < _STICKING_OUT * loops[index].area]
    if repeats:
        regions, crossing = yield from _with_holes(np.delete(loops, repeats))
    yield
    return joined(list(regions.values())), crossing or twisted


def _with_holes(loops: Geometries) -> Pauses[tuple[dict[int, BaseGeometry], bool]]:
    """For loops in order of falling area: each outer one less its holes, and whether any two cross."""
    around, crossing = yield from _surrounding(loops)
    holes: dict[int, list[MultiPolygon]] = {}
    twins: set[int] = set()
    areas, regions = shapely.area(loops).tolist(), {}
    for index, loop in enumerate(loops):
        parent = max(around[index] - twins, default=None)
        if parent is not None and areas[index] > (1 - _STICKING_OUT) * areas[parent]:
            twins.add(index)
        elif parent is not None and parent in holes:
            holes[parent].append(loop)
        else:
            holes[index] = []
    for index, inner in holes.items():
        yield
        regions[index] = _without(loops[index], inner) if inner else loops[index]
    return regions, crossing


def _without(loop: MultiPolygon, holes: list[MultiPolygon]) -> BaseGeometry:
    """Holes that lie apart need no overlay."""
    parts = shapely.get_parts([loop, *holes])
    if len(parts) == len(rings := shapely.get_rings(parts)) == 1 + len(holes):
        plain = shapely.polygons(rings[0], rings[1:])
        if plain.is_valid:
            return plain
    return loop.difference(joined(holes))


def _surrounding(loops: Geometries) -> Pauses[tuple[list[set[int]], bool]]:
    """For loops in order of falling area: the earlier ones around each, and whether any two cross."""
    shapely.prepare(loops)
    outer, inner = shapely.STRtree(loops).query(loops, predicate="intersects")
    outer, inner = outer[outer < inner], inner[outer < inner]
    yield
    shares = np.ones(len(outer))
    partly = ~shapely.covers(loops[outer], loops[inner])
    yield
    shared = shapely.intersection(loops[outer[partly]], loops[inner[partly]])
    shares[partly] = shapely.area(shared) / shapely.area(loops[inner[partly]])
    within = shares > 1 - _STICKING_OUT
    around: list[set[int]] = [set() for _ in loops]
    for container, index in zip(outer[within].tolist(), inner[within].tolist(), strict=True):
        around[index].add(container)
    return around, bool((shares[~within] > _STICKING_OUT).any())
