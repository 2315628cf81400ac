"""Divides a piece into one closed body for each material, so that a slicer can give each a filament."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ..basics.wording import listed
from ..geometry.parts import Floats
from ..geometry.plane import unit
from ..meshes.booleans import from_manifold, to_manifold, united, walls
from ..meshes.mesh import Body, Material, Mesh, distinct_vertices
from ..meshes.storing import storable, without_slivers
from ..meshes.tolerances import REACH
from ..meshes.triangles import TriMesh
from .closing import capped, holes_of
from .edges import Edges
from .shells import Shell
from .tolerances import GAP, PAINT_DEPTH_MM
from .uniting import separate

if TYPE_CHECKING:
    from manifold3d import Manifold


def divided(mesh: Mesh, *, edited: bool = True) -> tuple[tuple[Body, ...], tuple[str, ...]]:
    """The bodies of a piece in millimetres, none if it has one material, and warnings.

    The mesh's own `bodies` say where materials meet inside, and need not match its surface any more.
    Each part of the volume takes the material that most of its surface shows. In an `edited` mesh, a
    wall in the main material is no paint on a lesser body: it is what a hole that was drilled there gets.
    """
    if mesh.material_indices is None or (not mesh.bodies and not np.ptp(mesh.material_indices)):
        return (), ()
    if not mesh.is_closed:
        return (), ("A piece that is not watertight cannot be divided by material. Close its holes.",)
    palette = list(dict.fromkeys([*mesh.materials, *(b.material for b in mesh.bodies)]))
    tags = np.array([palette.index(material) for material in mesh.materials])[mesh.material_indices]
    whole = TriMesh(mesh.vertices, mesh.triangles.astype(np.int64), tags)
    if Edges.of(whole).net.any():
        vertices, index = distinct_vertices(whole.vertices)
        whole = TriMesh(vertices, index[whole.triangles], tags)
    film, volumes = REACH * whole.size, dict[int, list["Manifold"]]()
    main = int(np.bincount(tags, whole.areas).argmax()) if edited and mesh.bodies else None
    for material, cell in _cells(whole, mesh.bodies, palette, film):
        rest = to_manifold(cell)
        for paint in set(np.unique(cell.tags[cell.tags < len(palette)]).tolist()) - {material}:
            for tool in _under_paint(cell, paint, len(palette), on_walls=paint != main):
                volumes.setdefault(paint, []).append(rest ^ tool)
                rest -= tool
        volumes.setdefault(material, []).append(rest)
    bodies = []
    for material, parts in sorted(volumes.items()):
        if shells := separate(without_slivers(united(parts)), film):
            stored = storable(TriMesh.together(shells), np.zeros(3))
            bodies.append(Body.of(palette[material], stored.vertices, stored.triangles))
    shown = {palette[material].name for material in np.unique(tags)}
    lost = [f'"{name}"' for name in sorted(shown - {body.name for body in bodies})]
    warning = f"Too little is painted with {listed(lost)} to make a part for a slicer. Paint it on there."
    return tuple(bodies) if len(bodies) > 1 else (), (warning,) * bool(lost)


def _cells(
    whole: TriMesh, bodies: Sequence[Body], palette: list[Material], film: float
) -> Iterator[tuple[int, TriMesh]]:
    """The connected parts within and outside the lesser bodies, each with its material.

    Faces made here have tags beyond the palette, so that they have no say in that.
    """
    known = [
        (
            palette.index(body.material),
            TriMesh(body.vertices, body.triangles, np.full(len(body.triangles), len(palette))),
        )
        for body in bodies
    ]
    known.sort(key=lambda entry: abs(entry[1].volume))
    rest, regions = to_manifold(whole), []
    for material, body in known[:-1]:
        tool = to_manifold(body if body.volume > 0 else body.flipped())
        regions.append((material, rest ^ tool))
        rest -= tool
    for material, region in [*regions, (known[-1][0] if known else 0, rest)]:
        for cell in separate(from_manifold(region), film):
            shown = np.bincount(cell.tags, cell.areas, len(palette))[: len(palette)]
            yield int(shown.argmax()) if shown.max() > film * cell.size else material, cell


def _under_paint(cell: TriMesh, paint: int, tag: int, *, on_walls: bool) -> Iterator[Manifold]:
    """The volume for faces that have another material than their body.

    A patch that a flat cap closes, such as a raised letter, gets all that it encloses. Other patches get a
    skin, which reaches inwards along the axis that each face is nearest to facing.
    """
    gap, skin = GAP * cell.size, []
    for patch in cell.only(cell.tags == paint).connected():
        shell = Shell("", patch, Edges.of(patch).rim())
        if all(hole.warp <= gap for hole in holes_of(shell)):
            closed = capped(shell, tag, np.inf, gap)[0].mesh
            if closed.volume > 0 and closed.thickness > gap:
                yield to_manifold(replace(closed, tags=np.full(len(closed), tag)))
                continue
        skin.append(patch)
    if skin:
        patches = TriMesh.together(skin)
        axis = np.abs(patches.normals).argmax(axis=1)
        backwards = np.take_along_axis(patches.normals, axis[:, None], axis=1)[:, 0] < 0
        for side in np.unique(
            (axis + 3 * backwards)[(patches.areas > 0) & (on_walls | (axis == 2))]
        ).tolist():
            depth = np.eye(3)[side % 3] * PAINT_DEPTH_MM[side % 3] * (-1 if side > 2 else 1)
            yield _swept(patches.only(axis + 3 * backwards == side), gap * unit(depth), -depth, tag)


def _swept(patch: TriMesh, outer: Floats, inner: Floats, tag: int) -> Manifold:
    """What a patch passes through between two shifts, the first of which is the way that it faces."""
    count, faces = len(patch.vertices), patch.triangles
    vertices = np.concatenate([patch.vertices + inner, patch.vertices + outer])
    triangles = np.concatenate([faces[:, ::-1], faces + count, walls(Edges.of(patch).rim(), count)])
    return to_manifold(TriMesh(vertices, triangles, np.full(len(triangles), tag)))
