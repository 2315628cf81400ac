"""What a slicer makes of an object's parts: negative parts are subtracted, and modifiers set a filament."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import TYPE_CHECKING, Literal

import numpy as np

from ..basics.errors import PartitionError
from ..basics.steps import Steps, at
from ..meshes.appearance import tagged
from ..meshes.booleans import from_manifold, to_manifold, united
from ..meshes.mesh import Material, Mesh
from ..meshes.triangles import TriMesh
from .levels import levelled
from .mending import mend_steps
from .tolerances import WELD
from .uniting import facing_outwards, separate

if TYPE_CHECKING:
    from manifold3d import Manifold


@dataclass(frozen=True)
class Volume:
    """One entry in the list of an object's parts. A negative part or a modifier acts on those before it."""

    name: str
    mesh: Mesh
    role: Literal["part", "negative", "modifier"]
    material: Material
    """What a part is made of under any paint, or what a modifier turns that into."""
    replaces: Material | None = None
    """The only material that a modifier acts on, if not on all."""


def compose_steps(volumes: Sequence[Volume]) -> Steps[tuple[list[tuple[str, Mesh]], list[str]]]:
    """The named meshes that are printed, and warnings about mending them."""
    if all(volume.role == "part" for volume in volumes):
        return [(volume.name, volume.mesh) for volume in volumes], []
    meshes, appearance = tagged([volume.mesh for volume in volumes], [volume.material for volume in volumes])
    warnings, shells = list[str](), []
    for volume, mesh in zip(volumes, meshes, strict=True):
        mended = yield from at(0.0, mend_steps([(volume.name, mesh)], appearance, 0.0))
        if mended.surfaces:
            raise PartitionError(f'"{volume.name}" is an open surface. Repair it in the slicer.')
        shells.append([shell.mesh for shell in facing_outwards(mended.bodies)])
        warnings += mended.warnings
    # A negative part that is flush with a face must not leave a skin of rounding on it.
    weld = WELD * TriMesh.together(meshes).size
    level = iter(levelled([shell for own in shells for shell in own], weld, weld))
    solids = [united([to_manifold(next(level)) for _ in own]) for own in shells]
    numbers = {material: number for number, material in enumerate(appearance.materials)}
    parts: list[tuple[str, int, Manifold]] = []
    runs = groupby(
        zip(volumes, solids, strict=True), lambda one: (one[0].role, one[0].material, one[0].replaces)
    )
    for (role, material, replaces), run in runs:
        if role == "part":
            parts += [(volume.name, numbers[material], solid) for volume, solid in run]
            continue
        tool, earlier, parts = from_manifold(united([solid for _, solid in run])), parts, []
        for name, own, solid in earlier:
            yield 0.0
            cutter, new = to_manifold(tool.tagged(own)), numbers[material]
            acts = role == "negative" or (own != new and replaces in (None, appearance.materials[own]))
            parts.append((name, own, solid - cutter if acts else solid))
            if acts and role == "modifier" and len(inside := from_manifold(solid ^ cutter)):
                inside = replace(inside, tags=np.where(inside.tags == own, new, inside.tags))
                parts.append((name, new, to_manifold(inside)))
    made = []
    for name, _, solid in parts:
        yield 0.0
        if bodies := separate(from_manifold(solid), weld):
            made.append((name, appearance.dress(TriMesh.together(bodies), np.zeros(3))))
    return made, warnings
