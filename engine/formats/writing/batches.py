"""Which pieces go into which file."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from shapely import GeometryCollection

from .laying import LaidPiece
from .pieces import titled


class Batch(NamedTuple):
    """The pieces of one file: a bed's, or one alone."""

    name: str
    pieces: list[LaidPiece]

    @property
    def bed(self) -> int:
        """Its number in the layout, or 0 for a piece alone."""
        return self.pieces[0].bed

    @property
    def material(self) -> str:
        """Its layer's name, where materials are made apart."""
        return self.pieces[0].piece.material

    @property
    def outlines(self) -> GeometryCollection:
        """Its pieces together, in the machine's coordinates."""
        return GeometryCollection([one.outline for one in self.pieces])


def batches_of(title: str, laid: Sequence[LaidPiece]) -> list[Batch]:
    """A batch for each bed that holds a piece. The name of a key alone ends in its quantity."""
    if not laid[0].bed:
        return [Batch(one.piece.name + f" x{one.quantity}" * (not one.piece.number), [one]) for one in laid]
    beds: dict[int, list[LaidPiece]] = {}
    for one in laid:
        beds.setdefault(one.bed, []).append(one)
    digits = max(2, len(str(max(beds))))
    return [
        Batch(f"{titled(title, own[0].piece.material)} bed {bed:0{digits}}", own)
        for bed, own in sorted(beds.items())
    ]
