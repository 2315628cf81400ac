"""The distinct outlines among the pieces. Work on one serves all the pieces that have it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..basics.errors import PartitionError
from ..basics.steps import Steps
from ..basics.wording import listed
from ..geometry.calipers import Hull
from ..geometry.parts import Floats, as_complex
from .bed import QUARTERS, Bed, reach
from .layout import Spot

_ALIKE = 1e-12  # of the bed: outlines that differ by less, once moved together, are one form


class Form:
    """An outline whose bounding box starts at the origin."""

    def __init__(self, outline: BaseGeometry, home: Spot, bed: Bed) -> None:
        """`home` is a spot at which it is known to fit."""
        self.outline, self.home, self._bed = outline, home, bed
        self.hull = Hull(outline)
        self.area = float(outline.area)
        self.bulk = (self.area + float(outline.convex_hull.area)) / 2
        """How much of a bed it takes: others can use only some of the room in its bays and holes."""

    @cached_property
    def alone(self) -> Spot:
        """Where it lies on a bed that it has to itself."""
        return self._bed.alone(self.outline) or self.home

    @cached_property
    def square(self) -> float:
        """The least turn that lays its smallest rectangle square to the bed. 0 if it may not turn."""
        box = shapely.oriented_envelope(self.outline)
        if not self._bed.turns or box.area > (1 - _ALIKE) * self.outline.envelope.area:
            return 0.0
        corners = as_complex(shapely.get_coordinates(box))
        return float(np.pi / 4 - (np.angle(corners[1] - corners[0]) + np.pi / 4) % (np.pi / 2))

    @cached_property
    def boxes(self) -> list[tuple[float, Floats, Floats]]:
        """For each way to lie square to the bed: the angle, and the bounding box's lowest corner and size."""
        angles = self.square + QUARTERS[: 1 + self._bed.turns]
        reaches = reach(self.hull, QUARTERS - angles[:, None])
        return [(angle, -r[2:], r[:2] + r[2:]) for angle, r in zip(angles.tolist(), reaches, strict=True)]


def form_of(piece: BaseGeometry, bed: Bed) -> Form | None:
    """The form of one piece. None if it is empty or does not fit the bed."""
    if piece.is_empty or (home := bed.anywhere(outline := _at_origin(piece))) is None:
        return None
    return Form(outline, home, bed)


def find_forms(pieces: Sequence[BaseGeometry], bed: Bed) -> Steps[list[Form]]:
    """The form of each piece. It raises if some pieces do not fit the bed."""
    known: dict[bytes, Form | None] = {}
    forms, too_large = [], []
    for number, piece in enumerate(pieces, 1):
        outline = _at_origin(piece)
        key = shapely.transform(outline, lambda points: np.round(points / (_ALIKE * bed.bound.span))).wkb
        if key not in known:
            known[key] = form_of(piece, bed)
        if form := known[key]:
            forms.append(form)
        else:
            too_large.append(str(number))
        yield number / len(pieces)
    if too_large:
        some = f"Pieces {listed(too_large)} do" if len(too_large) > 1 else f"Piece {too_large[0]} does"
        raise PartitionError(
            f"{some} not fit the bed{'' if bed.turns else ' unturned'}. "
            "Cut the shape again for this machine, or choose a larger bed or a smaller margin."
        )
    return forms


def for_pieces(spots: Sequence[Spot], pieces: Sequence[BaseGeometry]) -> list[Spot]:
    """The spots that bring the pieces to where `spots` bring their forms."""
    corners = as_complex(shapely.bounds(pieces)[:, :2])
    shifts = -corners * np.exp(1j * np.array([spot.angle for spot in spots]))
    return [spot.then(0.0, shift) for spot, shift in zip(spots, shifts.tolist(), strict=True)]


def _at_origin(piece: BaseGeometry) -> BaseGeometry:
    corner = piece.bounds[:2]
    return shapely.transform(piece, lambda points: points - corner)
