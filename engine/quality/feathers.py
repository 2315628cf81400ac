"""Finds feathers: the needles and thin walls that seams leave on a piece, and the shape did not have."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from ..basics.steps import Pauses, finish
from ..geometry.parts import Flags, Points, as_complex, as_pairs, edges, polygons, twin_edges

# In minimum widths. A strip that is thinner than the first and longer than the second is a feather, so a
# wedge is one below 40 degrees. The second pair finds a thin part of the shape that a seam made thinner.
_MEASURES = (0.9, 1.25), (0.6, 0.9)
_CORNER = 0.8  # a disk stops this far before a corner of 60 degrees, which is too blunt for a feather
_NEAR = 4  # how far from its seams a piece is looked at
_DETAIL = 0.01  # smaller wiggles of an outline are passed over
_REGROWTH = 1.03  # of a radius: growing back by more than was worn off leaves no hairs along the edges
_PLAIN = 60  # corners of a piece that is looked at whole


class Feathers:
    """Judges pieces of one shape. With a minimum width of 0 it finds none."""

    def __init__(self, shape: Polygon, min_width: float, halved: Sequence[Polygon] = ()) -> None:
        """The walls of the holes `halved` may be thin, since seams have to pass between them."""
        self.shape, self.width, self.halved = shape, min_width, shapely.STRtree(halved)
        self._known: dict[tuple[Polygon, int], list[Polygon]] = {}
        """By a piece and the number of its edges that were seams."""

    def on(self, pieces: Sequence[Polygon]) -> list[list[Polygon]]:
        """The feathers of each piece. Only the seams between these pieces count."""
        return finish(self.examine(pieces))

    def examine(self, pieces: Sequence[Polygon]) -> Pauses[list[list[Polygon]]]:
        """The feathers of each piece, in short steps."""
        if not self.width:
            return [[] for _ in pieces]
        starts, ends, owner = edges(shapely.orient_polygons(pieces))
        twins = np.sort(np.concatenate(twin_edges(starts, ends)))
        seams = np.column_stack([as_complex(starts[twins]), as_complex(ends[twins])])
        limits, found = np.searchsorted(owner[twins], np.arange(len(pieces) + 1)).tolist(), []
        for index, piece in enumerate(pieces):
            own = seams[limits[index] : limits[index + 1]]
            if (key := (piece, len(own))) not in self._known:
                tight = shapely.linestrings(as_pairs(own[self._is_tight(piece, own)]))
                self._known[key] = (
                    self._feathers(piece, shapely.multilinestrings(tight)) if len(tight) else []
                )
                yield
            found.append(self._known[key])
        return found

    def harm(self, feathers: Sequence[Polygon]) -> tuple[int, float]:
        """What to rank feathers by: their number, then about the area that they lack to be wide enough."""
        return len(feathers), sum(self.width * strip.length / 2 - strip.area for strip in feathers)

    def _is_tight(self, piece: Polygon, seams: Points) -> Flags:
        """For each segment (n, 2 ends), whether a disk as wide as a feather gets stuck rolling along it.

        The piece lies on their left. This quick test clears most seams.
        """
        steps, radius = seams[:, 1] - seams[:, 0], _MEASURES[0][0] * self.width / 2
        ways = np.exp(1j * np.angle(steps))[:, None]
        paths = seams + ways * (1j * radius + np.array([1, -1]) * _CORNER * self.width)
        stuck = shapely.dwithin(piece.boundary, shapely.linestrings(as_pairs(paths)), radius / _REGROWTH)
        return np.asarray(stuck | (np.abs(steps) < 2 * _CORNER * self.width))

    def _feathers(self, piece: Polygon, seams: BaseGeometry) -> list[Polygon]:
        near: BaseGeometry = piece
        if shapely.get_num_coordinates(piece) > _PLAIN:
            paths = shapely.line_merge(seams).simplify(self.width / 4)
            near = piece & paths.buffer(_NEAR * self.width, quad_segs=2)
        for width, length in np.multiply(_MEASURES, self.width).tolist():
            strips = _longer(self._thin(near, width), length)
            if not strips:
                break
            feathers = []
            for strip in strips:
                if strip.dwithin(seams, width) and not len(self.halved.query(strip, "intersects")):
                    around = self.shape & strip.envelope.buffer(_NEAR * width, join_style="mitre")
                    own = MultiPolygon(self._thin(around, width)).buffer(width / 2, quad_segs=3)
                    feathers += _longer(polygons(strip - own), length)
            if feathers:
                return feathers
        return []

    def _thin(self, geometry: BaseGeometry, width: float) -> list[Polygon]:
        """The parts that no disk of this width inside the geometry reaches."""
        plain = MultiPolygon(polygons(geometry.simplify(_DETAIL * self.width, preserve_topology=False)))
        return polygons(
            plain - plain.buffer(-width / 2, quad_segs=4).buffer(_REGROWTH * width / 2, quad_segs=4)
        )


def _longer(strips: list[Polygon], length: float) -> list[Polygon]:
    return [
        strip
        for strip in strips
        if strip.length > 2 * length and 2 * shapely.minimum_bounding_radius(strip) > length
    ]
