"""Engraves a piece's number where it is not seen once the model is together."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import MultiPolygon

from ..fabrication import Labels, place_label
from ..geometry.parts import Floats, polygons
from ..geometry.plane import unit
from ..meshes.booleans import prism
from ..solids.shadows import shadow
from .faces import Contact, frame_of, seen_from
from .pegs import WALL_MM
from .workpiece import Flank, Workpiece

# Cosines of angles: a wall is an inside if it looks this squarely at the model's middle, and the ground for
# a label is this level.
_INWARDS, _LEVEL = 0.6, 0.85

# A label on a wall stays this far from its edges, where laps are.
_EDGE_MM = 5.0


def label_face(piece: Workpiece, contacts: Sequence[Contact], number: int, labels: Labels) -> bool:
    """Engrave the number in the largest of the piece's contacts that has room. False if none has."""
    depth = labels.depth + WALL_MM
    for contact in sorted(contacts, key=lambda contact: -contact.region.area):
        ground = Flank(piece, contact.plane, contact.region, depth).room(depth)
        if not ground.is_empty and (label := place_label(ground, number, replace(labels, side="top"))):
            if labels.depth:
                piece.sink(contact.plane, label.grooves, labels.depth)
            return True
    return False


def label_inside(piece: Workpiece, middle: Floats, number: int, labels: Labels) -> bool:
    """Engrave the number in a wall that looks at the model's middle. False if none has room."""
    surface = piece.block.surface
    spokes = middle - surface.vertices[surface.triangles].mean(axis=1)
    inner = (surface.normals * spokes).sum(axis=1) > _INWARDS * surface.areas * np.linalg.norm(spokes, axis=1)
    inner[np.concatenate(piece.block.triangles)] = False
    if not inner.any():
        return False
    normals = surface.normals[inner]
    up = unit(normals[(normals @ normals.sum(axis=0) / surface.areas[inner]).argmax()])
    seen = seen_from(frame := frame_of(np.append(up, 0)), surface)
    level = inner & (seen.normals[:, 2] > _LEVEL * seen.areas)
    ground = MultiPolygon(polygons(shadow(seen, level).buffer(-_EDGE_MM, quad_segs=2)))
    if ground.is_empty or not (label := place_label(ground, number, replace(labels, side="top"))):
        return False
    grooves, depth, corners = label.grooves, labels.depth + WALL_MM, seen.vertices[seen.triangles[level]]
    heights = corners[shapely.intersects(grooves.envelope, shapely.polygons(corners[..., :2])), :, 2]
    column, around = (
        prism(area, heights.min() - 2 * depth, heights.max() + depth, 0).transform(frame[:3].copy())
        for area in (grooves, grooves.envelope.buffer(1, join_style="mitre"))
    )
    # The wall, less itself pushed back, is a layer that follows its curve.
    wall = piece.material(around)
    layer = (wall ^ column) - wall.translate(tuple(-depth * up))
    if abs(layer.volume() / (grooves.area * depth) - 1) > 0.01:
        return False
    if labels.depth:
        piece.take(
            (wall.translate(tuple(WALL_MM / 2 * up)) ^ column) - wall.translate(tuple(-labels.depth * up))
        )
    return True
