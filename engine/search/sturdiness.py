"""Finds the pieces that the cuts left fragile. Thinness that the shape itself has does not count."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import shapely
from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from ..geometry.parts import polygons
from ..result import Partition

_CRUMB = 3  # in minimum widths: the side of the smallest square worth making
_DETAIL = 0.005  # of the minimum width: smaller wiggles of an outline are passed over


class Sturdiness:
    """Judges pieces of one shape."""

    def __init__(self, shape: Polygon | MultiPolygon, min_width: float) -> None:
        self.shape, self.width, self.crumb = shape, min_width, (_CRUMB * min_width) ** 2
        self._known: dict[Polygon, bool] = {}

    def fragile(self, pieces: Sequence[Polygon]) -> list[int]:
        """The indices of the crumbs, splinters and pieces with a neck."""
        return [index for index, piece in enumerate(pieces) if not self.sturdy(piece)]

    def sturdy(self, piece: Polygon) -> bool:
        if piece not in self._known:
            self._known[piece] = not self.width or self._judge(piece)
        return self._known[piece]

    def _judge(self, piece: Polygon) -> bool:
        if piece.area < self.crumb:
            return self._seam_length(piece) == 0
        plain = piece.simplify(_DETAIL * self.width)
        solid = polygons(plain.buffer(-self.width * (0.5 - _DETAIL), quad_segs=4))
        if not solid:
            return self._seam_length(piece) < piece.length / 4
        if len(solid) == 1:
            return True
        lobes = [lobe for lobe in solid if lobe.buffer(self.width / 2).area > 0.95 * self.crumb]
        return len(lobes) < 2 or not self._parted_by_cuts(plain, lobes)

    def _parted_by_cuts(self, piece: Polygon, lobes: list[Polygon]) -> bool:
        """Whether two lobes are joined, close to the piece, by a part of the shape that is wide."""
        near = self._near(piece, 3 * self.width).simplify(_DETAIL * self.width)
        wide = near.buffer(-self.width * (1 - 2 * _DETAIL), quad_segs=4) & piece.buffer(1.55 * self.width)
        return any(shapely.intersects(region, lobes).sum() > 1 for region in polygons(wide))

    def _seam_length(self, piece: Polygon) -> float:
        inner = self._near(piece, self.width).buffer(-_DETAIL * self.width / 5, quad_segs=1)
        return float((piece.boundary & inner).length)

    def _near(self, piece: Polygon, distance: float) -> BaseGeometry:
        return self.shape & piece.envelope.buffer(distance, join_style="mitre")


def reported(partition: Partition, fragile: Sequence[int]) -> Partition:
    """The partition with its fragile pieces listed, and a warning if there are any."""
    if not fragile:
        return partition
    some = "1 piece is" if len(fragile) == 1 else f"{len(fragile)} pieces are"
    warning = (
        f"{some} tiny or thinner than the minimum width. Try more effort, another seed or a smaller width."
    )
    return replace(partition, fragile=tuple(fragile), warnings=(*partition.warnings, warning))
