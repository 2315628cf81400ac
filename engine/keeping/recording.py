"""Remembers a finished cut, and finds what has changed since the one before."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from ..bounds import Bound
from ..fabrication import Assembly, Mesh
from ..fabrication.fingerprints import UNIT_MM, MarkLike, are_same, fingerprint
from ..fabrication.joints.advice import named
from ..geometry.parts import polygons
from ..guides.given import GuideShapes, checked_guides
from ..result import Partition
from .kept import KeptCut, KeptPiece
from .matching import coincide, nearness

_LANDMARKS = 32


def keep(
    shape: BaseGeometry,
    partition: Partition | None,
    assembly: Assembly,
    *,
    drawn: GuideShapes = None,
    meshes: Sequence[Mesh] | None = None,
    marks: Sequence[Sequence[MarkLike]] | None = None,
    recipe: str = "",
    earlier: KeptCut | None = None,
    plan: Any = None,
) -> KeptCut:
    """The cut to start from next time, with the parts that differ from the `earlier`, aligned one.

    `drawn` are the drawn seams. `meshes`, which only a solid needs, and `marks` have an entry for each
    part. `recipe` is any text on which all parts depend, such as their thickness. Without a partition,
    as for slabs, only the numbers, the fingerprints and the `plan` are kept.
    """
    before, parts, near = earlier or KeptCut((), {}, 0), assembly.parts, nearness(shape)
    pieces = {p.number: KeptPiece(p.number, p.blueprint, p.label, p.joint_area) for p in parts if p.blueprint}
    old_pieces = {piece.number: piece for piece in before.pieces}
    prints, changed, disturbed = dict(before.fingerprints), [], []
    for index, part in enumerate(parts):
        number, old = part.number, old_pieces.get(part.number)
        content = part.blueprint.piece if part.blueprint else part.outline
        centre = complex(*np.reshape(content.bounds, (2, 2)).mean(axis=0))
        if number in before.locked and old:
            content = MultiPolygon(
                polygons(shape & shapely.union_all([content, *before.empty_holes(content)]))
            )
        own = fingerprint(
            content, meshes[index] if meshes else None, marks[index] if marks else (), centre, 1 / UNIT_MM
        )
        own[f"recipe {recipe}"] = [0.0]
        is_same = number in prints and are_same(prints[number], own)
        if number in before.locked:
            disturbed += [number] * (not is_same)
        elif not is_same or (old and number in pieces and not _is_made_alike(old, pieces[number], near)):
            changed.append(number)
            prints[number] = own
    numbers = {part.number for part in parts}
    warning = (
        f"The design has changed within the locked {named(disturbed)}. Unlock what you want to make again."
    )
    kept = KeptCut(
        tuple(pieces.values()) if partition else (),
        {number: prints[number] for number in sorted(numbers)},
        max(before.highest, *numbers),
        before.locked & numbers,
        plan=plan,
        changed=tuple(changed),
        removed=tuple(sorted(prints.keys() - numbers)),
        warnings=(warning,) * bool(disturbed),
    )
    if partition is None:
        return kept
    proved_for = digest(shape, partition.bound, drawn)
    kept = replace(kept, lower_bound=partition.lower_bound, proved_for=proved_for, tidy=partition.tidy)
    if partition.zones is None:
        return kept
    corners = shapely.get_coordinates(partition.zones)
    landmarks = shapely.multipoints(corners[:: 1 + len(corners) // _LANDMARKS])
    return replace(kept, crossings=shapely.MultiLineString(kept.seams) & partition.zones, landmarks=landmarks)


def digest(shape: BaseGeometry, bound: Bound | None, drawn: GuideShapes) -> str:
    """A short text that differs if anything does on which a lower bound depends."""
    bed = bound and bound.bed()
    geometries = [shape, *checked_guides(None, drawn, None).seams, *([bed] if bed else [])]
    return hashlib.sha256(b"".join(shapely.to_wkb(geometries)) + repr(bound).encode()).hexdigest()[:16]


def _is_made_alike(one: KeptPiece, other: KeptPiece, near: float) -> bool:
    """Whether two pieces have the same joints and label."""
    ours, theirs = one.part, other.part
    depths = [sorted(pocket.depth for pocket in part.pockets) for part in (ours, theirs)]
    return (
        one.label == other.label
        and depths[0] == depths[1]
        and coincide(ours.flat_outline, theirs.flat_outline, near)
    )
