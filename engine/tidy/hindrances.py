"""The zones and holes that tidy seams keep clear of."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from shapely import Polygon

from ..basics.steps import Pauses
from ..bounds import Bound
from ..geometry.parts import Flags, Floats, Geometries, Indices, Points, as_complex
from ..guides import Guides
from ..guides.claims import claimed, entered_zones
from ..guides.holes import WHOLE_HOLES_SHARE, holes_within, pattern_holes
from ..guides.zones import Zones
from ..guides.zoning import zones_of

OVERSIZED = 2.0
"""In pieces, for each span of seam in a zone that no piece can hold."""
ROOM = 0.06
"""Of the span: a seam would rather keep so far from a hindrance."""

_NEARNESS = 0.05  # in pieces for each span along a hindrance. It centres a seam in its gap
_THIN = (0, 0.015), (0.25, 0)  # likewise by the gap in spans, for a wall that would break
# By `crossing_cost`, a seam goes round one zone or through one hole only to save more than so many pieces.
_ZONE, _PATTERN_HOLE, _HOLE = 1.5, 1.0, 0.35
_LARGEST_CELL = 0.6  # of the bound's span: a pattern's holes may be this wide
_SMALLEST_CELL = 0.04  # likewise: a seam that zigzags round smaller cells is only ragged
_OPEN = 0.55  # of a pattern's area: the holes of a lattice take more
_CELL_REACH = 1.0  # of a cell's size: how much of a border goes with it
_WALL = 0.3  # of the search's walls. A straight seam is worth passing closer to a letter


@dataclass(frozen=True, eq=False)
class Hindrances:
    """Areas with the harm of meeting each. Seams go round those that are zones, and through other holes."""

    areas: Geometries
    harms: Floats
    walls: Floats
    """By area, the least distance of a seam."""
    zones: Zones
    holes: frozenset[bytes]
    """The outlines of the holes among the areas."""
    span: float

    @property
    def is_empty(self) -> bool:
        """Whether seams may run anywhere."""
        return not len(self.areas) and self.zones.oversized is None

    @property
    def has_pattern(self) -> bool:
        """Whether there is a lattice or a pegboard, whose walls seams have to make thin."""
        return bool((self.harms == _PATTERN_HOLE).any())

    @property
    def are_zones(self) -> Flags:
        """By area, whether it is a zone."""
        return np.asarray(self.harms == _ZONE)

    @property
    def outweigh_symmetry(self) -> bool:
        """Whether there are zones or a pattern, which a viewer sees before the outline."""
        return bool((self.harms >= _PATTERN_HOLE).any()) or self.zones.oversized is not None

    @cached_property
    def corners(self) -> tuple[Points, Indices]:
        """The corners of the areas' hulls, and the area of each."""
        points, owner = shapely.get_coordinates(shapely.convex_hull(self.areas), return_index=True)
        return as_complex(points), owner

    @cached_property
    def firsts(self) -> Indices:
        """By area, where its `corners` begin."""
        return np.searchsorted(self.corners[1], np.arange(len(self.areas)))

    @cached_property
    def are_cells(self) -> Flags:
        """By area, whether it is a cell of a lattice: a hole in a pattern that is mostly holes."""
        flags = np.asarray(self.harms == _PATTERN_HOLE)
        areas = shapely.area(self.areas[flags])
        spread = (
            shapely.multipolygons(shapely.envelope(self.areas[flags])).convex_hull.area if flags.any() else 0
        )
        return (
            flags
            & (areas.sum() > _OPEN * spread)
            & (areas.min(initial=np.inf) > (_SMALLEST_CELL * self.span) ** 2)
        )

    def claimed(self, faces: Sequence[Polygon], bound: Bound) -> Pauses[list[Polygon]]:
        """The faces with their seams led round the zones, and along the middle of a lattice's walls."""
        faces = yield from claimed(faces, self.zones, bound)
        cells, walls = self.areas[self.are_cells], self.walls[self.are_cells]
        if not len(cells) or not len(entered_zones(faces, Zones(cells, walls))):
            return faces
        regions = shapely.voronoi_polygons(shapely.multipoints(shapely.centroid(cells)), ordered=True)
        reach = shapely.buffer(cells, _CELL_REACH * np.sqrt(shapely.area(cells)), join_style="mitre")
        surrounds = shapely.intersection(shapely.get_parts(regions), reach)
        return (yield from claimed(faces, Zones(cells, walls, surrounds, web_width=-1), bound))

    def on(self, part: Polygon) -> Hindrances:
        """Those that lie on a part."""
        shapely.prepare(part)
        if (own := shapely.intersects(part, self.areas)).all():
            return self
        return replace(self, areas=self.areas[own], harms=self.harms[own], walls=self.walls[own])

    def filled(self, part: Polygon) -> Polygon:
        """The part without the holes that are hindrances."""
        rings = shapely.get_rings(part)
        keys = _keys(shapely.polygons(rings[1:]))
        return Polygon(
            rings[0], [ring for ring, key in zip(rings[1:], keys, strict=True) if key not in self.holes]
        )

    def met(self, lines: Geometries) -> Floats:
        """By line, the sum of the harms of the areas that it meets."""
        line, area, gaps = self._near(lines, self.walls.max(initial=0))
        line, area = line[gaps < self.walls[area]], area[gaps < self.walls[area]]
        return np.bincount(line, self.harms[area], len(lines)).astype(float)

    def costs(self, lines: Geometries) -> Floats:
        """By line, in pieces: for the areas that it meets, and its length in zones that no piece can hold."""
        return crossing_cost(self.met(lines)) + OVERSIZED * self.zones.crossing_lengths(lines) / self.span

    def crowding(self, lines: Geometries) -> float:
        """In pieces, for all the lines together: how closely they pass the areas."""
        _, area, gaps = self._near(lines, ROOM * self.span)
        along, gaps = np.sqrt(shapely.area(self.areas[area])), np.maximum(gaps, self.walls[area])
        return float(nearness_cost(along / self.span, gaps / self.span).sum())

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.areas)

    def _near(self, lines: Geometries, distance: float) -> tuple[Indices, Indices, Floats]:
        """The pairs of a line and an area that lie within a distance, and their gaps."""
        line, area = self._tree.query(lines, "dwithin", distance)
        return line, area, shapely.distance(lines[line], self.areas[area])


