"""Mends meshes as a slicer would, and says what that added or left out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..basics.errors import PartitionError
from ..basics.steps import Steps, within
from ..geometry.parts import Floats
from ..meshes.appearance import Appearance
from ..meshes.triangles import TriMesh
from .closing import capped, is_surface, without_missing_faces
from .edges import Edges
from .shells import Shell, place, shells_of
from .stitching import stitched
from .tolerances import GAP, SPECK, WELD
from .untangling import untangle_steps


@dataclass(frozen=True)
class Mended:
    """The shells of all objects, in the objects' order."""

    bodies: list[Shell]
    """Closed, though some may face inwards."""
    surfaces: list[Shell]
    """Open, and in need of a base. The largest is first."""
    size: float
    warnings: tuple[str, ...]


def mend_steps(
    objects: Sequence[tuple[str, TriMesh]], appearance: Appearance, rounding: float
) -> Steps[Mended]:
    """Stitch each object, close its holes, and leave out what has no volume."""
    shells, warnings = [], []
    for done, (name, mesh) in enumerate(objects):
        own = _bulk_size(mesh)
        weld = max(WELD * own, rounding)
        mesh, edges = stitched(mesh, weld, max(GAP * own, rounding))
        untangling = untangle_steps(mesh, edges, appearance, weld)
        mesh, rebuilt = yield from within(
            untangling, 0.8 * done / len(objects), 0.8 * (done + 1) / len(objects)
        )
        found, fins = shells_of(name, mesh, Edges.of(mesh) if rebuilt else edges)
        shells += found
        if rebuilt:
            warnings.append(
                f'{_count(len(rebuilt), "part")} of "{name}" with outlines that cross {_was(len(rebuilt))} '
                f"filled anew in layers, {_near(rebuilt)}."
            )
        if fins:
            warnings.append(
                f'{_count(fins, "stray triangle")} of "{name}" enclosed nothing and {_was(fins)} left out.'
            )
        yield 0.8 * (done + 1) / len(objects)
    if not shells:
        raise _no_volume(objects[0][0])
    shells, specks = _without_stray_specks(shells)
    if specks:
        warnings.append(f"{_count(specks, 'speck')} far from the model {_was(specks)} left out.")
    size = float(np.ptp(_bounds(shells), axis=0).max())
    weld, gap = max(WELD * size, rounding), max(GAP * size, rounding)

    # An open sheet gets a base only if the model is built on it. Else it is the front of a body, or a decal.
    needs_base = is_surface(max(shells, key=lambda shell: shell.mesh.size), gap)
    bodies, surfaces = [], []
    holes: dict[str, list[Floats]] = {}
    sheets: dict[str, list[Floats]] = {}
    for shell in shells:
        tag, filled = appearance.main_material(shell.mesh), holes.setdefault(shell.name, [])
        if needs_base and is_surface(shell, gap):
            shell, middles = without_missing_faces(shell, tag, gap)
            surfaces.append(shell)
            filled += middles
        elif (closed := capped(shell, tag, size, gap))[0].mesh.thickness > weld:
            bodies.append(closed[0])
            filled += closed[1]
        elif shell.mesh.areas.sum() > weld * shell.mesh.size:
            sheets.setdefault(shell.name, []).append(shell.mesh.vertices[0])
        yield 0.9
    if not bodies and not surfaces:
        raise _no_volume(shells[0].name)
    warnings += [
        f'{_count(len(at), "hole")} in "{name}" {_was(len(at))} closed, {_near(at)}.'
        for name, at in holes.items()
        if at
    ]
    warnings += [
        f'{_count(len(at), "part")} of "{name}" with no thickness {_was(len(at))} left out, {_near(at)}. '
        "Extrude what is to be printed."
        for name, at in sheets.items()
    ]
    return Mended(bodies, sorted(surfaces, key=lambda shell: -shell.mesh.size), size, tuple(warnings))


def _bulk_size(mesh: TriMesh) -> float:
    """The size, but no more than its area makes likely, so that a distant speck cannot coarsen tolerances."""
    return min(mesh.size, 30 * float(np.sqrt(mesh.areas.sum())))


def _bounds(shells: Sequence[Shell]) -> Floats:
    every = np.array([shell.mesh.bounds for shell in shells])
    return np.array([every[:, 0].min(axis=0), every[:, 1].max(axis=0)])


def _without_stray_specks(shells: list[Shell]) -> tuple[list[Shell], int]:
    """Tiny shells outside the box around the others are left out, and counted."""
    least = SPECK * max(shell.mesh.size for shell in shells)
    low, high = _bounds([shell for shell in shells if shell.mesh.size >= least])
    kept = [
        s
        for s in shells
        if (s.mesh.bounds[1] >= low - least).all() and (s.mesh.bounds[0] <= high + least).all()
    ]
    return kept, len(shells) - len(kept)


def _no_volume(name: str) -> PartitionError:
    return PartitionError(
        f'"{name}" has no volume. Give it a thickness, and check that its scale is not zero.'
    )


def _count(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _was(count: int) -> str:
    return "was" if count == 1 else "were"


def _near(points: list[Floats]) -> str:
    return f"{'the first ' * (len(points) > 1)}near {place(points[0])}"
