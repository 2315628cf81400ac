"""Nests what is about to be exported, by its materials, filaments and copies."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from shapely import Polygon

from ..basics.wording import listed
from ..fabrication.tolerances import STORED_FIT
from ..formats import ExportPiece, PieceSet
from ..machines import Machine
from ..nesting import Layout, Nesting, grain_of, nest_steps


def inside_kerf(machine: Machine, kerf: float) -> Machine:
    """The machine for the pieces themselves: one may lie at the edge, and the beam runs outside it."""
    return replace(machine, margin=machine.margin + kerf / 2) if kerf and machine.outline else machine


def reach_warnings(pieces: PieceSet, layout: Layout, machine: Machine) -> tuple[str, ...]:
    """A warning if pieces lie on a part of an offcut that is beyond the bed."""
    beyond = {
        spot.bed
        for piece, spot in zip(pieces.to_nest, layout.spots, strict=True)
        if layout.stock_on(spot.bed) and not machine.bare.holds(spot.apply(piece.outline), STORED_FIT)
    }
    numbers = listed([str(bed) for bed in sorted(beyond)])
    text = (
        f"An offcut is larger than the bed, and pieces lie on all of it (bed {numbers}). "
        "If the machine does not reach so far, choose it by name, or draw the offcut smaller."
    )
    return (text,) * bool(beyond)


def layout_steps(
    pieces: PieceSet,
    machine: Machine,
    spacing: float,
    kerf: float,
    stock: Sequence[Polygon] | Mapping[str, Sequence[Polygon]] = (),
    **options: Any,
) -> Iterator[Nesting]:
    """`nest_steps` for `pieces.to_nest`, with its further `options`. `machine` is the user's own."""
    wanted = pieces.to_nest
    return nest_steps(
        [piece.outline for piece in wanted],
        inside_kerf(machine, kerf),
        spacing + kerf,
        grain=_grain(pieces.pieces),
        filaments=filaments_of(pieces),
        materials=[piece.material for piece in wanted],
        stock=stock,
        **options,
    )


def filaments_of(pieces: PieceSet) -> list[set[Hashable]]:
    """What each of `pieces.to_nest` is printed in. Only the count of them on a bed matters."""
    return [
        {body.material for body in piece.bodies if body.name}
        | ({"below the change", "above it"} if pieces.changes_filament(piece) else set())
        for piece in pieces.to_nest
    ]


def _grain(pieces: Sequence[ExportPiece]) -> float:
    """The design's direction. Pieces that were turned over or stood up have none in common."""
    if any(p.placement is not None and not np.allclose(p.placement[:3, :3], np.eye(3)) for p in pieces):
        return 0.0
    return grain_of(shapely.geometrycollections([piece.outline for piece in pieces]))
