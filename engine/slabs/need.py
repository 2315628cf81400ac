"""Which solids are cut in slabs, and how many pieces any cut of one takes."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from ..machines import Machine
from ..meshes.booleans import hull
from ..meshes.triangles import TriMesh
from ..solids import Solid
from .poses import SLACK, BuildVolume

# Of the footprint: a flat design has at least this much level underside. A dome's rim has a twentieth.
_FLAT_SIDE = 0.25

# Likewise: so much of that lies on the bed, or on feet this low. A sword's flat blade lies on its hilt.
_ON_THE_BED, _FEET_MM = 0.1, 4.0

# A design this low is flat whatever its underside, since no piece of it would stand better on an edge.
SHEET_MM = 15.0

# Cosine of an angle: a face within a degree or two of level is level.
_LEVEL = 0.9995

_DIRECTIONS = 200


def has_build_volume(machine: Machine) -> bool:
    """Whether it is a printer with a bed, on which a piece may stand any way up."""
    return machine.kind != "laser" and machine.bound is not None and machine.outline is not None


def is_too_tall(height: float, machine: Machine) -> bool:
    """False if the build height is not known."""
    return bool(machine.max_height and height > machine.max_height * (1 + SLACK))


def needs_slabs(solid: Solid, machine: Machine) -> bool:
    """Whether the solid is too tall for a printer, or must be cut and has no flat side to lie on."""
    if machine.bound is None or not has_build_volume(machine):
        return False
    if is_too_tall(solid.height, machine):
        return True
    surface = solid.surface
    level = surface.areas * (surface.normals[:, 2] < -_LEVEL * surface.areas) / solid.footprint.area
    is_flat = level.sum() >= _FLAT_SIDE and level[surface.heights[1] < _FEET_MM].sum() >= _ON_THE_BED
    if is_flat or solid.height <= SHEET_MM:
        return False
    return not all(machine.bound.fits(island, SLACK) for island in solid.footprint.geoms)


def lower_bound(bodies: Iterable[TriMesh], volume: BuildVolume) -> int:
    """No cut of these connected bodies has fewer pieces, whatever its seams and the pieces' poses.

    A body needs as many pieces as its volume fills, as span its length, and as it has points of which
    no two fit in one piece; and two if its convex hull is more than a piece can hold.
    """
    directions = np.random.default_rng(0).normal(size=(_DIRECTIONS, 3))
    total, diagonal = 0, volume.diagonal * (1 + SLACK)
    for body in bodies:
        points = body.vertices[:: 1 + len(body.vertices) // 20_000]
        tips = points[np.unique((points @ directions.T).argmax(axis=0))]
        lengths = np.linalg.norm(tips[:, None] - tips, axis=2)
        apart, count = np.linalg.norm(points - tips[lengths.max(axis=1).argmax()], axis=1), 1
        while apart.max() > diagonal:
            apart = np.minimum(apart, np.linalg.norm(points - points[apart.argmax()], axis=1))
            count += 1
        filled = body.volume / volume.capacity / (1 + SLACK) ** 3
        parted = hull(tips).volume() > volume.capacity * (1 + SLACK) ** 3
        total += max(count, 1 + parted, math.ceil(lengths.max() / diagonal), math.ceil(filled))
    return total
