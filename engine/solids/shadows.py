"""What triangles cover, seen from above."""

from __future__ import annotations

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from ..geometry.filling import fill, joined
from ..geometry.parts import Flags, Floats, Indices, polygons
from ..meshes.booleans import wound_region
from ..meshes.triangles import TriMesh
from .edges import Edges, loops
from .tolerances import OUTLINE_NOISE

# In widths: a shorter crack is a corner, and the outline stays exactly as it is.
_SHORTEST_CRACK = 20


def shadow(mesh: TriMesh, chosen: Flags | Indices) -> MultiPolygon:
    """What the chosen triangles cover. Shared edges cancel, so the overlay sees only their rims."""
    triangles = mesh.triangles[chosen]
    if not len(triangles):
        return MultiPolygon()
    facing_up = TriMesh(mesh.vertices, triangles, mesh.tags[chosen]).flipped(mesh.normals[chosen, 2] < 0)
    return wound_region([mesh.vertices[loop, :2] for loop in loops(Edges.of(facing_up).rim())])


def silhouette(mesh: TriMesh, hairline: float, *, closed: bool = True) -> MultiPolygon:
    """What a mesh covers, less the hairline holes and specks left by walls that rounding tilts."""
    # A closed mesh covers the same from both sides, and the flat one has the fewest triangles.
    up, down = (sign * mesh.normals[:, 2] > OUTLINE_NOISE * mesh.areas for sign in (1, -1))
    seen = (up if up.sum() < down.sum() else down) if closed else up | down
    return tidied(shadow(mesh, seen), hairline, OUTLINE_NOISE * mesh.size)


def section(mesh: TriMesh, height: float) -> MultiPolygon:
    """Where a closed mesh has material at a height."""
    low, high = mesh.heights
    crossed = mesh.vertices[mesh.triangles[(low < height) & (high >= height)]]
    return fill(crossings(crossed, height), even_odd=True) if len(crossed) else MultiPolygon()


def crossings(corners: Floats, height: float) -> Floats:
    """The segments (n, 2, 2) along which triangles (n, 3, 3) cross a height. Inside is on their left."""
    ahead = np.roll(corners, -1, axis=1)
    below, next_below = corners[..., 2] < height, ahead[..., 2] < height
    falls, rises = next_below & ~below, below & ~next_below
    # Each side is taken upwards, so that the two triangles along it give exactly the same point.
    low, high = np.stack([ahead[falls], corners[rises]], 1), np.stack([corners[falls], ahead[rises]], 1)
    share = (height - low[..., 2:]) / (high[..., 2:] - low[..., 2:])
    return np.asarray((low + share * (high - low))[..., :2])


def sealed(region: MultiPolygon, gap: float) -> MultiPolygon:
    """The region without cracks narrower than `gap`, which rounding leaves between bodies that touch."""
    closed = region.buffer(gap / 2, join_style="mitre").buffer(-gap / 2, join_style="mitre")
    if closed.length > region.length - _SHORTEST_CRACK * gap:
        return region
    return MultiPolygon(polygons(closed))


def tidied(region: MultiPolygon, hairline: float, noise: float) -> MultiPolygon:
    """The region without holes and islands thinner than `hairline`, or corners on a straight side."""
    parts = [
        Polygon(
            part.exterior,
            [ring for ring in part.interiors if 2 * Polygon(ring).area > hairline * ring.length],
        )
        for part in polygons(region)
        if 2 * part.area > hairline * part.length
    ]
    whole = joined(parts)
    plain = shapely.simplify(whole, noise)
    return MultiPolygon(polygons(plain)) if plain.is_valid else whole
