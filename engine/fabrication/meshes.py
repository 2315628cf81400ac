"""Flat meshes and watertight solids that survive being stored as float32."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon

from ..basics.errors import PartitionError
from ..basics.steps import Steps, finish
from ..geometry.parts import Floats, polygons
from ..meshes.mesh import Body, Material, Mesh
from ..meshes.storing import storable_steps
from ..meshes.tolerances import CORNER_GAP
from .faces import Relief, cap, engraved, together, walls
from .labels.placing import Label
from .labels.stamps import stamp
from .strips import strip_steps

__all__ = ["Body", "Material", "Mesh", "flat_mesh", "flat_mesh_steps", "solid", "solid_steps"]

# A groove leaves at least half of the plate under it.
_DEEPEST_GROOVE = 0.5

# In corner gaps: the corners of a lower label lie too close together for its stamp to be stored.
_LOWEST_STAMP = 500

# A plate has three levels: the side with the label, the floor of its grooves, and this one.
_BACK = 2


def flat_mesh(polygon: Polygon) -> Mesh:
    """The polygon as one manifold sheet that faces +Z.

    >>> len(flat_mesh(shapely.box(0, 0, 2, 1)).triangles)
    2
    """
    return finish(flat_mesh_steps(polygon))


def flat_mesh_steps(polygon: Polygon) -> Steps[Mesh]:
    """`flat_mesh` in short steps."""
    origin = _middle(polygon)
    _, strips = yield from strip_steps((yield from storable_steps(polygon, origin)))
    return _mesh(origin, together((yield from _caps(strips))), [0.0])


def solid(polygon: Polygon, thickness: float, label: Label | None = None) -> Mesh:
    """The polygon as a watertight plate from z = 0 to `thickness`, with the label engraved.

    >>> len(solid(shapely.box(0, 0, 2, 1), 0.1).triangles)
    12
    """
    return finish(solid_steps(polygon, thickness, label))


def solid_steps(polygon: Polygon, thickness: float, label: Label | None = None) -> Steps[Mesh]:
    """`solid` in short steps."""
    if not (math.isfinite(thickness) and thickness > 0):
        raise PartitionError(f"The thickness is {thickness:g}. Give a thickness above zero.")
    origin, depth = _middle(polygon), min(label.depth if label else 0.0, _DEEPEST_GROOVE * thickness)
    stamped, border = stamp(label, origin) if label and depth > 0 else (None, None)
    outline, strips = yield from strip_steps((yield from storable_steps(polygon, origin)), border)
    caps = yield from _caps(strips)
    front = list(caps)
    if label and stamped and border is not None:
        middle = border.mean(axis=0)
        home = int(shapely.distance(strips, shapely.points(middle)).argmin()) if strips[1:] else 0
        around = shapely.polygons(
            (rings := shapely.get_rings(strips[home]))[0], [*rings[1:], shapely.linearrings(border)]
        )
        if around.is_valid and label.height > _LOWEST_STAMP * CORNER_GAP * np.abs(caps[home].points).max():
            front[home : home + 1] = cap(around), stamped
        else:  # only a label that was not placed by `place_label` comes so near the edge, or is so small
            grooves = [finish(storable_steps(groove, origin)) for groove in polygons(label.grooves)]
            front[home] = engraved(strips[home], grooves)
    yield 0.0
    back = [Relief(one.points, one.triangles[:, ::-1], one.sunk + _BACK) for one in caps]
    sides = walls(outline, outwards=True)
    whole = together([*front, *back, sides._replace(sunk=sides.sunk * _BACK)])
    if label is None or label.side == "top":
        return _mesh(origin, whole, [thickness, thickness - depth, 0.0])
    mirrored = Relief(whole.points, whole.triangles[:, ::-1], whole.sunk[:, ::-1])
    return _mesh(origin, mirrored, [0.0, depth, thickness])


def _middle(polygon: Polygon) -> Floats:
    left, bottom, right, top = polygon.bounds
    return np.array([(left + right) / 2, (bottom + top) / 2, 0.0])


def _caps(strips: Sequence[Polygon]) -> Steps[list[Relief]]:
    caps = []
    for strip in strips:
        caps.append(cap(strip))
        yield len(caps) / len(strips)
    return caps


def _mesh(origin: Floats, relief: Relief, heights: Sequence[float]) -> Mesh:
    """The relief with each vertex once. `heights` has the z of each level."""
    # Both coordinates are float32, so one number holds them.
    keys, point = np.unique((relief.points + 0j).astype(np.complex64).view(np.uint64), return_inverse=True)
    zs = np.array(heights, dtype=np.float32)
    level = (zs[:, None] == zs).argmax(axis=1)  # A groove may be shallower than float32 can tell.
    corners = point[relief.triangles] * len(zs) + level[relief.sunk]
    used = np.zeros(len(keys) * len(zs), dtype=bool)
    used[corners] = True
    point, level = np.divmod(np.flatnonzero(used), len(zs))
    vertices = np.column_stack([keys.view(np.float32).reshape(-1, 2)[point], zs[level]]).astype(float)
    return Mesh(origin, vertices, (np.cumsum(used) - 1)[corners])
