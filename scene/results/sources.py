"""Whether a cut's source objects still are what its pieces were cut from."""

import json
import zlib
from collections.abc import Sequence

import bpy
import numpy as np

from ...engine.geometry.parts import Floats
from ..reading.objects import evaluated, shown_objects
from ..reading.triangles import triangles_of
from .records import sources_of

# Of the largest entry of the objects' matrices: what float32 changes when they are moved together.
_ROUNDING = 2e-6


def state_of(sources: Sequence[bpy.types.Object], depsgraph: bpy.types.Depsgraph) -> str:
    """The objects' geometry, materials, artwork and places, as a short text."""
    digests, matrices = [], []
    for obj in sources:
        digest = zlib.crc32(obj.small_pieces_drawing.artwork.encode())
        with evaluated(obj, depsgraph) as shown:
            for part, matrix in shown_objects(shown, depsgraph):
                mesh = triangles_of(part, shading=False)
                names = np.frombuffer(repr([material.name for material in mesh.materials]).encode(), np.uint8)
                for values in (mesh.vertices, mesh.triangles, mesh.material_indices, names):
                    digest = zlib.crc32(np.asarray(values, dtype=np.float32).tobytes(), digest)
                matrices.append(matrix[:3].tolist())
        digests.append(digest)
    return json.dumps({"digests": digests, "matrices": matrices})


def has_changed(cut: bpy.types.Collection, depsgraph: bpy.types.Depsgraph) -> bool:
    """Moving or turning all sources together is no change, and nor is deleting them all."""
    sources = sources_of(cut)
    if not (sources and cut.small_pieces.source_state):
        return False
    then, now = json.loads(cut.small_pieces.source_state), json.loads(state_of(sources, depsgraph))
    before, after = np.array(then["matrices"]), np.array(now["matrices"])
    if then["digests"] != now["digests"] or before.shape != after.shape:
        return True
    rounding = _ROUNDING * max(np.abs(before).max(), np.abs(after).max())
    return not np.allclose(_as_a_group(before), _as_a_group(after), rtol=0, atol=rounding)


def _as_a_group(matrices: Floats) -> Floats:
    """Matrices of 3 x 4, without the turn and the place of the first."""
    left, _, right = np.linalg.svd(matrices[0, :, :3])
    turn = left @ np.diag([1, 1, np.linalg.det(left @ right)]) @ right
    return np.asarray(turn.T @ (matrices - matrices[0] * (0, 0, 0, 1)))
