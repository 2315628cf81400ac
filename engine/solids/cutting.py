"""Cuts a solid into the parts of an assembly."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import Polygon

from ..basics.errors import PartitionError
from ..basics.steps import Steps, finish
from ..basics.wording import listed
from ..fabrication import Assembly, Part
from ..geometry.parts import Indices, polygons
from ..meshes.mesh import Mesh
from ..meshes.triangles import TriMesh
from .carving import Carver
from .dividing import divided
from .shadows import silhouette
from .solid import Solid
from .tolerances import CRUMB_MM, WELD

# Of a part's outline: a body that covers less has an outline of its own.
_COVERS = 0.999


@dataclass(frozen=True)
class CutSolid:
    """The parts of a solid with one mesh each. Bodies that came loose are further parts, after the others."""

    parts: tuple[Part, ...]
    meshes: tuple[Mesh, ...]
    warnings: tuple[str, ...]


def cut(solid: Solid, assembly: Assembly) -> CutSolid:
    """The solid, in millimetres, cut straight down along the parts' outlines, with labels and key pockets."""
    return finish(cut_steps(solid, assembly))


def cut_steps(solid: Solid, assembly: Assembly) -> Steps[CutSolid]:
    """`cut` in steps, each yielding the share of the work that is done."""
    carver, parts = Carver(solid), assembly.parts
    made: list[tuple[Part, Mesh]] = []
    loose: list[tuple[Part, Mesh]] = []
    crumbs: list[int] = []
    painted: set[str] = set()
    for done, part in enumerate(parts):
        yield done / len(parts)
        bodies, materials = carver.carve(part)
        yield (done + 0.7) / len(parts)
        if not bodies:
            raise PartitionError(
                f"Piece {part.number} has no material: the solid is as thin as foil there. Thicken that part."
            )
        kept = [bodies[0], *(body for body in bodies[1:] if not _is_crumb(body))]
        crumbs += [part.number] * (len(bodies) - len(kept))
        for body in kept:
            mesh = carver.finished(body, part.outline, materials, alone=len(bodies) == 1)
            if mesh.material_indices is not None and _shows_more_than_its_bodies(mesh, mesh.material_indices):
                by_material, notes = divided(mesh)
                mesh, painted = replace(mesh, bodies=by_material), painted | set(notes)
            if body is bodies[0]:
                made.append((_main_part(part, body, solid) if len(kept) > 1 else part, mesh))
            else:
                number, outline = len(parts) + len(loose) + 1, _outline(body, part, solid)
                loose.append((Part(number, outline, (part.number,), part.colour, None, False), mesh))
    warnings = (*_warnings([part for part, _ in loose], crumbs), *sorted(painted))
    return CutSolid(tuple(p for p, _ in made + loose), tuple(m for _, m in made + loose), warnings)


def _shows_more_than_its_bodies(mesh: Mesh, material_indices: Indices) -> bool:
    """Whether some material is only painted on faces."""
    shown = {mesh.materials[index].name for index in np.unique(material_indices)}
    return len(shown) > 1 and not shown <= {body.name for body in mesh.bodies}


def _is_crumb(body: TriMesh) -> bool:
    """Whether no printer could make it: it is thinner than a layer, or small every way."""
    return body.thickness < CRUMB_MM / 10 or body.size < CRUMB_MM


def _outline(body: TriMesh, part: Part, solid: Solid) -> Polygon:
    """What the body covers of its part."""
    covered = polygons(silhouette(body, WELD * solid.size).intersection(part.outline))
    return (
        covered[0]
        if len(covered) == 1
        else shapely.MultiPolygon(covered).convex_hull & part.outline.convex_hull
    )


def _main_part(part: Part, body: TriMesh, solid: Solid) -> Part:
    outline = _outline(body, part, solid)
    return part if outline.area > _COVERS * part.outline.area else replace(part, outline=outline)


def _warnings(loose: list[Part], crumbs: list[int]) -> Iterator[str]:
    if loose:
        pairs = listed([f"{part.number} (at piece {part.neighbours[0]})" for part in loose])
        yield (
            f"{'Piece' if len(loose) == 1 else 'Pieces'} {pairs} came loose: an overhang that a seam cuts "
            "off, or a body that touches nothing. Glue "
            f"{'it' if len(loose) == 1 else 'them'} in place, or keep seams away with a zone."
        )
    if crumbs:
        numbers = [str(number) for number in sorted(set(crumbs))]
        pieces = f"piece{'s' * (len(numbers) > 1)} {listed(numbers)}"
        yield (
            f"{len(crumbs)} loose {'crumb' if len(crumbs) == 1 else 'crumbs'} too small to print "
            f"{'was' if len(crumbs) == 1 else 'were'} left out of {pieces}."
        )
