"""A few numbers that tell whether what is made of a part has changed.

They are the integrals of some plane waves over its lines and faces. So unlike a hash they bear rounding
and other triangles for the same surface, and unlike moments they notice a star that is turned in its place.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Protocol

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..geometry.parts import Floats, Indices, Points, as_complex, as_pairs
from ..meshes.mesh import Mesh

Fingerprint = Mapping[str, Sequence[float]]

UNIT_MM = 100.0  # about a piece's radius, for a `scale`

# Of a length or an area: what float32 coordinates change in a part of a design ten times its size.
_ROUNDING = 5e-6
_DIGITS = 8

_FLAT = 1e-8  # radians along an edge, below which a wave counts as constant

# Radians for each unit of length, from the size of a part to that of a small letter. They point along no
# axis or diagonal, where the edges of a design would hide from them.
_WAVES = np.array([(1.3, 0.8, 0.9), (-2.9, 6.1, 3.7), (17.3, 10.1, -8.9), (23.9, -47.3, 19.1)])
_RATES = np.linalg.norm(_WAVES, axis=1)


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
    """Integrals about `centre`, by what they measure. Points are multiplied by `scale`, which may turn."""
    found: dict[str, Floats] = defaultdict(lambda: np.zeros(1 + 2 * len(_WAVES)))
    drawn = [(f"{'cut' if mark.cuts else 'mark'} {mark.colour}", mark.geometry) for mark in marks]
    for name, geometry in drawn if outline is None else [("outline", outline), *drawn]:
        lines = geometry.boundary if shapely.get_dimensions(geometry) == 2 else geometry
        pairs, line = shapely.get_coordinates(shapely.get_parts(lines), return_index=True)
        points, starts = as_pairs((as_complex(pairs) - centre) * scale), np.flatnonzero(np.diff(line) == 0)
        lengths = np.hypot(*(points[starts + 1] - points[starts]).T)
        found[name] += _numbers(lengths, lengths[:, None] * _means(points @ _WAVES.T[:2], starts, starts + 1))
    if mesh is not None:
        placed = mesh.vertices + mesh.origin
        points = np.column_stack([as_pairs((as_complex(placed) - centre) * scale), placed[:, 2] * abs(scale)])
        areas, waves, upright = _over_triangles(points, mesh.triangles)
        # Walls stand alone, since a small change of theirs would be lost in the area of the level faces.
        shares = {"walls": upright, "faces": 1 - upright}
        for index, material in enumerate(mesh.materials if mesh.material_indices is not None else ()):
            if (own := np.asarray(mesh.material_indices == index)).any():
                shares[f"{material.name} {material.colour}"] = own
        found |= {name: _numbers(share * areas, share[:, None] * waves) for name, share in shares.items()}
    return {name: np.round(numbers, _DIGITS).tolist() for name, numbers in found.items()}


def are_same(one: Fingerprint, other: Fingerprint) -> bool:
    """Whether two fingerprints differ only by rounding."""
    return one.keys() == other.keys() and all(
        np.abs(np.subtract(one[name], other[name])).max() <= _ROUNDING * max(1, *np.abs(one[name]))
        for name in one
    )


def _numbers(sizes: Floats, waves: Points) -> Floats:
    """The total length or area, and each wave's integral, scaled so that a shift changes all alike."""
    sums = waves.sum(axis=0) / _RATES
    return np.concatenate([[sizes.sum()], sums.real, sums.imag])


def _means(phases: Floats, starts: Indices, ends: Indices) -> Points:
    """Each wave's mean along the edges between some points, which have these phases (points, waves)."""
    values, gains = np.exp(1j * phases), phases[ends] - phases[starts]
    means = values[starts]
    return np.asarray(np.divide(values[ends] - means, 1j * gains, out=means, where=np.abs(gains) > _FLAT))


def _over_triangles(points: Floats, triangles: Indices) -> tuple[Floats, Points, Floats]:
    """For each triangle its area, the waves' integrals and how upright it is, from 0 to 1.

    By Stokes's theorem the integrals are taken round the edges. That weighs each by the square of the
    share of the wave that runs along the triangle.
    """
    ends = np.roll(triangles, -1, axis=1)
    steps = points[ends] - points[triangles]
    normals = np.cross(steps[:, 0], steps[:, 1])
    doubled = np.linalg.norm(normals, axis=1)
    normals /= np.where(doubled, doubled, 1)[:, None]
    across = np.cross(steps, normals[:, None]) @ (_WAVES.T / _RATES**2)  # by triangle, edge and wave
    waves = (across * _means(points @ _WAVES.T, triangles, ends)).sum(axis=1)
    return doubled / 2, waves, 1 - normals[:, 2] ** 2
