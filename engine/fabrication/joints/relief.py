"""Dog-bones: room for a round bit to reach the inside corners of joints and seams."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import shapely
from shapely import GeometryCollection, MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from ...basics import arguments
from ...geometry.parts import Floats, Geometries, as_complex, edges, polygons
from ..seams import Seam
from .kinds import LEAST_BITS
from .sites import Site

# In reaches: the width of the rectangle that marks a joint, which is its shorter side, and how far
# the rectangle overhangs the joint's ends. It holds the socket, and lies within the joint's walls.
_MARK_WIDTH, _MARK_OVERHANG = 1.9, 0.45

# In bit diameters: what may stay in a corner, and how much wider than the bit a dog-bone is, so
# that a machine's program accepts it though its circle is drawn as a polygon.
_LEFT_OVER, _EXTRA_WIDTH = 0.004, 0.02

# In bit diameters: a corner that the bit stays farther from is a narrow crack, and is left alone.
_DEEPEST = 1.5

# A joint that was stored in float32 may seem smaller by this share.
_ROUNDING = 1e-3

NO_JOINT_AREA = GeometryCollection()


def joint_area(
    outline: Polygon, sites: Sequence[Site], seams: Sequence[Seam], gap: float
) -> GeometryCollection:
    """A rectangle for each of a piece's joints, and its other corners within `gap` of a seam or joint."""
    if not seams:
        return NO_JOINT_AREA
    marks = [Polygon(site.placed(_mark(site))) for site in sites]
    places = np.array([*(seam.line for seam in seams), *(site.footprint for site in sites)])
    rings = shapely.get_rings(outline)
    rings = rings[np.unique(shapely.STRtree(rings).query(places, "dwithin", gap)[1])]
    corners = shapely.points(shapely.get_coordinates(rings))
    tree = shapely.STRtree(corners)
    marked = tree.query(np.array(marks, dtype=object), "intersects")[1]
    others = np.setdiff1d(tree.query(places, "dwithin", gap)[1], marked)
    return GeometryCollection([*marks, *corners[others]])


def relieve(outline: Polygon | MultiPolygon, joint_area: BaseGeometry, bit: float) -> Polygon | MultiPolygon:
    """The outline with a dog-bone at each corner in `joint_area` that a bit of this diameter cannot reach.

    It only loses material, and stays as it is if it would fall apart. `bit_fits` tells if all went well.

    >>> notched = shapely.box(0, 0, 30, 20) - shapely.box(10, 10, 20, 20)
    >>> round(notched.area - relieve(notched, shapely.box(5, 5, 25, 25), 3).area)
    3
    """
    return _relieved(outline, joint_area, bit)[0]


def bit_fits(outline: Polygon | MultiPolygon, joint_area: BaseGeometry, bit: float) -> bool:
    """Whether the part, relieved and cut with this bit, closes with its neighbours and still locks."""
    return bit <= largest_bit(joint_area) * (1 + _ROUNDING) and _relieved(outline, joint_area, bit)[1]


def largest_bit(joint_area: BaseGeometry) -> float:
    """The diameter of the largest bit that suits every joint of a part. Infinite if it has none."""
    widths = shapely.minimum_clearance(polygons(joint_area))
    return float(widths.min(initial=math.inf)) / _MARK_WIDTH / LEAST_BITS


def _mark(site: Site) -> Floats:
    start = -1.0 if site.profile.tab is None else 0.0
    side, low, high = _MARK_WIDTH / 2, start - _MARK_OVERHANG, 1 + _MARK_OVERHANG
    corners = np.array([(-side, low), (side, low), (side, high), (-side, high)])
    return np.asarray(site.profile.reach * corners - (0, site.profile.setback))


def _relieved(
    outline: Polygon | MultiPolygon, area: BaseGeometry, bit: float
) -> tuple[Polygon | MultiPolygon, bool]:
    """The relieved outline, and whether the bit then reaches every corner."""
    if not arguments.not_negative("bit", bit) or area.is_empty:
        return outline, True
    corners = _inside_corners(outline, area, _LEFT_OVER * bit)
    if not len(corners):
        return outline, True
    # Holes far from the corners are no obstacle to the bit, and a perforated plate has thousands.
    near = outline & shapely.union_all(shapely.buffer(corners, (_DEEPEST + 2) * bit, cap_style="square"))
    bit_path = near.buffer(bit / 2, quad_segs=16).boundary
    approaches = shapely.get_coordinates(shapely.shortest_line(corners, bit_path)).reshape(-1, 2, 2)
    tips, stops = approaches[:, 0], approaches[:, 1]
    distances = np.hypot(*(stops - tips).T)
    depths = distances / bit - 0.5
    wanted = (depths > _LEFT_OVER) & (depths <= _DEEPEST)
    ends = tips + (stops - tips) * (bit / 2 / distances)[:, None]
    moves = shapely.linestrings(np.stack([stops, ends], axis=1)[wanted])
    dog_bones = shapely.union_all(shapely.buffer(moves, (1 + _EXTRA_WIDTH) * bit / 2, quad_segs=8))
    rest = sorted(polygons(outline - dog_bones), key=lambda part: -part.area)
    count = len(polygons(outline))
    rest, chips = rest[:count], rest[count:]
    if len(rest) < count or any(chip.area > (bit / 2) ** 2 for chip in chips):
        return outline, False
    return rest[0] if len(rest) == 1 else MultiPolygon(rest), bool((depths <= _DEEPEST).all())


def _inside_corners(outline: Polygon | MultiPolygon, area: BaseGeometry, gap: float) -> Geometries:
    """The corners within `gap` of the area at which the material spans more than half a turn."""
    starts, ends, _ = edges(shapely.orient_polygons(shapely.remove_repeated_points(outline)))
    starts_at, ends_at = as_complex(starts), as_complex(ends)
    arriving, leaving = np.argsort(ends_at), np.argsort(starts_at)  # The two edges at each corner.
    directions = ends_at - starts_at
    turns_right = (directions[arriving].conj() * directions[leaving]).imag < 0
    corners = shapely.points(starts[leaving][turns_right])
    return np.asarray(
        corners[np.unique(shapely.STRtree(corners).query(shapely.get_parts(area), "dwithin", gap)[1])]
    )
