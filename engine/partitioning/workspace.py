"""The coordinates in which the work is done: near the origin, and about one unit across."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from ..basics.steps import Pauses
from ..geometry.parts import Floats, Geometries, polygons, spacing
from ..geometry.portions import for_each
from ..result import Partition


class Workspace:
    """A shape, moved and scaled without rounding, so that its corners come back exactly."""

    def __init__(self, shape: MultiPolygon) -> None:
        low, high = np.reshape(shape.bounds, (2, 2))
        size = float((high - low).max())
        # A difference of floats within a factor of two is exact, and so is a power of two.
        self.origin = np.where(np.minimum(np.abs(low), np.abs(high)) > 2 * size, low, 0.0)
        self.scale = float(2.0 ** -np.round(np.log2(size)))
        self.shape: MultiPolygon = shapely.transform(shape, self.enter)
        self.rounding = spacing(shape) * self.scale
        """How far a new corner can move on its way back."""

    def enter(self, points: Floats) -> Floats:
        """The caller's points in the workspace."""
        return np.asarray((points - self.origin) * self.scale)

    def leave(self, points: Floats) -> Floats:
        """Points of the workspace in the caller's coordinates."""
        return np.asarray(points / self.scale + self.origin)

    def restore(self, pieces: Sequence[Polygon] | Geometries) -> tuple[Polygon, ...]:
        """The pieces in the caller's coordinates."""
        return mended(shapely.transform(pieces, self.leave))

    def restore_steps(self, found: Partition) -> Pauses[Partition]:
        """The result with its pieces, zones and minimum width in the caller's coordinates."""
        zones = None if found.zones is None else shapely.transform(found.zones, self.leave)
        pieces = yield from for_each(lambda some: np.array(self.restore(some), dtype=object), found.pieces)
        symmetry, width = (
            tuple(motion.moved(self.leave) for motion in found.symmetry),
            found.min_width / self.scale,
        )
        return replace(found, pieces=tuple(pieces), zones=zones, min_width=width, symmetry=symmetry)


def mended(pieces: Sequence[Polygon]) -> tuple[Polygon, ...]:
    """The pieces without any sliver that rounding has turned inside out."""
    return tuple(
        piece
        if valid
        else max(polygons(shapely.make_valid(piece)), key=lambda part: part.area, default=piece)
        for piece, valid in zip(pieces, shapely.is_valid(pieces), strict=True)
    )
