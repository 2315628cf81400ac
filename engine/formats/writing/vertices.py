"""A piece's vertices on the bed, as the float32 numbers that slicers read."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...basics.steps import Steps
from ...fabrication.tolerances import STORED_FIT
from ...geometry.parts import Floats, Indices
from ...machines import Machine
from ...meshes.mesh import distinct_vertices
from .laying import LaidPiece

CHUNK = 40_000  # vertices or triangles in one step

_FINEST = 2.0**-18  # mm. 3MF is written to 1e-6, and must tell such steps apart.
_MIXER = np.uint64(0x9E3779B97F4A7C15)  # a large odd number, which spreads the bits of a key
_HALF = np.uint64(32)

Keys = NDArray[np.uint64]


def vertices_on_bed(laid: LaidPiece, vertices: Floats, machine: Machine) -> NDArray[np.float32]:
    """Vertices of the piece's mesh, or of one of its bodies, in the machine's coordinates.

    Rounding takes none off the bed. Nor does it join two, which would leave an edge with four faces.
    """
    assert laid.piece.mesh is not None
    exact = laid.motion(vertices[:, :2] + laid.piece.mesh.origin[:2])
    largest = np.float32(np.abs(exact).max(initial=0.0) * (1 + STORED_FIT))
    step = max(float(np.spacing(largest)), _FINEST)  # float32 holds every multiple of this
    places = np.rint(exact / step)
    if machine.usable is not None and laid.fits:
        low, high = np.reshape(machine.usable.bounds, (2, 2)) / step
        inside = places.clip(np.ceil(low), np.floor(high))
        near = np.abs(inside - places) <= 1 + STORED_FIT * (high - low).max()
        places = np.where(near, inside, places)
    stored = np.column_stack([places * step, vertices[:, 2]]).astype(np.float32) + np.float32(0)
    _keep_apart(stored, vertices, step)
    return stored


def closed_steps(vertices: NDArray[np.float32], triangles: Indices) -> Steps[bool]:
    """Whether as many triangles run along each edge one way as the other, once equal vertices are joined.

    Each edge adds a number made from its two ends, which the same edge the other way takes off again.
    """
    keys, total = _keys(vertices), 0
    for start in range(0, len(triangles), CHUNK):
        first = keys[triangles[start : start + CHUNK]]
        second = first[:, [1, 2, 0]]
        total += int((_mixed(first) * second - _mixed(second) * first).sum())
        yield start / len(triangles)
    return not total % 2**64


def _keep_apart(stored: NDArray[np.float32], given: Floats, step: float) -> None:
    """Moves vertices that only rounding has joined by a few steps along x, towards the middle."""
    while True:
        keys = _keys(stored)
        ordered = np.sort(keys)
        repeated = ordered[1:][ordered[1:] == ordered[:-1]]
        if not len(repeated):
            return
        joined = np.flatnonzero(repeated[repeated.searchsorted(keys) % len(repeated)] == keys)
        was = distinct_vertices(given[joined])[1]
        order = np.lexsort([was, keys[joined]])
        joined, was = joined[order], was[order]
        # The rank counts the given positions within each run of equal keys.
        rank = np.cumsum(np.append(False, was[1:] != was[:-1]))
        rank -= rank[keys[joined].searchsorted(keys[joined])]
        if not rank.any():
            return
        x = stored[:, 0]
        x[joined] += np.where(x[joined] < (x.min() + x.max()) / 2, step, -step) * rank


def _keys(vertices: NDArray[np.float32]) -> Keys:
    """A number for each vertex that is the same for equal ones."""
    keys = np.zeros(len(vertices), dtype=np.uint64)
    for bits in vertices.view(np.uint32).T:
        keys = _mixed(keys ^ bits)
    return keys


def _mixed(keys: NDArray[Any]) -> Keys:
    spread = keys * _MIXER
    return np.asarray(spread ^ (spread >> _HALF))
