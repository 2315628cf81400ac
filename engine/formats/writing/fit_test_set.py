"""The fit test as one bed, so that it is a single short print."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely

from ...bounds import AlignedBox
from ...fabrication import Assembly
from ...machines import Machine
from ...nesting import nest
from .pieces import PieceSet, piece_set

_SPACING = 3.0  # mm between the parts, besides the kerf
_COLUMNS, _ROWS = 5, 3  # of the largest part, on the bed that stands in for none: ten parts and five keys


def fit_test_set(
    test: Assembly,
    title: str = "Fit test",
    *,
    thickness: float = 0.0,
    machine: Machine | None = None,
    kerf: float = 0.0,
) -> PieceSet:
    """The parts and keys of a `fit_test`, nested for `export`. They need no machine with a bed."""
    group, spacing = piece_set(test, title, thickness=thickness), _SPACING + kerf
    outlines = [piece.outline for piece in group.to_nest]
    if machine is None or machine.outline is None:
        width, depth = np.ptp(shapely.bounds(outlines).reshape(-1, 2, 2), axis=1).max(axis=0) + 2 * spacing
        machine = Machine(AlignedBox(_COLUMNS * width, _ROWS * depth))
    # Unturned, the labels read upright and all joints are printed alike.
    machine = replace(machine, margin=machine.margin + kerf / 2, rotate=False)
    return replace(group, machine=machine, layout=nest(outlines, machine, spacing, effort="draft"))
