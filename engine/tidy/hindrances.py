"""The zones and holes that tidy seams keep clear of."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import Polygon

from ..basics.steps import Pauses
from ..bounds import Bound
from ..geometry.parts import Flags, Floats, Geometries
from ..guides import Guides
from ..guides.holes import WHOLE_HOLES_SHARE, holes_within
from ..guides.zones import Zones
from ..guides.zoning import zones_of

# By `crossing_cost`, a seam goes round one zone or through one hole only to save more than so many pieces.
_ZONE, _PATTERN_HOLE, _HOLE = 1.5, 1.0, 0.35
_OVERSIZED = 2.0  # the same for each span of seam in a zone that no piece can hold
_PATTERN = 6  # so many holes of one size are a lattice or a pegboard
_LARGEST_CELL = 0.6  # of the bound's span: a pattern's holes may be this wide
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
    def are_zones(self) -> Flags:
        """By area, whether it is a zone."""
        return np.asarray(self.harms == _ZONE)

    @property
    def outweigh_symmetry(self) -> bool:
        """Whether there are zones or a pattern, which a viewer sees before the outline."""
        return bool((self.harms >= _PATTERN_HOLE).any())

    def on(self, part: Polygon) -> Hindrances:
        """Those that lie on a part."""
        sheet = Polygon(part.exterior)
        shapely.prepare(sheet)
        own = shapely.intersects(sheet, self.areas)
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
        area, line = shapely.STRtree(lines).query(self.areas, "dwithin", self.walls)
        inside = self.zones.crossing_lengths(lines)
        return np.asarray(np.bincount(line, self.harms[area], len(lines)) + _OVERSIZED * inside / self.span)


def crossing_cost(harm: Floats) -> Floats:
    """In pieces, for a seam that meets so much harm. The first hindrance counts most."""
    return np.asarray(2 * np.sqrt(np.maximum(harm, 0)))


def hindrances_of(part: Polygon, guides: Guides, bound: Bound, min_width: float) -> Pauses[Hindrances]:
    """The zones on a part, its small holes, and the holes of its patterns."""
    zones = yield from zones_of(part, guides.zones, bound, guides.whole_holes or 0, min_width)
    zones = replace(zones, walls=_WALL * zones.walls)
    holes = holes_within(part, _LARGEST_CELL * bound.span)
    sizes = np.sort(areas := shapely.area(holes))
    in_pattern = np.searchsorted(sizes, 1.05 * areas) - np.searchsorted(sizes, 0.95 * areas) >= _PATTERN
    chosen = in_pattern | (2 * shapely.minimum_bounding_radius(holes) <= WHOLE_HOLES_SHARE * bound.span)
    harms = np.where(in_pattern, _PATTERN_HOLE, _HOLE)[chosen] * (guides.whole_holes != 0)
    holes = holes[chosen]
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
