"""Marks cut into a solid piece."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..basics.arguments import not_negative
from ..fabrication import Mesh
from ..meshes.recesses import Recess, recessed
from ..meshes.triangles import TriMesh
from .mark import Mark
from .tolerances import DEEPEST, DEPTH, LINE_WIDTH, SLIT_WIDTH
from .zoning import covered_area


def mark_depth(mesh: Mesh, wanted: float | None) -> float:
    """How deep marks go in the mesh: as wanted, or the usual depth, but never past half its thickness."""
    depth = DEPTH if wanted is None else not_negative("depth of the marks", wanted)
    return min(depth, DEEPEST * mesh.height)


def engraved(mesh: Mesh, marks: Sequence[Mark], depth: float | None = None) -> tuple[Mesh, tuple[str, ...]]:
    """The closed mesh with the marks sunk into its top and the cut lines slit through, and any warnings.

    The marks lie where the mesh does in the design. A depth of zero leaves only the slits.
    """
    sunk = mark_depth(mesh, depth)
    grooves = covered_area([mark for mark in marks if not mark.cuts], LINE_WIDTH)
    slits = covered_area([mark for mark in marks if mark.cuts], SLIT_WIDTH)
    result = recessed(mesh, [Recess(grooves, sunk), Recess(slits, 2 * mesh.height)])
    warnings = []
    if depth and depth > sunk and not grooves.is_empty:
        warnings.append(f"Its marks are {sunk:.3g} mm deep, to leave half of the thickness under them.")
    if not slits.is_empty and (count := _count_bodies(result)) > _count_bodies(mesh):
        warnings.append(
            f"Its slits part it into {count} loose bodies. Keep the seams off them with a zone to avoid, "
            "or give their colour the role of a mark."
        )
    return result, tuple(warnings)


def _count_bodies(mesh: Mesh) -> int:
    return len(TriMesh(mesh.vertices, mesh.triangles, np.zeros(len(mesh.triangles), dtype=int)).connected())
