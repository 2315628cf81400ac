"""Hidden joints for a thick flat design that was cut straight down."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from shapely import Polygon

from ..basics.steps import Steps, at, within
from ..fabrication import Assembly, Joints, Mesh
from ..geometry.parts import Floats, edges
from ..solids.account import VolumeAccount, volume_of
from ..solids.chunks import Chunk
from .faces import ON_PLANE_MM, upright_planes
from .fitter import Fitter
from .pegs import pegs_for
from .report import with_joints
from .workpiece import Workpiece

# No peg fits in a shorter side, such as one of the many that make up a curve.
_SHORTEST_SIDE_MM = 4.0


def has_room(joints: Joints, thickness: float) -> bool:
    """Whether the edge of a plate can take these joints, or the pins that they give way to.

    >>> has_room(Joints("dowel", 8, 0.2), 3), has_room(Joints("dowel", 8, 0.2), 4)
    (False, True)
    """
    return any(2 * peg.radius < thickness for peg in pegs_for(joints))


def dowel_steps(
    assembly: Assembly, meshes: Sequence[Mesh], joints: Joints
) -> Steps[tuple[Assembly, tuple[Mesh, ...]]]:
    """The parts, which lie in place, with holes in their seams; and their loose parts and order."""
    pieces: list[Workpiece] = []
    for part, mesh in zip(assembly.parts, meshes, strict=True):
        yield 0.2 * len(pieces) / len(meshes)
        pieces.append(Workpiece(Chunk.of_mesh(mesh), _sides(part.outline)))
    holes = (part.blueprint.holes if part.blueprint else None for part in assembly.parts)
    fitter = Fitter(pieces, settled := {index: own for index, own in enumerate(holes) if own is not None})
    yield from at(0.25, fitter.survey_steps())
    yield from within(fitter.join_steps(joints), 0.3, 0.8)
    made, drilled = list(meshes), [index for index, own in enumerate(fitter.holes) if own]
    for index in drilled:
        yield 0.8 + 0.2 * index / len(made)
        made[index] = pieces[index].finished().mesh()[0]
    lost = sum(piece.lost for piece in pieces)
    VolumeAccount(sum(map(volume_of, meshes)), sum(map(volume_of, made)), recesses=lost).check()
    parts = (
        replace(part, blueprint=replace(part.blueprint, holes=tuple(own)))
        if part.blueprint and index not in settled
        else part
        for index, (part, own) in enumerate(zip(assembly.parts, fitter.holes, strict=True))
    )
    return with_joints(replace(assembly, parts=tuple(parts)), fitter, joints), tuple(made)


def _sides(outline: Polygon) -> Floats:
    """The plane over each edge that is long enough for a peg."""
    starts, ends, _ = edges(outline.simplify(ON_PLANE_MM / 5))
    long = np.linalg.norm(ends - starts, axis=1) >= _SHORTEST_SIDE_MM
    return upright_planes(starts[long], ends[long])
