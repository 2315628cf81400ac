"""A few numbers that tell whether what is made of a part has changed.

They are moments of its lines and faces. So unlike a hash they bear rounding, and other triangles
for the same surface.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Protocol

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..geometry.parts import Floats, Points, as_complex
from ..meshes.mesh import Mesh

Fingerprint = Mapping[str, Sequence[float]]

# Of a length or an area: what float32 coordinates change in a part of a design ten times its size.
_ROUNDING = 5e-6

_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)  # Two points of a segment give its moments exactly.


class MarkLike(Protocol):
    """What is read of a mark."""

    @property
    def geometry(self) -> BaseGeometry: ...

    @property
    def colour(self) -> str: ...

    @property
    def cuts(self) -> bool: ...


def fingerprint(
    outline: BaseGeometry | None,
    mesh: Mesh | None,
    marks: Sequence[MarkLike],
    centre: complex,
    scale: complex,
) -> dict[str, list[float]]:
    """Moments about `centre`, by what they measure. Points are multiplied by `scale`, which may turn."""
    found: dict[str, Floats] = defaultdict(lambda: np.zeros(10))
    drawn = [(f"{'cut' if mark.cuts else 'mark'} {mark.colour}", mark.geometry) for mark in marks]
    for name, geometry in drawn if outline is None else [("outline", outline), *drawn]:
        lines = geometry.boundary if shapely.get_dimensions(geometry) == 2 else geometry
        pairs, line = shapely.get_coordinates(shapely.get_parts(lines), return_index=True)
        points, within = (as_complex(pairs) - centre) * scale, np.diff(line) == 0
        steps = np.diff(points)[within, None]
        samples = points[:-1][within, None] + steps * _GAUSS
        found[name] += _moments(samples, np.zeros(samples.shape)) @ np.abs(steps[:, 0])
    if mesh is not None:
        corners = mesh.vertices[mesh.triangles] + mesh.origin
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) * abs(scale) ** 2
        middles = (corners + corners[:, [1, 2, 0]]) / 2  # These give a triangle's moments exactly.
        moments = _moments((as_complex(middles) - centre) * scale, middles[..., 2] * abs(scale))
        # Walls stand alone, since a small change of theirs would be lost in the area of the level faces.
        found["walls"] = moments @ np.hypot(normals[:, 0], normals[:, 1])
        found["faces"] = moments @ np.abs(normals[:, 2])
        for index, material in enumerate(mesh.materials if mesh.material_indices is not None else ()):
            if len(own := np.flatnonzero(mesh.material_indices == index)):
                found[f"{material.name} {material.colour}"] += moments[:, own] @ np.linalg.norm(
                    normals[own], axis=1
                )
    return {name: moments.tolist() for name, moments in found.items()}


def are_same(one: Fingerprint, other: Fingerprint) -> bool:
    """Whether two fingerprints differ only by rounding."""
    return one.keys() == other.keys() and all(
        np.abs(np.subtract(one[name], other[name])).max() <= _ROUNDING * max(1, *np.abs(one[name]))
        for name in one
    )


def _moments(points: Points, z: Floats) -> Floats:
    """The mean over each row of points of every product of up to two coordinates: (10, rows)."""
    x, y = points.real, points.imag
    terms = (np.ones(x.shape), x, y, z, x * x, y * y, z * z, x * y, x * z, y * z)
    return np.array([term.mean(axis=1) for term in terms])
