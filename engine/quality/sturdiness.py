"""Finds the pieces that the cuts left fragile. Thinness that the shape itself has does not count."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..basics.tolerances import ROUNDING
from ..geometry.parts import polygons

_CRUMB = 3  # in minimum widths: the side of the smallest square worth making
_DETAIL = 0.005  # of the minimum width: smaller wiggles of an outline are passed over
_RAGGED, _RAGGED_DETAIL = 600, 0.08  # the same for a piece of more than this many corners


class Sturdiness:
    """Judges pieces of one shape."""

    def __init__(self, shape: Polygon, min_width: float) -> None:
        self.shape, self.width, self.crumb = shape, min_width, (_CRUMB * min_width) ** 2
        self._known: dict[Polygon, bool] = {}

    def fragile(self, pieces: Sequence[Polygon]) -> list[int]:
        """The indices of the crumbs, splinters and pieces with a neck."""
        return [index for index in self._doubtful(pieces) if not self.sturdy(pieces[index])]

    def examine(self, pieces: Sequence[Polygon]) -> Iterator[None]:
        """Do the work of `fragile` in short steps."""
        for index in self._doubtful(pieces):
            yield
            self.sturdy(pieces[index])

    def _doubtful(self, pieces: Sequence[Polygon]) -> list[int]:
        areas, lengths = shapely.area(pieces), shapely.length(pieces)
        # A convex piece has no neck, and holds a disk of radius area / length.
        convex = lengths <= shapely.length(shapely.convex_hull(pieces)) * (1 + ROUNDING)
        stout = convex & (areas >= self.crumb) & (2 * areas >= self.width * lengths)
        return list(np.flatnonzero(~stout).tolist())

    def sturdy(self, piece: Polygon) -> bool:
        if piece not in self._known:
            self._known[piece] = not self.width or self._judge(piece)
        return self._known[piece]

    def lobes(self, piece: Polygon) -> list[Polygon]:
        """The cores of the parts that are wide enough. Of several, crumbs do not count."""
        solid = polygons(self._plain(piece).buffer(-self.width * (0.5 - _DETAIL), quad_segs=4))
        if len(solid) < 2:
            return solid
        return [lobe for lobe in solid if lobe.buffer(self.width / 2).area > 0.95 * self.crumb] or solid[:1]

    def _judge(self, piece: Polygon) -> bool:
        if piece.area < self.crumb:
            return self._seam_length(piece) == 0
        if not (lobes := self.lobes(piece)):
            return self._seam_length(piece) < piece.length / 4
        return len(lobes) == 1 or not self._parted_by_cuts(self._plain(piece), lobes)

    def _parted_by_cuts(self, piece: BaseGeometry, lobes: list[Polygon]) -> bool:
        """Whether two lobes are joined, close to the piece, by a part of the shape that is wide."""
        near = self._plain(self._near(piece, 3 * self.width))
        wide = near.buffer(-self.width * (1 - 2 * _DETAIL), quad_segs=4) & piece.buffer(1.55 * self.width)
        return any(shapely.intersects(region, lobes).sum() > 1 for region in polygons(wide))

    def _seam_length(self, piece: Polygon) -> float:
        inner = self._near(piece, self.width).buffer(-_DETAIL * self.width / 5, quad_segs=1)
        return float((piece.boundary & inner).length)

    def _plain(self, geometry: BaseGeometry) -> BaseGeometry:
        """Eroding a ragged coast is slow, so that loses more of its detail."""
        plain = geometry.simplify(_DETAIL * self.width, preserve_topology=False)
        if shapely.get_num_coordinates(plain) > _RAGGED:
            return plain.simplify(_RAGGED_DETAIL * self.width, preserve_topology=False)
        return plain

    def _near(self, piece: Polygon, distance: float) -> BaseGeometry:
        return self.shape & piece.envelope.buffer(distance, join_style="mitre")
