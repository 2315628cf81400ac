"""Gives each part its body: a share of the solid, or a plate with its marks and colours."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from shapely.geometry.base import BaseGeometry

from .. import artwork, solids
from ..artwork import Mark
from ..artwork.colours import coloured, is_colour
from ..artwork.engraving import engraved, mark_depth
from ..basics.steps import Steps, within
from ..dowels import dowel_steps
from ..fabrication import Assembly, LoosePart, Mesh, told_apart
from ..meshes.recesses import recessed
from .sections import Section


@dataclass(frozen=True)
class Bodies:
    """The final parts, and for each its mesh and its marks."""

    assembly: Assembly
    meshes: tuple[Mesh, ...]
    marks: tuple[tuple[Mark, ...], ...]


def body_steps(section: Section, assembly: Assembly, *, meshes: bool) -> Steps[Bodies]:
    """The bodies. Without `meshes` plates get none, unless their colours, layers or joints need them."""
    design, joints, tier = section.design, section.settings.joints, section.tier
    hidden = joints if joints and joints.is_hidden else None
    share, made, warnings = 0.7 if hidden else 1.0, list[Mesh](), list(assembly.warnings)
    if design.solid is not None:
        cut = yield from within(solids.cut_steps(design.solid, assembly), 0, share)
        assembly, made = replace(assembly, parts=cut.parts), list(cut.meshes)
        warnings += cut.warnings
    parts, thickness = assembly.parts, section.settings.thickness_of(design)
    outlines = [part.outline for part in parts]
    marks = artwork.shared_out(design.marks, outlines)
    for index, part in enumerate(
        parts if meshes or hidden or section.colours or (tier and thickness) else ()
    ):
        done = share if design.solid else share * index / len(parts)
        if design.solid is None:
            made.append((yield from within(part.mesh_steps(thickness), done, done)))
        if thickness:
            made[index], troubles = _finished(section, made[index], marks[index], part.outline)
            warnings += (f"Piece {part.number}: {trouble}" for trouble in troubles)
        yield done
    if tier:
        scores = artwork.shared_out(tier.scores, outlines)
        marks = [(*own, *more) for own, more in zip(marks, scores, strict=True)]
    assembly = replace(assembly, warnings=tuple(warnings))
    if hidden:
        assembly, drilled = yield from within(dowel_steps(assembly, made, hidden), share, 1.0)
        made = list(drilled)
    parts = told_apart(assembly.parts, made if design.solid or section.colours or hidden else None, marks)
    return Bodies(replace(assembly, parts=parts), tuple(made), tuple(marks))


def _finished(
    section: Section, mesh: Mesh, marks: Sequence[Mark], outline: BaseGeometry
) -> tuple[Mesh, tuple[str, ...]]:
    """The mesh with its marks, colours and pockets, and any warnings."""
    depth, warnings = section.settings.mark_depth, tuple[str, ...]()
    inlaid = [mark for mark in marks if is_colour(mark, section.colours)]
    if rest := [mark for mark in marks if mark not in inlaid]:
        mesh, warnings = engraved(mesh, rest, depth)
    if section.colours:
        mesh = coloured(mesh, section.colours, inlaid, mark_depth(mesh, depth or None))
    around = outline.envelope.buffer(1.0, join_style="mitre")
    pockets = section.tier.pockets if section.tier else ()
    if near := [replace(pocket, shape=area) for pocket in pockets if (area := pocket.shape & around).area]:
        mesh = recessed(mesh, near)
    return mesh, warnings


def stacked(section: Section, bodies: Bodies) -> Bodies:
    """The bodies of a section with their material, and their height in the design."""
    if (tier := section.tier) is None:
        return bodies
    lift, name, assembly = np.eye(4), tier.material.name, bodies.assembly
    lift[2, 3] = tier.bottom
    parts = (
        replace(part, material=name, placement=lift if part.placement is None else lift @ part.placement)
        for part in assembly.parts
    )
    plate = tier.solid.plate_thickness if tier.solid else tier.thickness
    keys = (replace(key, material=name, thickness=key.thickness or plate) for key in assembly.keys)
    meshes = (
        mesh
        if mesh.materials
        else replace(mesh, materials=(tier.material,), material_indices=np.zeros(len(mesh.triangles), int))
        for mesh in bodies.meshes
    )
    return Bodies(replace(assembly, parts=tuple(parts), keys=tuple(keys)), tuple(meshes), bodies.marks)


def together(sections: Sequence[Bodies]) -> Bodies:
    """The bodies of all sections as one, in the order of their numbers. They are put together in turn."""
    if len(sections) == 1:
        return sections[0]
    assemblies = [section.assembly for section in sections]
    parts = [part for assembly in assemblies for part in assembly.parts]
    meshes = [mesh for section in sections for mesh in section.meshes]
    marks = [own for section in sections for own in section.marks]
    places = sorted(range(len(parts)), key=lambda index: parts[index].number)
    loose: dict[str, LoosePart] = {}
    for one in (one for assembly in assemblies for one in assembly.loose):
        loose[one.name] = replace(
            one, quantity=one.quantity + (loose[one.name].quantity if one.name in loose else 0)
        )
    whole = Assembly(
        tuple(parts[index] for index in places),
        max((assembly.bound for assembly in assemblies), key=lambda bound: bound.span if bound else 0),
        tuple(warning for assembly in assemblies for warning in assembly.warnings),
        tuple(key for assembly in assemblies for key in assembly.keys),
        tuple(loose.values()),
        tuple(number for each in assemblies for number in each.order or [part.number for part in each.parts]),
        tuple(stage for assembly in assemblies for stage in assembly.stages),
    )
    return Bodies(
        whole, tuple(meshes[index] for index in places if meshes), tuple(marks[index] for index in places)
    )


def outlines_to_nest(assembly: Assembly) -> list[BaseGeometry]:
    """The parts in order, then every copy of each loose key: the order of a layout's spots."""
    keys = [key.outline for key, quantity in assembly.key_sets for _ in range(quantity)]
    return [*(part.outline for part in assembly.parts), *keys]
