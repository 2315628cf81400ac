"""A project's colour changes at a height as materials, for models whose heights will not hold."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..basics.steps import Steps
from ..basics.wording import listed
from ..geometry.parts import Floats
from ..meshes.appearance import tagged
from ..meshes.booleans import from_manifold, hull
from ..meshes.mesh import Material, Mesh
from ..meshes.projects import Project
from .building import lay_steps
from .composing import Volume, compose_steps
from .solid import Solid


def band_steps(
    objects: Sequence[tuple[str, Mesh]], project: Project
) -> Steps[tuple[list[tuple[str, Mesh]], Project, list[str]]]:
    """The meshes with a material for each colour change, the project without changes, and warnings."""
    meshes, appearance = tagged([mesh for _, mesh in objects])
    volumes = [
        Volume(name, given, "part", appearance.materials[appearance.main_material(mesh)])
        for (name, given), mesh in zip(objects, meshes, strict=True)
    ]
    loaded = {volume.material.filament: volume.material for volume in volumes}
    bounds = np.concatenate([mesh.bounds for mesh in meshes])
    low, high = bounds.min(axis=0) - 1, bounds.max(axis=0) + 1
    lost = []
    for change in project.changes:
        floor = change.top - project.layer_height
        if change.kind in ("pause", "gcode"):
            lost.append(f"{'a pause' if change.kind == 'pause' else 'custom G-code'} at {change.top:g} mm")
        # Slicers switch filaments by height only in a print of one filament.
        elif floor < high[2] and (
            len(loaded) == 1 or (change.kind == "colour" and change.filament in loaded)
        ):
            new = Material(f"From {floor:g} mm", change.colour)
            new = project.filament(change.filament) if change.kind == "filament" else new
            slot = change.filament if len(loaded) > 1 else next(iter(loaded))
            volumes.append(
                Volume(new.name, box(np.append(low[:2], floor), high), "modifier", new, loaded[slot])
            )
            loaded[slot] = new
    banded, warnings = yield from compose_steps(volumes)
    warnings += [
        f"The pieces will not lie as in the project, so these were left out: {listed(lost)}. "
        "Add them again in the slicer."
    ] * bool(lost)
    return banded, replace(project, changes=()), warnings


def banded_solid_steps(solid: Solid, project: Project) -> Steps[tuple[Solid, Project]]:
    """`band_steps` for a solid in millimetres, before its pieces are turned. Warnings go with the solid."""
    if not project.changes:
        return solid, project
    bodies = [body.tagged(number) for number, body in solid.bodies.items()] if not solid.is_painted else []
    dressed = [solid.appearance.dress(mesh, np.zeros(3), solid.scale) for mesh in bodies or [solid.surface]]
    objects, project, warnings = yield from band_steps([("The model", mesh) for mesh in dressed], project)
    laid = (yield from lay_steps(objects, up="z")).solid
    return replace(
        solid,
        surface=laid.surface,
        bodies=laid.bodies,
        appearance=laid.appearance,
        scale=1.0,
        warnings=(*solid.warnings, *warnings),
    ), project


def box(low: Floats, high: Floats) -> Mesh:
    """The box between two corners."""
    made = from_manifold(hull(np.stack(np.meshgrid(*zip(low, high, strict=True)), axis=-1).reshape(-1, 3)))
    return Mesh(np.zeros(3), made.vertices, made.triangles)
