"""Cuts a solid into the parts of an assembly."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import compress

import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..basics.errors import PartitionError
from ..basics.steps import Steps, finish
from ..basics.wording import listed
from ..fabrication import Assembly, Part
from ..geometry.parts import polygons
from ..meshes.mesh import Mesh
from ..meshes.tolerances import REACH
from ..meshes.triangles import TriMesh
from .account import VolumeAccount, volume_of
from .carving import Tools
from .chunks import Chunk
from .solid import Solid

# Of the footprint: less than this between the parts is rounding, and no clearance.
_NO_GAP = 1e-7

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
    tools, parts = Tools(solid), assembly.parts
    regions = [tools.widened(part.outline) for part in parts]
    made: list[tuple[Part, Mesh]] = []
    loose: list[tuple[Part, Mesh]] = []
    crumbs: list[tuple[int, float]] = []
    painted: set[str] = set()
    recessed, last = 0.0, max(part.number for part in parts)
    for done, (part, region) in enumerate(zip(parts, regions, strict=True)):
        yield done / len(parts)
        if (chunk := tools.within(region)) is None:
            raise _no_material(part)
        if (tool := tools.recesses(part)) is not None:
            before, chunk = chunk.volume, chunk.less(tool)
            recessed += before - chunk.volume
        bodies = chunk.separate()
        yield (done + 0.7) / len(parts)
        if not bodies:
            raise _no_material(part)
        crumbs += [(part.number, body.surface.volume) for body in bodies[1:] if body.is_crumb]
        main, *others = _pieces(chunk, [bodies[0], *(b for b in bodies[1:] if not b.is_crumb)], region)
        for piece in (main, *others):
            mesh, notes = piece.mesh(part.outline)
            painted.update(notes)
            if piece is main:
                made.append((_main_part(part, piece) if others else part, mesh))
            else:
                number, outline = last + len(loose) + 1, _outline(piece, part)
                loose.append((Part(number, outline, (part.number,), part.colour, None, False), mesh))
    meshes = tuple(mesh for _, mesh in made + loose)
    gaps = solid.footprint.difference(shapely.union_all(regions))
    between = tools.within(gaps) if gaps.area > _NO_GAP * solid.footprint.area else None
    clearance = between.volume if between else 0.0
    pieces, dropped = sum(map(volume_of, meshes)), sum(volume for _, volume in crumbs)
    VolumeAccount(solid.volume, pieces, clearance, recessed, dropped).check()
    warnings = (*_warnings([part for part, _ in loose], [number for number, _ in crumbs]), *sorted(painted))
    return CutSolid(tuple(part for part, _ in made + loose), meshes, warnings)


def _no_material(part: Part) -> PartitionError:
    return PartitionError(
        f"Piece {part.number} has no material: the solid is as thin as foil there. Thicken that part."
    )


def _pieces(chunk: Chunk, bodies: list[Chunk], region: BaseGeometry) -> list[Chunk]:
    """A part's piece, and then what its seams have cut loose.

    The piece is its largest body, with those that no seam touches, such as the links of a chain.
    """
    if len(bodies) == 1:
        return bodies
    inner = region.buffer(-REACH * chunk.solid.size / 4, join_style="mitre")
    shapely.prepare(inner)
    stays = [body is bodies[0] or inner.covers(body.shadow()) for body in bodies]
    together = [body.surface for body in compress(bodies, stays)]
    main = chunk.only(TriMesh.together(together)) if len(together) > 1 else bodies[0]
    return [main, *(body for body, kept in zip(bodies, stays, strict=True) if not kept)]


def _outline(body: Chunk, part: Part) -> Polygon:
    """What the body covers of its part."""
    covered = polygons(body.shadow().intersection(part.outline))
    return (
        covered[0]
        if len(covered) == 1
        else shapely.MultiPolygon(covered).convex_hull & part.outline.convex_hull
    )


def _main_part(part: Part, body: Chunk) -> Part:
    outline = _outline(body, part)
    return part if outline.area > _COVERS * part.outline.area else replace(part, outline=outline)


def _warnings(loose: list[Part], crumbs: list[int]) -> Iterator[str]:
    if loose:
        pairs = listed([f"{part.number} (at piece {part.neighbours[0]})" for part in loose])
        yield (
            f"{'Piece' if len(loose) == 1 else 'Pieces'} {pairs} came loose: a seam cuts off an "
            "overhang, or passes through a body that touches nothing. Glue "
            f"{'it' if len(loose) == 1 else 'them'} in place, or keep seams away with a zone."
        )
    if crumbs:
        numbers = [str(number) for number in sorted(set(crumbs))]
        pieces = f"piece{'s' * (len(numbers) > 1)} {listed(numbers)}"
        yield (
            f"{len(crumbs)} loose {'crumb' if len(crumbs) == 1 else 'crumbs'} too small to print "
            f"{'was' if len(crumbs) == 1 else 'were'} left out of {pieces}."
        )
