"""The distinct outlines among the pieces. Work on one serves all the pieces that have it."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import cached_property
from math import sin

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..basics.errors import PartitionError
from ..basics.steps import Steps
from ..basics.tolerances import FIT
from ..basics.wording import listed
from ..geometry.calipers import Hull
from ..geometry.parts import Floats, polygons
from ..machines.centred_bed import QUARTERS
from .bed import Bed, reach
from .grain import least_tilt
from .layout import Spot

_ALIKE = 1e-12  # of the bed: outlines that differ by less, once moved together, are one form

Filaments = frozenset[Hashable]
Box = tuple[float, Floats, Floats]


class Form:
    """An outline whose bounding box starts at the origin. The grain runs along its axes."""

    def __init__(self, outline: BaseGeometry, home: Spot, bed: Bed, filaments: Filaments) -> None:
        """`home` is a spot at which it is known to fit."""
        self.outline, self.home, self._bed, self.filaments = outline, home, bed, filaments
        self.hull = Hull(outline)
        self.area = float(outline.area)
        self.bulk = (self.area + float(outline.convex_hull.area)) / 2
        """How much of a bed it takes: others can use only some of the room in its bays and holes."""

    @cached_property
    def girth(self) -> float:
        """The length round the hull of its largest part."""
        return float(max(polygons(self.outline), key=shapely.area).convex_hull.length)

    @cached_property
    def centroid(self) -> complex:
        """Of its material."""
        return complex(*shapely.get_coordinates(self.outline.centroid)[0])

    @cached_property
    def alone(self) -> Spot:
        """Where it lies on a bed that it has to itself."""
        bed = self._bed
        beside = bed.beside_tower.alone(self.outline) if bed.needs_tower([self.filaments]) else None
        return beside or (bed.alone(self.outline) if bed.is_roomy_for(self.outline) else None) or self.home

    @cached_property
    def square(self) -> float:
        """The least turn that lays its smallest rectangle square to the bed. 0 if it may not turn."""
        box = shapely.oriented_envelope(self.outline)
        if not self._bed.turns or box.area > (1 - _ALIKE) * self.outline.envelope.area:
            return 0.0
        return -least_tilt(box)

    def boxes(self, turning: bool) -> list[Box]:
        """For two quarter turns: the angle, and the bounding box's lowest corner and size.

        They lie with the grain, or with `turning` square to the bed.
        """
        angles = self.square * turning + QUARTERS[: 1 + self._bed.turns]
        reaches = reach(self.hull, QUARTERS - angles[:, None])
        return [(angle, -r[2:], r[:2] + r[2:]) for angle, r in zip(angles.tolist(), reaches, strict=True)]


def is_straight(angle: float) -> bool:
    """Whether a form at this angle lies with the grain: at a whole number of quarter turns."""
    return abs(sin(2 * angle)) < FIT


def form_of(piece: BaseGeometry, bed: Bed, filaments: Filaments = frozenset()) -> Form | None:
    """The form of one piece. None if it is empty or does not fit the bed."""
    if piece.is_empty or (home := bed.anywhere(outline := _at_origin(piece))) is None:
        return None
    return Form(outline, home, bed, filaments)


def find_forms(pieces: Sequence[BaseGeometry], filaments: Sequence[Filaments], bed: Bed) -> Steps[list[Form]]:
    """The form of each piece. It raises if some pieces do not fit the bed."""
    known: dict[tuple[bytes, Filaments], Form | None] = {}
    forms, too_large, smallest = [], [], shapely.area(pieces).min()
    for number, (piece, own) in enumerate(zip(pieces, filaments, strict=True), 1):
        corners = shapely.get_coordinates(piece)
        key = np.round((corners - corners.min(axis=0)) / (_ALIKE * bed.bound.span)).tobytes(), own
        if key not in known:
            known[key] = form_of(_filled(piece, smallest), bed, own)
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


def _filled(piece: BaseGeometry, area: float) -> BaseGeometry:
    """The piece without the holes of less than this area, which no other piece can use."""
    parts = polygons(piece)
    if len(parts) > 1 or not parts[0].interiors:
        return piece
    holes = shapely.get_rings(parts[0])[1:]
    return Polygon(parts[0].exterior, list(holes[shapely.area(shapely.polygons(holes)) >= area]))


def _at_origin(piece: BaseGeometry) -> BaseGeometry:
    corner = piece.bounds[:2]
    return shapely.transform(piece, lambda points: points - corner)
