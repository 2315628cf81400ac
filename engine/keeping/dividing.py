"""Cuts today's shape along the seams of a kept cut, or along an edit of them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from ..basics.wording import listed
from ..fabrication.joints.advice import named
from ..geometry.parts import Geometries, inner_points, polygons, split
from ..guides.clusters import as_array
from ..guides.faces import absorbed
from ..guides.given import GuideShapes, checked_guides
from .kept import KeptCut
from .lines import NEAR_MISS, Rim, paths, snapped
from .matching import coincide, nearness, size_of

_SPLINTER = 0.2  # of the minimum width: a thinner face lies between two lines that were meant as one
_SHORT_LEAD = 0.25  # of a seam's length: its end comes this far off the outline in an ordinary drag


@dataclass(frozen=True)
class Division:
    """Faces that tile a shape and share their corners."""

    faces: list[Polygon]
    locked: list[Polygon]
    """The further faces, which are the locked pieces."""
    notes: tuple[str, ...]
    """What was mended or left out of an edit, by its place."""


class Divider:
    """What the shape has gained goes to the pieces beside it. Locked pieces stay as they were."""

    def __init__(self, kept: KeptCut, shape: BaseGeometry, min_width: float) -> None:
        self._kept, self._min_width, self.near = kept, min_width, nearness(shape)
        self._locked = [index for index, piece in enumerate(kept.pieces) if piece.number in kept.locked]
        for piece in (kept.polygons[index] for index in self._locked):
            if lost := self._real(piece - shape):
                # It stops short of the seams. Rounding along them would give the neighbour a spike.
                inner = piece.buffer(-self.near / 1000, join_style="mitre")
                shape |= inner & MultiPolygon(lost).buffer(self.near)
            if (holes := kept.empty_holes(piece)) and self._real(shape & MultiPolygon(holes)):
                shape -= MultiPolygon(holes)
        self.shape = MultiPolygon(polygons(shape))
        """The shape, as it was where a piece is locked."""
        self._rim, self._pieces = Rim(self.shape), shapely.STRtree(kept.polygons)
        self._seams, self._fronts = as_array(kept.seams), as_array([])
        if self._real(self.shape - kept.outline):
            fronts = shapely.get_parts(kept.outline.boundary & self.shape.buffer(-self.near, quad_segs=1))
            self._fronts = self._rim.met(fronts[shapely.length(fronts) > 0])
            """Where the old outline now runs through material."""

    def divided(self, edited: GuideShapes = None) -> Division:
        """The faces between the kept seams, or between the `edited` lines in their place."""
        lines, notes = self._seams, list[str]()
        if edited is not None:
            lines = as_array(checked_guides(None, edited, None).seams)
            lines = snapped(lines, np.concatenate([self._seams, lines]), self.near)
            lines = np.concatenate([lines, as_array(list(self._locked_seams(lines, notes)))])
        network, miss = paths(self._rim.met(lines)), NEAR_MISS * size_of(self.shape)
        leads, far = [], []
        for lead in self._rim.leads(network, self._fronts):
            length = lead.line.length
            if not len(self._pieces.query(lead.line.centroid, "intersects")):  # It runs through new material.
                leads.append(lead.line)
            elif edited is not None and length <= max(lead.path.length, miss):
                leads.append(lead.line)
                far += [shapely.get_point(lead.line, 0)] * (
                    length > max(_SHORT_LEAD * lead.path.length, miss)
                )
        faces = split(self.shape, np.concatenate([network, as_array(leads), self._fronts]))
        free, locked = self._sorted(as_array(faces))
        if edited is not None:
            notes += _by_place("A seam ended inside a piece at {}, and was led on.", far)
            idle = self._idle(network[shapely.length(network) > miss], [*free, *locked])
            notes += _by_place("The seam at {} parts nothing, or only a splinter, and was left out.", idle)
        return Division(free, locked, tuple(notes))

    def same_piece(self, face: Polygon) -> int | None:
        """The index of the kept piece that a face is, if it is one."""
        return same_piece(self._pieces, face, self.near)

    def as_kept(self, face: Polygon) -> Polygon:
        """The kept piece that a face is, or else the face. Rounding must not make a flush piece too large."""
        return face if (index := self.same_piece(face)) is None else self._kept.polygons[index]

    def _locked_seams(self, lines: Geometries, notes: list[str]) -> Iterator[BaseGeometry]:
        """The seams of locked pieces that are not among the lines."""
        tree, moved = shapely.STRtree(lines), set()
        for seam in self._kept.borders:
            if own := {seam.left, seam.right}.intersection(self._locked):
                samples = shapely.line_interpolate_point(seam.line, np.linspace(0, 1, 9), normalized=True)
                if len(set(tree.query(samples, "dwithin", self.near)[0])) < len(samples):
                    moved |= {self._kept.pieces[index].number for index in own}
                    yield seam.line
        notes += [f"The seams of the locked {named(moved)} stay where they were."] * bool(moved)

    def _sorted(self, faces: Geometries) -> tuple[list[Polygon], list[Polygon]]:
        """The free faces, which have taken in new material and splinters, and the locked pieces."""
        owners = np.full(len(faces), -1)
        face, piece = self._pieces.query(inner_points(faces), "intersects")
        owners[face] = piece
        locked = [
            part for index in self._locked for part in polygons(shapely.union_all(faces[owners == index]))
        ]
        free = ~np.isin(owners, self._locked)
        faces, areas = faces[free], shapely.area(faces[free])
        width = max(self._min_width, self.near / _SPLINTER)
        small = (areas < width**2) | (2 * areas < _SPLINTER * width * shapely.length(faces))
        scraps = [index for index in np.flatnonzero(small).tolist() if self.same_piece(faces[index]) is None]
        return absorbed(list(faces), [*scraps, *np.flatnonzero(owners[free] < 0).tolist()]), locked

    def _idle(self, network: Geometries, faces: list[Polygon]) -> Geometries:
        """The middles of the paths that lie off the shape, or within a face."""
        middles = shapely.line_interpolate_point(network, 0.5, normalized=True)
        is_idle = shapely.contains(self.shape, middles) | ~shapely.intersects(self.shape, network)
        is_idle[shapely.STRtree(shapely.boundary(faces)).query(middles, "dwithin", self.near)[0]] = False
        return np.asarray(middles[is_idle])

    def _real(self, area: BaseGeometry) -> list[Polygon]:
        """Its polygons that are more than rounding."""
        parts = [part for part in polygons(area) if part.area > self.near**2]
        return [part for part in parts if not part.buffer(-self.near, quad_segs=1).is_empty]


def same_piece(pieces: shapely.STRtree, face: Polygon, near: float) -> int | None:
    """The index of the one of some pieces that coincides with a face."""
    return next(
        (i for i in pieces.query(face).tolist() if coincide(pieces.geometries[i], face, 3 * near)), None
    )


def _by_place(sentence: str, points: Iterable[BaseGeometry]) -> list[str]:
    places = [f"({point.x:.0f}, {point.y:.0f})" for point in points]
    return [sentence.format(f"{listed(places, 6)} mm")] * bool(places)
