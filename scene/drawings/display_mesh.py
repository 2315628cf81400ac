"""Artwork as coloured faces. Lines become ribbons, since Blender draws every loose edge in one colour."""

from collections.abc import Callable

import bpy
import numpy as np
import shapely
from mathutils.geometry import tessellate_polygon
from shapely.geometry.base import BaseGeometry

from ...engine.artwork import Artwork
from ...engine.artwork.mark import parts_of
from ...engine.geometry.filling import segments_of
from ...engine.geometry.loops import points_of
from ...engine.geometry.parts import Floats
from ..materials import plain_material
from ..reading.meshes import values_of

_AVOID_COLOUR, _SEAM_COLOUR = "#ff9900", "#e020c0"
# Of the size of the object that they lie on: a ribbon's width, and its height above that object, which
# keeps the two from flickering.
_RIBBON, _LIFT = 2e-3, 5e-4
_MATERIAL_TAG = "small_pieces_mark_colour"


def artwork_mesh(
    name: str, artwork: Artwork, to_local: Callable[[Floats], Floats], under: bpy.types.Mesh
) -> bpy.types.Mesh:
    """A new mesh with a material for each colour, to lie on the mesh `under`. Zones show as their edges."""
    size = float(np.ptp(values_of(under.vertices, "co", 3, np.float32), axis=0).max())
    origin, right, up = to_local(np.array([(0.0, 0.0), (1.0, 0.0), (0.0, 1.0)]))
    normal = np.cross(right - origin, up - origin)
    width = _RIBBON * size / float(np.linalg.norm(right - origin))
    drawn = [(mark.colour, mark.geometry) for mark in artwork.marks]
    drawn += [] if artwork.avoid is None else [(_AVOID_COLOUR, artwork.avoid.boundary)]
    drawn += [] if artwork.seams is None else [(_SEAM_COLOUR, artwork.seams)]
    triangles = [np.concatenate([_ribbons(each, width), fills(each)]) for _, each in drawn]
    counts = list(map(len, triangles))
    # Each colour lies a little above the one before.
    heights = _LIFT * size * np.repeat(np.linspace(1, 2, len(drawn)), 3 * np.array(counts))
    vertices = to_local(np.concatenate(triangles).reshape(-1, 2)) + np.outer(
        heights, normal / np.linalg.norm(normal)
    )
    mesh = bpy.data.meshes.new(name)
    mesh.from_pydata(vertices.tolist(), [], np.arange(len(vertices)).reshape(-1, 3).tolist())
    for colour, _ in drawn:
        mesh.materials.append(_material(colour))
    mesh.polygons.foreach_set("material_index", np.repeat(np.arange(len(drawn), dtype=np.int32), counts))
    return mesh


def _ribbons(geometry: BaseGeometry, width: float) -> Floats:
    """Two triangles for each step of the geometry's lines, with shape (n, 3, 2)."""
    steps = segments_of(points_of(parts_of(geometry, 1)))
    start, end = np.moveaxis(steps[(steps[:, 0] != steps[:, 1]).any(axis=1)], 1, 0)
    left = (end - start)[:, ::-1] * (-1, 1)
    left *= width / 2 / np.linalg.norm(left, axis=1, keepdims=True)
    corners = [start - left, end - left, end + left, start - left, end + left, start + left]
    return np.stack(corners, axis=1).reshape(-1, 3, 2)


def fills(geometry: BaseGeometry) -> Floats:
    """Triangles that cover the geometry's areas, with shape (n, 3, 2)."""
    triangles = [np.empty((0, 3, 2))]
    for polygon in parts_of(geometry, 2):
        rings = [ring[:-1] for ring in points_of(shapely.get_rings(polygon))]
        corners = np.array(tessellate_polygon([ring.tolist() for ring in rings]), dtype=int).reshape(-1, 3)
        triangles.append(np.concatenate(rings)[corners])
    return np.concatenate(triangles)


def _material(colour: str) -> bpy.types.Material:
    """The one that all marks of this colour share."""
    for found in bpy.data.materials:
        if found.get(_MATERIAL_TAG) == colour and found.library is None:
            return found
    made = plain_material(f"Small Pieces {colour}", colour)
    made[_MATERIAL_TAG] = colour
    return made
