"""Where a solid has too little material for a joint, or no flat face for a label."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely
from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from ..fabrication import Labels
from ..geometry.parts import polygons
from ..meshes.triangles import TriMesh
from .shadows import sealed, section, shadow, tidied
from .solid import Solid
from .tolerances import GAP, JOINT_MATERIAL_MM, OUTLINE_NOISE, WALL, WELD

# Of the main slab: the most that a joint is asked to have, so that a thin solid still gets joints.
_OF_SLAB = 0.8

# A thin base takes the joints if no thicker frame spans this share of the footprint, and it has more room.
_MOSTLY, _THINNEST_JOINT_MM = 0.8, 0.5

# A groove or a pocket leaves at least this share of its depth above it.
_COVER = 1.0

# Faces at further heights are offered for labels until they make up this share of the footprint.
_ENOUGH_FACE, _MOST_FACES = 0.9, 6


def no_joints(solid: Solid, pocket_depth: float = 0.0) -> MultiPolygon:
    """Where a joint would not hold, or would cut the edge of an overhang loose. The solid is in millimetres.

    Everywhere else one slab of material runs through at the same height, so a tab meets its socket.
    With a `pocket_depth`, that slab starts at the back and covers a key's pocket of that depth.
    """
    mesh, needed = solid.surface, min(JOINT_MATERIAL_MM, _OF_SLAB * solid.plate_thickness)
    if pocket_depth:
        if solid.back == "top":
            mesh = replace(mesh, vertices=mesh.vertices * (1, 1, -1) + (0, 0, solid.height)).flipped()
        cover = min(needed, solid.plate_thickness - pocket_depth) / 2
        return _rest(solid, _filled(mesh, solid.footprint, 0.0, max(needed, pocket_depth + cover)))
    bottom = _lowest_slab(solid, needed)
    allowed = _filled(mesh, solid.footprint, bottom, bottom + needed)
    spanned = max((part.convex_hull.area for part in polygons(allowed)), default=0.0)
    if spanned < _MOSTLY * solid.footprint.area and needed > _THINNEST_JOINT_MM:
        thin = _filled(mesh, solid.footprint, 0.0, _THINNEST_JOINT_MM)
        allowed = thin if allowed.area < _MOSTLY * thin.area else allowed
    return _rest(solid, allowed)


def labels_for(solid: Solid, labels: Labels) -> Labels:
    """The labels with their side as the solid lies. "underside" means its back, and "top" its front."""
    if solid.back == "underside":
        return labels
    return replace(labels, side="top" if labels.side == "underside" else "underside")


def no_labels(solid: Solid, labels: Labels) -> MultiPolygon:
    """Everywhere but the level faces of the labels' side that are thick enough for a groove."""
    faces = [face for _, face in label_faces(solid, labels.side, labels.depth)]
    # Faces at different heights stay apart, so that no label lies across a step.
    apart = shapely.buffer(np.array(faces, dtype=object), -2 * GAP * solid.size, join_style="mitre")
    return _rest(solid, shapely.union_all(apart))


def groove_depth(solid: Solid, depth: float) -> float:
    """A label's depth, or less in a solid that is thin all over."""
    return min(depth, _OF_SLAB * solid.plate_thickness / (1 + _COVER))


def label_faces(solid: Solid, side: str, depth: float) -> list[tuple[float, BaseGeometry]]:
    """The heights of a side's largest level faces, and where each is open to view and thick enough."""
    mesh, outwards, weld = solid.surface, 1 if side == "top" else -1, WELD * solid.size
    # Heights grow out of the side, whichever it is.
    inner, outer = mesh.heights if side == "top" else (-mesh.heights[1], -mesh.heights[0])
    facing = outwards * mesh.normals[:, 2]
    level = (facing > (1 - WALL**2) * mesh.areas) & (inner == outer)
    heights, index = np.unique(inner[level], return_inverse=True)
    needed = (1 + _COVER) * groove_depth(solid, depth)
    found: list[tuple[float, BaseGeometry]] = []
    for height in heights[np.argsort(-np.bincount(index, mesh.areas[level]))[:_MOST_FACES]]:
        # A face that looks the other way is the far side of a thin floor, or something in front.
        blocked = shadow(mesh, (facing < -OUTLINE_NOISE * mesh.areas) & (outer > height - needed + weld))
        face = sealed(shadow(mesh, level & (inner == height)), GAP * solid.size)
        found.append((float(outwards * height), face.difference(blocked)))
        if sum(face.area for _, face in found) > _ENOUGH_FACE * solid.footprint.area:
            break
    return found


def _lowest_slab(solid: Solid, thickness: float) -> float:
    """The height at which the lowest slab starts that has nearly the largest section all through."""
    heights, areas = solid.sections
    count = max(1, round(len(areas) * thickness / solid.height))
    least = np.lib.stride_tricks.sliding_window_view(areas, count).min(axis=1)
    first = int((least >= 0.98 * least.max()).argmax())
    return float(heights[first]) if first else 0.0


def _filled(mesh: TriMesh, footprint: MultiPolygon, bottom: float, top: float) -> BaseGeometry:
    """Where there is material all the way between two heights, and no overhang ends above."""
    (low, high), weld = mesh.heights, WELD * mesh.size
    bottom, top, rise = bottom + weld, top - weld, mesh.normals[:, 2]
    is_seen = np.abs(rise) > OUTLINE_NOISE * mesh.areas
    if np.where(rise > 0, low >= top, high <= bottom)[is_seen].all():
        return footprint
    filled = shapely.intersection_all([section(mesh, height) for height in (bottom, (bottom + top) / 2, top)])
    between = is_seen & (low > bottom) & (high < top)
    roofs = shadow(mesh, (rise < -WALL * mesh.areas) & (low >= top))
    eaves = roofs.boundary.buffer(2 * GAP * mesh.size, quad_segs=1) if not roofs.is_empty else roofs
    return filled.difference(shadow(mesh, between)).difference(eaves)


def _rest(solid: Solid, allowed: BaseGeometry) -> MultiPolygon:
    if allowed is solid.footprint:
        return MultiPolygon()
    rest = MultiPolygon(polygons(solid.footprint.difference(allowed)))
    return tidied(rest, GAP * solid.size, OUTLINE_NOISE * solid.size)
