"""Where a solid is cut, as a little data that serves for its simplified copy, itself, or a later version."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..basics.errors import PartitionError
from ..geometry.parts import Floats

_DAMAGED = "The kept cut is damaged. Start afresh, without it."


@dataclass(frozen=True, eq=False)
class Slicing:
    """Parts one body: into slabs at some heights of a frame, or straight down that frame along seams."""

    frame: Floats
    """The 4 x 4 matrix from its coordinates to the solid's."""
    box: Floats
    """The lowest and the highest corner of the body that it was made for, by which that is known again."""
    levels: tuple[float, ...] = ()
    seams: tuple[Floats, ...] = ()
    """Lines, each as rows of x and y."""

    def moved(self, motion: Floats) -> Slicing:
        """The same after a 4 x 4 motion of the solid, which may mirror it."""
        return replace(self, frame=motion @ self.frame)


@dataclass(frozen=True, eq=False)
class SlabPlan:
    """The slicings of a solid, and which of the bodies that they leave make up each piece."""

    placement: Floats
    """That of the solid, which may lie otherwise once it is changed."""
    slicings: tuple[Slicing, ...]
    pieces: Mapping[int, Floats]
    """For each piece, by any number, the middles (n, 3) of its bodies."""
    numbers: Mapping[int, Floats]
    """The same for the pieces that were last made, whose numbers are to stay. Empty before that."""
    drawn: tuple[Slicing, ...] = ()
    """The user's own, which are made first. Like the zones, they are not stored."""
    zones: tuple[Floats, ...] = ()
    """Each is the convex hull of some points."""

    @property
    def count(self) -> int:
        """The number of pieces."""
        return len(self.pieces)

    def placed(self, placement: Floats) -> SlabPlan:
        """The plan for a solid with that placement in the same input."""
        if np.array_equal(placement, self.placement):
            return self
        motion = np.linalg.inv(placement) @ self.placement
        pieces = {number: some @ motion[:3, :3].T + motion[:3, 3] for number, some in self.pieces.items()}
        return SlabPlan(placement, tuple(one.moved(motion) for one in self.slicings), pieces, pieces)

    def to_data(self) -> dict[str, Any]:
        """Plain data for JSON."""
        slicings = [
            {
                "frame": one.frame.tolist(),
                "box": one.box.tolist(),
                "levels": list(one.levels),
                "seams": [line.tolist() for line in one.seams],
            }
            for one in self.slicings
        ]
        pieces = {str(number): middles.round(3).tolist() for number, middles in self.pieces.items()}
        return {"placement": self.placement.tolist(), "slicings": slicings, "pieces": pieces}

    @classmethod
    def from_data(cls, data: Any) -> SlabPlan:
        """The plan that `to_data` gave."""
        try:
            slicings = tuple(
                Slicing(
                    _motion(one["frame"]),
                    _rows(one["box"], 3, 2).reshape(2, 3),
                    tuple(sorted(_rows([one["levels"]], len(one["levels"]))[0].tolist())),
                    tuple(_rows(line, 2, 2) for line in one["seams"]),
                )
                for one in data["slicings"]
            )
            pieces = {int(number): _rows(middles, 3) for number, middles in data["pieces"].items()}
            plan = cls(_motion(data["placement"]), slicings, pieces, pieces)
        except (AttributeError, KeyError, TypeError, ValueError) as error:  # It is not laid out as above.
            raise PartitionError(_DAMAGED) from error
        if min(pieces, default=0) < 1:
            raise PartitionError(_DAMAGED)
        return plan


def _rows(data: Any, columns: int, least: int = 1) -> Floats:
    rows = np.array(data, dtype=float)
    if rows.ndim != 2 or rows.shape[1] != columns or len(rows) < least or not (np.abs(rows) < 1e9).all():
        raise PartitionError(_DAMAGED)
    return rows


def _motion(data: Any) -> Floats:
    matrix = _rows(data, 4).reshape(4, 4)
    if not np.allclose(matrix[:, :3].T @ matrix[:, :3], np.eye(3), atol=1e-5) or matrix[3, 3] != 1:
        raise PartitionError(_DAMAGED)
    return matrix
