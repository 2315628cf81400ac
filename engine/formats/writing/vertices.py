"""A piece's vertices on the bed, as the float32 numbers that slicers read."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ...fabrication.tolerances import STORED_FIT
from ...geometry.parts import Floats
from ...machines import Machine
from ...meshes.mesh import distinct_vertices
from ...meshes.storing import kept_apart, rounded
from ...meshes.triangles import close_pairs
from .laying import LaidPiece

CHUNK = 40_000  # vertices or triangles in one step

_FINEST = 2.0**-18  # mm. 3MF is written to 1e-6, and must tell such steps apart.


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
    stored = np.column_stack([places * step, vertices[:, 2]])
    if len(close_pairs(rounded(stored), step / 2)):
        # Vertices that were given as equal stay so.
        distinct, index = distinct_vertices(vertices)
        distinct[index] = stored
        stored = kept_apart(distinct, step / 2)[index]
    return stored.astype(np.float32) + np.float32(0)
