"""Extruded curves and text that pass through themselves: with many fonts, most bevels and any Offset.

Blender's own mesh of them has no clear inside, so it is built anew from the outlines and the bevel's profile.
"""

import math
from collections import defaultdict
from contextlib import ExitStack
from dataclasses import replace
from itertools import pairwise

import bpy
import numpy as np
import shapely

from ...engine.geometry.filling import chained
from ...engine.geometry.parts import Floats
from ...engine.geometry.tracing import extent, trace, without_specks
from ...engine.geometry.welding import fused
from ...engine.meshes.mesh import Mesh
from ...engine.meshes.triangles import TriMesh
from ...engine.solids.bevels import bevelled
from ...engine.solids.shadows import crossings
from ...engine.solids.untangling import levels_of
from .materials import slot_materials
from .splines import is_bevelled, is_filled, spline_lines
from .tolerances import LEAST_WELD
from .triangles import triangles_of

# Faces that meet at a greater angle are not shaded as one smooth surface.
_CREASE = math.radians(35)

# Of the body's height: corners this near in height are on one level of its profile.
_SAME_LEVEL = 1e-4

# Of the bevel's depth: what rounding may make of it, measured on the mesh.
_DEPTH_ERROR = 0.02


def refilled(evaluated: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> list[Mesh]:
    """A mesh for each material, in the object's coordinates. None at all where Blender's own must do."""
    if not _is_plain_extrusion(evaluated):
        return []
    shown = triangles_of(evaluated, shading=False)
    if not len(shown.triangles) or not np.isfinite(shown.vertices).all():
        return []
    levels = levels_of(shown.vertices[:, 2], _SAME_LEVEL * float(np.ptp(shown.vertices[:, 2])))
    if len(levels) < 2 or not _passes_through_itself(shown, levels):
        return []
    lines, owners = spline_lines(evaluated, depsgraph)
    closed = len(lines) == len(owners) and all(np.array_equal(line[0], line[-1]) for line in lines)
    curve = evaluated.original.data
    if not closed or (profile := _profile(shown, levels, curve.bevel_depth * is_bevelled(curve))) is None:
        return []
    # Each character is read alone, so that a dot within its neighbour makes no hole.
    slots: dict[int, dict[int, list[Floats]]] = defaultdict(lambda: defaultdict(list))
    for line, (character, slot) in zip(lines, owners, strict=True):
        slots[slot][character * (evaluated.type == "FONT")].append(line)
    materials, weld, meshes = slot_materials(evaluated), LEAST_WELD * extent(lines), []
    for slot, characters in slots.items():
        region = without_specks(fused([trace(own).shape for own in characters.values()], weld)).shape
        if not region.is_empty:
            mesh = _shaded(bevelled(region.simplify(weld), profile))
            used = np.full(len(mesh.triangles), min(slot, len(materials) - 1))
            meshes.append(replace(mesh, materials=materials, material_indices=used))
    return meshes


def _is_plain_extrusion(evaluated: bpy.types.Object) -> bool:
    if evaluated.type not in ("CURVE", "FONT") or any(m.show_viewport for m in evaluated.modifiers):
        return False
    curve = evaluated.original.data
    return is_filled(curve) and not (curve.bevel_mode == "OBJECT" and is_bevelled(curve))


def _passes_through_itself(mesh: Mesh, levels: list[float]) -> bool:
    """Whether its sides cross where it is widest or narrowest: half way up, or just under the top."""
    gaps = (len(levels) // 2 - 1, len(levels) - 2)
    cuts = [
        chained(crossings(mesh.vertices[mesh.triangles], (levels[gap] + levels[gap + 1]) / 2)) for gap in gaps
    ]
    return not shapely.is_simple(cuts).all()


def _profile(mesh: Mesh, levels: list[float], depth: float) -> Floats | None:
    """The mesh's side as `bevelled` takes it, from how its faces slope between each two levels.

    None unless it widens by the bevel's depth and narrows again. Steps, overhangs and tapers do not.
    """
    body = TriMesh(mesh.vertices, mesh.triangles, np.zeros(len(mesh.triangles), dtype=int))
    (low, high), normals = body.heights, body.normals
    across, widths = np.hypot(normals[:, 0], normals[:, 1]), []
    for bottom, top in pairwise(levels):
        sides = (low < (bottom + top) / 2) & (high > (bottom + top) / 2) & (across > 0)
        if not sides.any() or np.abs(high[sides] - top).max() > (top - bottom) / 2:
            return None
        widths.append((top - bottom) * float(np.median(np.abs(normals[sides, 2]) / across[sides])))
    rising = np.cumsum([0.0, *widths[: len(widths) // 2]])
    if abs(rising[-1] - depth) > _DEPTH_ERROR * depth:
        return None
    return np.column_stack([levels, np.append(rising, rising[::-1][len(levels) % 2 :])])


def _shaded(body: TriMesh) -> Mesh:
    """The body with smooth sides, and a flat top and bottom."""
    with ExitStack() as cleanup:
        data = bpy.data.meshes.new("Body")
        cleanup.callback(bpy.data.meshes.remove, data)
        data.from_pydata(body.vertices.tolist(), [], body.triangles.tolist())
        data.set_sharp_from_angle(angle=_CREASE)
        data.polygons.foreach_set("use_smooth", np.not_equal(*body.heights))
        holder = bpy.data.objects.new("Body", data)
        cleanup.callback(bpy.data.objects.remove, holder)
        return replace(triangles_of(holder), vertices=body.vertices)
