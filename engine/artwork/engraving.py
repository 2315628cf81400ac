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


def engraved(mesh: Mesh, marks: Sequence[Mark], depth: float | None = None) -> tuple[Mesh, tuple[str, ...]]:
    """The closed mesh with the marks sunk into its top and the cut lines slit through, and any warnings.

    The marks lie where the mesh does in the design. A depth of zero leaves only the slits.
    """
    deepest = DEEPEST * mesh.height
    wanted = min(DEPTH, deepest) if depth is None else not_negative("depth of the marks", depth)
    grooves = covered_area([mark for mark in marks if not mark.cuts], LINE_WIDTH)
    slits = covered_area([mark for mark in marks if mark.cuts], SLIT_WIDTH)
    result = recessed(mesh, [Recess(grooves, min(wanted, deepest)), Recess(slits, 2 * mesh.height)])
    warnings = []
    if wanted > deepest and not grooves.is_empty:
        warnings.append(f"Its marks are {deepest:.3g} mm deep, to leave half of the thickness under them.")
    if not slits.is_empty and (count := _count_bodies(result)) > _count_bodies(mesh):
        warnings.append(
            f"Its slits part it into {count} loose bodies. Keep the seams off them with a zone to avoid, "
            "or give their colour the role of a mark."
        )
    return result, tuple(warnings)


def _count_bodies(mesh: Mesh) -> int:
    return len(TriMesh(mesh.vertices, mesh.triangles, np.zeros(len(mesh.triangles), dtype=int)).connected())
