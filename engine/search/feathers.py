"""Finds feathers: the needles and thin walls that seams leave on a piece, and the shape did not have."""

from __future__ import annotations

from collections.abc import Generator, Sequence

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..basics.steps import finish
from ..geometry.parts import polygons
from ..guides.faces import seam_segments

# In minimum widths. A strip that is thinner than the first and longer than the second is a feather, so a
# wedge is one below 40 degrees. The second pair finds a thin part of the shape that a seam made thinner.
_MEASURES = (0.9, 1.25), (0.6, 0.9)
_NEAR = 4  # how far from its seams a piece is looked at
_DETAIL = 0.01  # smaller wiggles of an outline are passed over
_REGROWTH = 1.03  # of a radius: growing back by more than was worn off leaves no hairs along the edges
_PLAIN = 60  # corners of a piece that is looked at whole


class Feathers:
    """Judges pieces of one shape. With a minimum width of 0 it finds none."""

    def __init__(self, shape: Polygon, min_width: float, halved: Sequence[Polygon] = ()) -> None:
        """The walls of the holes `halved` may be thin, as the user wants those holes whole."""
        self.shape, self.width, self.halved = shape, min_width, shapely.STRtree(halved)
        self._known: dict[Polygon, list[Polygon]] = {}

    def on(self, pieces: Sequence[Polygon]) -> list[list[Polygon]]:
        """The feathers of each piece. Only the seams between these pieces count."""
        finish(self.examine(pieces))
        return [self._known.get(piece, []) for piece in pieces]

    def examine(self, pieces: Sequence[Polygon]) -> Generator[None, None, None]:
        """Do the work of `on` in short steps."""
        if self.width and (unknown := [i for i, piece in enumerate(pieces) if piece not in self._known]):
            lines, sides = seam_segments(pieces)
            for index in unknown:
                seams = shapely.multilinestrings(lines[(sides == index).any(axis=1)])
                self._known[pieces[index]] = self._feathers(pieces[index], seams) if seams else []
                yield

    def _feathers(self, piece: Polygon, seams: BaseGeometry) -> list[Polygon]:
        near: BaseGeometry = piece
        if shapely.get_num_coordinates(piece) > _PLAIN:
            near = piece & seams.buffer(_NEAR * self.width, quad_segs=2)
        for width, length in np.multiply(_MEASURES, self.width).tolist():
            strips = _longer(self._thin(near, width), length)
            if not strips:
                break
            feathers = []
            for strip in strips:
                if strip.dwithin(seams, width) and not len(self.halved.query(strip, "intersects")):
                    around = self.shape & strip.envelope.buffer(_NEAR * width, join_style="mitre")
                    own = shapely.multipolygons(self._thin(around, width)).buffer(width / 2, quad_segs=3)
                    feathers += _longer(polygons(strip - own), length)
            if feathers:
                return feathers
        return []

    def _thin(self, geometry: BaseGeometry, width: float) -> list[Polygon]:
        """The parts that no disk of this width inside the geometry reaches."""
        plain = shapely.multipolygons(
            polygons(geometry.simplify(_DETAIL * self.width, preserve_topology=False))
        )
        return polygons(
            plain - plain.buffer(-width / 2, quad_segs=4).buffer(_REGROWTH * width / 2, quad_segs=4)
        )


def _longer(strips: list[Polygon], length: float) -> list[Polygon]:
    return [
        strip
        for strip in strips
        if strip.length > 2 * length and 2 * shapely.minimum_bounding_radius(strip) > length
    ]
