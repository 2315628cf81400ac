"""The guide's sections in their order: what is needed, the design, the steps, and the beds."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import zip_longest

import numpy as np
import shapely

from ....basics.steps import Steps, within
from ....fabrication import colouring
from ....machines import Machine
from ....meshes.mesh import Material
from ..batches import Batch
from ..pieces import ExportPiece, PieceSet
from . import figures, words
from .beds import bed_steps
from .column import Column
from .views import FlatView, exploded_steps

_FILLS = ("#f6c9a0", "#a9cbe8", "#b7dfb0", "#f3e5a0", "#d9bfe6", "#f4b6bd")
_STEP_COLUMNS = 3


def guide_steps(
    group: PieceSet, beds: Sequence[Batch], machine: Machine, filaments: Mapping[Material, int]
) -> Steps[bytes]:
    """The guide as an SVG file. `beds` is empty without a layout."""
    column, fills, places = Column(group.title), _fills(group), {}
    for piece in group.pieces:
        places[piece.number] = figures.widest(piece.outline)
        yield 0.2 * len(places) / len(group.pieces)
    column.text(words.facts(group, filaments))
    if all(piece.mesh for piece in group.pieces) and not all(map(_lies_in_place, group.pieces)):
        upright = np.eye(4) if group.placement is None else group.placement
        yield from within(exploded_steps(column, group.pieces, fills, upright), 0.2, 0.7)
    else:
        bounds = shapely.total_bounds([piece.outline for piece in group.pieces]).tolist()
        yield from within(_layer_steps(column, group, FlatView(bounds, fills, places)), 0.2, 0.7)
    if len(group.pieces) > 1:
        column.heading("Order of assembly")
        column.text(words.steps(group), _STEP_COLUMNS)
    if beds:
        column.heading("Beds")
        yield from within(bed_steps(column, beds, machine, fills, places), 0.7, 1.0)
    return column.document()


def _layer_steps(column: Column, group: PieceSet, view: FlatView) -> Steps[None]:
    """The front of each layer from the lowest up, and its back if there is anything to find there."""
    layers: dict[tuple[float, str], list[ExportPiece]] = {}
    for piece in group.pieces:
        lift = 0.0 if piece.placement is None else float(piece.placement[2, 3])
        layers.setdefault((lift, piece.material), []).append(piece)
    below: list[ExportPiece] = []
    for index, (lift, material) in enumerate(sorted(layers, key=lambda layer: layer[0])):
        pieces, shares = layers[lift, material], np.linspace(index, index + 1, 3) / len(layers)
        left, bottom, right, top = shapely.total_bounds([piece.outline for piece in pieces])
        name = f"Layer {index + 1}, {material}: " * (len(layers) > 1)
        thick = f" x {thickness:.3g}" if (thickness := max(piece.thickness for piece in pieces)) else ""
        column.heading(
            f"{name}{'front' if name else 'Front'}, {right - left:.1f} x {top - bottom:.1f}{thick} mm"
        )
        yield from within(view.front_steps(column, pieces, below, mirrored=group.face_down), *shares[:2])
        keys = [
            key for key, own in zip_longest(group.key_places, group.key_materials) if (own or "") == material
        ]
        if keys or not index:
            column.heading(f"{name}{'back' if name else 'Back'}, turned over from left to right")
            yield from within(
                view.back_steps(column, pieces, keys, mirrored=not group.face_down), *shares[1:]
            )
        below += pieces


def _lies_in_place(piece: ExportPiece) -> bool:
    """Whether it is made as it lies in the design, if only at the height of its material's layer."""
    if piece.placement is None:
        return True
    return bool(piece.material) and np.allclose(piece.placement[:2], np.eye(4)[:2])


def _fills(group: PieceSet) -> dict[int, str]:
    """By piece number, a colour unlike its neighbours'."""
    index = {piece.number: place for place, piece in enumerate(group.pieces)}
    colours = colouring(
        [[index[other] for other in piece.neighbours if other in index] for piece in group.pieces]
    )
    return {number: _FILLS[colours[place] % len(_FILLS)] for number, place in index.items()}
