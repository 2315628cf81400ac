"""Unites closed shells that touch or overlap, and divides the volume by material."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ..basics.steps import Steps
from ..geometry.parts import Indices
from ..meshes.appearance import Appearance
from ..meshes.booleans import from_manifold, to_manifold, united
from ..meshes.triangles import TriMesh, groups
from .shells import Shell

if TYPE_CHECKING:
    from manifold3d import Manifold

# Of a volume or an area: two booleans that differ by less have the same result.
_SAME = 1e-6

# Of a volume: less than this is missing only from the hairlines between materials.
_VOID = 1e-4

# Of the smallest body: materials that overlap by less than this in all only touch.
_OVERLAP = 0.01

# Looking for buried objects takes a boolean for each, so it is left out above this many triangles in all.
_MOST_SEARCHED = 500_000

# A piece of more bodies than this is loose by design, and each takes several booleans to try.
_MOST_REJOINED = 20

_SIDEWAYS = np.array([[1.0, 0, 0], [-1, 0, 0], [0, 1, 0], [0, -1, 0]])


def facing_outwards(shells: Sequence[Shell]) -> list[Shell]:
    """The closed shells of one object as bodies. One that faces inwards is a cavity if another holds it."""
    meshes = sorted((shell.mesh for shell in shells), key=lambda mesh: -abs(mesh.volume))
    if meshes[0].volume < 0:
        meshes = [mesh.flipped() for mesh in meshes]
    bodies: list[list[TriMesh]] = []
    for mesh in meshes:
        if mesh.volume > 0:
            bodies.append([mesh])
        elif holder := next((body for body in bodies[::-1] if _holds(body[0], mesh.flipped())), None):
            holder.append(mesh)
        else:
            bodies.append([mesh.flipped()])
    return [replace(shells[0], mesh=TriMesh.together(body)) for body in bodies]


def unite_steps(
    meshes: Sequence[TriMesh], appearance: Appearance
) -> Steps[tuple[TriMesh, dict[int, TriMesh]]]:
    """The union, and with several materials the volume of each. Where bodies overlap, the smaller wins."""
    if len(meshes) == 1:
        return meshes[0], {}
    meshes = sorted(meshes, key=lambda mesh: -mesh.volume)
    materials, manifolds = np.array([appearance.main_material(mesh) for mesh in meshes]), []
    for mesh in meshes:
        manifolds.append(to_manifold(mesh))
        yield 0.2 * len(manifolds) / len(meshes)
    bodies: dict[int, Manifold] = {}
    for group in groups(materials):
        bodies[int(materials[group[0]])] = _settled(united([manifolds[one] for one in group]))
        yield 0.5
    whole = _settled(united(list(bodies.values())))
    yield 0.7
    if sum(body.volume() for body in bodies.values()) - whole.volume() > _OVERLAP * meshes[-1].volume:
        winners = _winners(meshes, materials)
        for group in (group for group in groups(materials) if any(len(winners[one]) for one in group)):
            left = []
            for one in group:
                tool = united([manifolds[other] for other in winners[one]])
                left.append(_settled(manifolds[one] - tool))
                yield 0.8
            bodies[int(materials[group[0]])] = _settled(united(left))
            yield 0.8
        whole = alike_or_plain(united(list(bodies.values())), whole)
    divided = {material: from_manifold(body) for material, body in bodies.items() if len(bodies) > 1}
    return from_manifold(whole), {material: body for material, body in divided.items() if len(body)}


def _settled(manifold: Manifold) -> Manifold:
    """The manifold with its booleans done now, in this step, and not when it is first looked at."""
    manifold.num_tri()
    return manifold


def _winners(meshes: Sequence[TriMesh], materials: Indices) -> list[Indices]:
    """For each mesh, the later ones of another material whose boxes reach into its own."""
    low, high = np.array([mesh.bounds for mesh in meshes]).swapaxes(0, 1)
    found = []
    for one in range(len(meshes)):
        meets = ((low[one:] < high[one]) & (high[one:] > low[one])).all(axis=1)
        found.append(one + np.flatnonzero(meets & (materials[one:] != materials[one])))
    return found


def alike_or_plain(coloured: Manifold, plain: Manifold) -> Manifold:
    """Of two ways to one shape, that which puts the materials right, unless it has left cracks inside."""
    area = plain.surface_area()
    alike = abs(coloured.surface_area() - area) <= _SAME * area and coloured.genus() == plain.genus()
    return coloured if alike else plain


def filling(whole: Manifold, materials: dict[int, Manifold]) -> dict[int, Manifold]:
    """The materials' volumes, with any void that they leave in the whole given to the largest.

    Version 3 of manifold3d can lose a corner of a body whose faces coincide with the cutter's.
    """
    volumes = {material: body.volume() for material, body in materials.items()}
    if whole.volume() - sum(volumes.values()) <= _VOID * whole.volume():
        return materials
    largest = max(volumes, key=volumes.__getitem__)
    return materials | {largest: whole - united([materials[other] for other in volumes if other != largest])}


def buried(shells: Sequence[Shell], appearance: Appearance) -> list[str]:
    """The names of objects that lie wholly within one body of their own material, and so add nothing."""
    if sum(len(shell.mesh) for shell in shells) > _MOST_SEARCHED:
        return []
    host = max(shells, key=lambda shell: shell.mesh.volume)
    material = appearance.main_material(host.mesh)
    guests: dict[str, list[TriMesh]] = {}
    for shell in shells:
        guests.setdefault(shell.name, []).append(shell.mesh)
    return [
        name
        for name, meshes in guests.items()
        if name != host.name
        and all(appearance.main_material(mesh) == material and _holds(host.mesh, mesh) for mesh in meshes)
    ]


def _holds(outer: TriMesh, inner: TriMesh) -> bool:
    if np.any(inner.bounds[0] < outer.bounds[0]) or np.any(inner.bounds[1] > outer.bounds[1]):
        return False
    return bool((to_manifold(inner) - to_manifold(outer)).volume() <= _SAME * inner.volume)


def rejoined(bodies: list[TriMesh], crack: float, least_area: float) -> list[TriMesh]:
    """The bodies, with those that only a crack parts from the first pushed into it and united with it.

    Rounding leaves such cracks between walls that touch. A contact under `least_area` would not hold.
    """
    if not 1 < len(bodies) <= _MOST_REJOINED:
        return bodies
    main, apart = to_manifold(bodies[0]), []
    for body in bodies[1:]:
        own = to_manifold(body)
        pushes = 2 * crack * _SIDEWAYS if main.min_gap(own, 2 * crack) <= crack else ()
        pushed = (own.translate(tuple(push)) for push in pushes)
        if (moved := next((m for m in pushed if (m ^ main).volume() > crack * least_area), None)) is None:
            apart.append(body)
        else:
            main += moved
    return bodies if len(apart) == len(bodies) - 1 else separate(from_manifold(main), crack) + apart


def separate(mesh: TriMesh, film: float) -> list[TriMesh]:
    """A boolean's result as bodies with their cavities, largest first, less what is thinner than `film`."""
    shells = sorted(mesh.connected(), key=lambda shell: -abs(shell.volume))
    shells = [shell for shell in shells if shell.thickness > film]
    bodies = [[shell] for shell in shells if shell.volume > 0]
    for cavity in (shell for shell in shells if shell.volume < 0):
        larger = [body for body in bodies[:0:-1] if body[0].volume > -cavity.volume]
        next((body for body in larger if _holds(body[0], cavity.flipped())), bodies[0]).append(cavity)
    return [TriMesh.together(body) for body in bodies]
