"""Gives each part its body: a share of the solid, or a plate with its marks."""

from __future__ import annotations

from dataclasses import dataclass, replace

from shapely.geometry.base import BaseGeometry

from .. import artwork, solids
from ..artwork import Mark
from ..artwork.engraving import engraved
from ..basics.steps import Steps, within
from ..fabrication import Assembly, Mesh
from .design import Design
from .settings import Settings


@dataclass(frozen=True)
class Bodies:
    """The final parts, and for each its mesh and its marks."""

    assembly: Assembly
    meshes: tuple[Mesh, ...]
    marks: tuple[tuple[Mark, ...], ...]


def body_steps(design: Design, assembly: Assembly, settings: Settings, *, meshes: bool) -> Steps[Bodies]:
    """The bodies. Without `meshes` plates get none; a solid is always cut, since parts may come loose."""
    made: list[Mesh] = []
    warnings = list(assembly.warnings)
    if design.solid is not None:
        cut = yield from solids.cut_steps(design.solid, assembly)
        assembly, made = replace(assembly, parts=cut.parts), list(cut.meshes)
        warnings += cut.warnings
    parts, thickness = assembly.parts, settings.thickness_of(design)
    marks = artwork.shared_out(design.marks, [part.outline for part in parts])
    for index, part in enumerate(parts if meshes else ()):
        if design.solid is None:
            done = index / len(parts)
            made.append((yield from within(part.mesh_steps(thickness), done, done)))
        if thickness and marks[index]:
            made[index], troubles = engraved(made[index], marks[index], settings.mark_depth)
            warnings += (f"Piece {part.number}: {trouble}" for trouble in troubles)
        yield 1.0 if design.solid else (index + 1) / len(parts)
    return Bodies(replace(assembly, warnings=tuple(warnings)), tuple(made), tuple(marks))


def outlines_to_nest(assembly: Assembly) -> list[BaseGeometry]:
    """The parts in order, then every copy of each loose key: the order of a layout's spots."""
    keys = [key.outline for key, quantity in assembly.key_sets for _ in range(quantity)]
    return [*(part.outline for part in assembly.parts), *keys]
