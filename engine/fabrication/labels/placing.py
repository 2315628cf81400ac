"""Finds room on a piece for its number."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import MultiLineString, MultiPolygon, Polygon, affinity

from ...basics.errors import PartitionError
from ...geometry.parts import Floats, rectangle, turned
from .digits import number_strokes

LABEL_SIDES = ("underside", "top")
LABEL_HEIGHT_MM = 10.0
LABEL_DEPTH_MM = 0.6

# In label heights: a groove's width, and the least distance from a stroke to the piece's edge.
_GROOVE_WIDTH = 0.14
_MARGIN = 0.27

# A label shrinks and turns where it has to. Below 0.3 of 10 mm, a groove is under a nozzle's width.
_SCALES = (1.0, 0.8, 0.6, 0.45, 0.3)
_ANGLES = np.radians([0, 90, 45, -45, 15, -15, 30, -30, 60, -60, 75, -75])
_MOST_SPOTS = 60


@dataclass(frozen=True)
class Labels:
    """How pieces are numbered: digits `height` high, engraved `depth` deep in one side."""

    height: float
    depth: float
    side: str = "underside"

    def __post_init__(self) -> None:
        if not (math.isfinite(self.height) and self.height > 0):
            raise PartitionError(f"The label height is {self.height:g}. Give a height above zero.")
        if not (math.isfinite(self.depth) and self.depth >= 0):
            raise PartitionError(f"The label depth is {self.depth:g}. Give a depth of zero or more.")
        if self.side not in LABEL_SIDES:
            raise PartitionError(f"Labels cannot go on {self.side!r}. Choose {' or '.join(LABEL_SIDES)}.")


@dataclass(frozen=True)
class Label:
    """A number in its place on a piece."""

    number: int
    centre: tuple[float, float]
    angle: float
    height: float
    depth: float
    side: str

    @property
    def strokes(self) -> MultiLineString:
        """The lines that a laser marks, which read correctly from above."""
        return self._drawn(mirrored=False)

    @property
    def grooves(self) -> Polygon | MultiPolygon:
        """What engraving takes away, which reads correctly from the label's side."""
        strokes = self._drawn(mirrored=self.side == "underside")
        return strokes.buffer(_GROOVE_WIDTH * self.height / 2, quad_segs=2)

    def _drawn(self, *, mirrored: bool) -> MultiLineString:
        cos, sin = self.height * math.cos(self.angle), self.height * math.sin(self.angle)
        flip = -1 if mirrored else 1
        matrix = (flip * cos, -sin, flip * sin, cos, *self.centre)
        return affinity.affine_transform(number_strokes(self.number), matrix)


def place_label(piece: Polygon | MultiPolygon, number: int, labels: Labels) -> Label | None:
    """The largest label that lies clear of the piece's edges, upright if it can; None without room."""
    _, _, half_width, half_height = number_strokes(number).bounds
    frame = 2 * rectangle(half_width + _MARGIN, half_height + _MARGIN)
    middle = shapely.get_coordinates(shapely.maximum_inscribed_circle(piece))[:1]
    shapely.prepare(piece)
    for scale in _SCALES:
        height = scale * labels.height
        found = _first_fit(piece, height * frame, middle) or _first_fit(
            piece, height * frame, _spots(piece, height * frame)
        )
        if found:
            return Label(number, *found, height, labels.depth, labels.side)
    return None


def _spots(piece: Polygon | MultiPolygon, frame: Floats) -> Floats:
    """Points that are far enough from the edge for the frame's shorter side."""
    reach = float(np.abs(frame).min())
    core = piece.buffer(-1.02 * reach, quad_segs=2)
    spots = shapely.get_coordinates(shapely.segmentize(core, max(reach, core.length / _MOST_SPOTS)))
    spots = spots[:: 1 + len(spots) // (2 * _MOST_SPOTS)]
    inner = shapely.get_coordinates(shapely.point_on_surface(shapely.get_parts(core)))
    return np.concatenate([inner, spots])


def _first_fit(
    piece: Polygon | MultiPolygon, frame: Floats, spots: Floats
) -> tuple[tuple[float, float], float] | None:
    """The first spot and angle at which the frame is inside the piece."""
    for angle in _ANGLES if len(spots) else ():
        inside = shapely.contains(piece, shapely.polygons(spots[:, None] + turned(frame, angle)))
        if inside.any():
            x, y = spots[inside.argmax()].tolist()
            return (x, y), float(angle)
    return None
