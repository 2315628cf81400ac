"""Solids as a binary STL file. trimesh's writer is not used, as it cannot pause."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...basics.steps import Steps
from ...fabrication.meshes import Body
from ...geometry.parts import Floats
from .vertices import CHUNK

_HEADER = b"Small Pieces, millimetres".ljust(80)
_TRIANGLE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])


def stl(solids: Sequence[Body]) -> Steps[bytes]:
    """STL has no units and no names. Slicers take it to be in millimetres."""
    count, done = sum(len(solid.triangles) for solid in solids), 0
    parts = [_HEADER, count.to_bytes(4, "little")]
    for solid in solids:
        for start in range(0, len(solid.triangles), CHUNK):
            corners = solid.vertices.take(solid.triangles[start : start + CHUNK], axis=0).astype(float)
            (x, y, z), (u, v, w) = (corners[:, 1] - corners[:, 0]).T, (corners[:, 2] - corners[:, 0]).T
            normals = np.array([y * w - z * v, z * u - x * w, x * v - y * u])
            lengths = np.sqrt((normals * normals).sum(axis=0))
            records = np.zeros(len(corners), dtype=_TRIANGLE)
            records["normal"], records["corners"] = (normals / np.where(lengths, lengths, 1)).T, corners
            parts.append(records.tobytes())
            done += len(corners)
            yield done / count
    return b"".join(parts)


def stl_corners(content: bytes) -> Floats:
    """The triangles (n, 3, 3) of a file that `stl` has made."""
    return np.frombuffer(content, _TRIANGLE, offset=len(_HEADER) + 4)["corners"].astype(float)
