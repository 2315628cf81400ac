"""The final check of a solid's job: all of its volume is accounted for."""

from __future__ import annotations

from dataclasses import dataclass

from ..basics.errors import PartitionError
from ..meshes.mesh import Mesh
from ..meshes.triangles import TriMesh

# Of the volume: what float32 and the films along a cutter's walls may lose or add.
_ROUNDING = 1e-3


@dataclass(frozen=True)
class VolumeAccount:
    """Where a solid's volume went. Each entry is measured by itself, and none is taken as the rest."""

    whole: float
    pieces: float
    """Of the finished meshes."""
    clearance: float = 0.0
    """The play between the pieces."""
    recesses: float = 0.0
    """Labels, pockets and holes."""
    crumbs: float = 0.0
    """What was left out, with a warning."""
    added: float = 0.0
    """What the pieces have beyond the solid."""

    def check(self) -> None:
        """Raise unless the entries add up to the whole."""
        share = (self.pieces + self.clearance + self.recesses + self.crumbs - self.added) / self.whole
        if not abs(share - 1) <= _ROUNDING:
            raise PartitionError(
                f"The pieces would make up {share:.1%} of the model, so none were made. Its surface may pass "
                "through itself: remesh it. If it does not, this is a bug; please report it with the model."
            )


def volume_of(mesh: Mesh) -> float:
    """The volume that a closed mesh holds."""
    return TriMesh(mesh.vertices, mesh.triangles, mesh.triangles[:, 0]).volume