def nearness_cost(along: Floats, gaps: Floats) -> Floats:
    """In pieces, for seams that run so far along a hindrance and so near it, both in spans."""
    return np.asarray(along * (_NEARNESS * np.log(ROOM / np.minimum(gaps, ROOM)) + np.interp(gaps, *_THIN)))


def crossing_cost(harm: Floats) -> Floats:
    """In pieces, for a seam that meets so much harm. The first hindrance counts most."""
    return np.asarray(2 * np.sqrt(np.maximum(harm, 0)))


def hindrances_of(part: Polygon, guides: Guides, bound: Bound, min_width: float) -> Pauses[Hindrances]:
    """The zones on a part, its small holes, and the holes of its patterns."""
    zones = yield from zones_of(part, guides.zones, bound, guides.whole_holes or 0, min_width)
    own = np.ones(len(zones), dtype=bool)
    if zones.oversized is not None:  # Seams cross it straight, and not round the parts that the search holds.
        own = (
            shapely.area(shapely.intersection(zones.areas, zones.oversized)) < shapely.area(zones.areas) / 10
        )
    zones = replace(
        zones, areas=zones.areas[own], walls=_WALL * zones.walls[own], surrounds=zones.surrounds[own]
    )
    pattern, small = pattern_holes(part, bound), holes_within(part, WHOLE_HOLES_SHARE * bound.span)
    pattern = pattern[2 * shapely.minimum_bounding_radius(pattern) <= _LARGEST_CELL * bound.span]
    known = frozenset(_keys(pattern))
    holes = np.append(pattern, small[[key not in known for key in _keys(small)]])
    harms = np.where(np.arange(len(holes)) < len(pattern), _PATTERN_HOLE, _HOLE) * (guides.whole_holes != 0)
    return Hindrances(
        np.concatenate([zones.areas, holes]),
        np.append(np.full(len(zones), _ZONE), harms),
        np.append(zones.walls, np.full(len(holes), 1e-3 * bound.span)),
        zones,
        frozenset(_keys(holes)),
        bound.span,
    )


def _keys(holes: Geometries) -> list[bytes]:
    """The same for a hole wherever its ring starts."""
    return [bounds.tobytes() for bounds in shapely.bounds(holes)]
