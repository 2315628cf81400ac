"""The lap that aligns a wall too thin for a pin: its inner half reaches on into the next piece."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
import shapely
from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from ..basics.steps import Pauses
from ..geometry.parts import Floats, edges, polygons
from ..meshes.triangles import TriMesh
from .faces import ON_PLANE_MM, Contact, frame_of, from_behind
from .workpiece import Flank, Workpiece

# A lip is lower where the wall slopes away, or the piece would be too large. With each height stands the
# share of the wall along which it must run.
_HEIGHTS_MM = ((3.0, 0.6), (2.0, 0.5), (1.2, 0.1))

# Neither half of the wall is thinner: a line and a half of a nozzle.
_THINNEST_MM = 0.6

# A shorter stretch of lip would break off.
_SHORTEST_MM = 6.0

# A lip ends this far from another cut face, where it could be in the way of a third piece.
_CORNER_MM = 6.0

# A lip's area reaches this far past the wall's inner side, so that it follows a surface that slopes.
_BEYOND_MM = 6.0

# A straight wall through the model's middle has no inner side, so the middle is taken to lie this far off.
_OFF_CENTRE_MM = np.array([2.3, 3.1, 1.7])

Growth = Callable[[Contact, list[TriMesh], float], float]
"""What it costs if a contact's first piece has these lips, and the other keeps this share of its face.

It is infinite if a piece would no longer fit or stand."""


def lap_steps(pieces: Sequence[Workpiece], contact: Contact, play: float, growth: Growth) -> Pauses[bool]:
    """Give a lip to the piece that it costs less, and a rebate to the other. False if there is no room."""
    middle = np.mean([piece.block.surface.bounds for piece in pieces], axis=(0, 1)) + _OFF_CENTRE_MM
    sides = [contact, contact.reversed()]
    flanks = [Flank(pieces[side.one], side.plane, side.region, _HEIGHTS_MM[0][0] + play) for side in sides]
    for height, share in _HEIGHTS_MM:
        offers = []
        for side, own, other in zip(sides, flanks, flanks[::-1], strict=True):
            yield
            giver, taker, frame = pieces[side.one], pieces[side.other], frame_of(side.plane)
            room = MultiPolygon(polygons(own.room(_THINNEST_MM) & from_behind(other.room(height + play))))
            planes = np.concatenate([giver.block.planes, taker.block.planes])
            area = _lip(polygons(room), (middle - frame[:3, 3]) @ frame[:3, :2], play, _corners(side, planes))
            if area.is_empty or (area & room).length < share * side.region.length:
                continue
            lips = taker.behind(-side.plane, from_behind(area), height)
            rebate = _offset(area, play)
            left = (side.region - rebate).area / side.region.area
            cost = growth(side, [lip.surface for lip in giver.lips + lips], left)
            if lips and cost < np.inf:
                offers.append((cost, side, from_behind(rebate), lips))
        if offers:
            _, side, rebate, lips = min(offers, key=lambda offer: offer[0])
            pieces[side.one].add(lips)
            pieces[side.other].rebate(-side.plane, rebate, height + play)
            return True
    return False


def _lip(walls: list[shapely.Polygon], inside: Floats, play: float, corners: BaseGeometry) -> MultiPolygon:
    """The half of the walls that is towards the point `inside`, and a strip beyond it. It may be empty."""
    if not walls:
        return MultiPolygon()
    room = shapely.orient_polygons(MultiPolygon(walls))
    starts, ends, _ = edges(room)
    along, outwards = ends - starts, starts - inside
    outer = outwards[:, 0] * along[:, 1] > outwards[:, 1] * along[:, 0]
    width = max(2 * room.area / room.length, 2 * _THINNEST_MM + play)
    kept = _lines(starts[outer], ends[outer]).buffer((width + play) / 2, quad_segs=4) | corners
    cores = polygons(_offset(room - kept, -0.49 * _THINNEST_MM))
    if not (cores := [core for core in cores if core.length > 2 * _SHORTEST_MM]):
        return MultiPolygon()
    half = _offset(MultiPolygon(cores), 0.5 * _THINNEST_MM)
    inner = shapely.line_merge(_lines(starts[~outer], ends[~outer]) & half, directed=True)
    beyond = [_offset(line, -_BEYOND_MM, single_sided=True) for line in shapely.get_parts(inner)]
    lip = shapely.union_all([half, *shapely.difference(beyond, room)]) - kept
    # What is left of hairlines between those areas is opened up.
    lip = _offset(_offset(lip, -_THINNEST_MM / 4), _THINNEST_MM / 4)
    return MultiPolygon([part for part in polygons(lip) if part.intersects(half)])


def _offset(shape: BaseGeometry, distance: float, *, single_sided: bool = False) -> MultiPolygon:
    """A buffer with sharp corners, mended where those make it cross itself."""
    grown = shape.buffer(distance, join_style="mitre", mitre_limit=2, single_sided=single_sided)
    return MultiPolygon(polygons(shapely.make_valid(grown, method="structure")))


def _corners(contact: Contact, planes: Floats) -> BaseGeometry:
    """Strips along the lines in which other cut faces end the contact."""
    frame, points, strips = frame_of(contact.plane), shapely.get_coordinates(contact.region), []
    for plane in planes:
        across = plane[:3] @ frame[:3, :2]
        on = points[np.abs(points @ across + plane[:3] @ frame[:3, 3] - plane[3]) <= ON_PLANE_MM]
        if len(on) and np.hypot(*across) > ON_PLANE_MM:
            strips.append(shapely.multipoints(on).convex_hull.buffer(_CORNER_MM, cap_style="square"))
    return shapely.union_all([shapely.Polygon(), *strips])


def _lines(starts: Floats, ends: Floats) -> BaseGeometry:
    """The edges, chained into lines that keep their direction."""
    segments = shapely.MultiLineString(np.stack([starts, ends], axis=1).tolist())
    return shapely.line_merge(segments, directed=True)
