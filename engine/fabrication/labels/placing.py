"""The number on a piece: its settings, its place and its grooves."""

from __future__ import annotations

import math
from dataclasses import dataclass

from shapely import MultiLineString, MultiPolygon, Polygon, affinity
from shapely.geometry.base import BaseGeometry

from ...basics.errors import PartitionError
from ...basics.steps import Steps, finish
from ...geometry.parts import polygons, rectangle
from .digits import number_extent, number_strokes
from .spots import largest_fit

LABEL_SIDES = ("underside", "top")
LABEL_HEIGHT_MM = 10.0
LABEL_DEPTH_MM = 0.6

# In label heights: a groove's width, and the least distance from a stroke to the piece's edge.
GROOVE_WIDTH = 0.14
_MARGIN = 0.27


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
    text: str = ""
    """Digits and a decimal point to show in place of the number."""

    @property
    def strokes(self) -> MultiLineString:
        """The lines that a laser marks, which read correctly from above."""
        return self._drawn(mirrored=False)

    @property
    def grooves(self) -> Polygon | MultiPolygon:
        """What engraving takes away, which reads correctly from the label's side."""
        strokes = self._drawn(mirrored=self.side == "underside")
        return strokes.buffer(GROOVE_WIDTH * self.height / 2, quad_segs=2)

    def _drawn(self, *, mirrored: bool) -> MultiLineString:
        cos, sin = self.height * math.cos(self.angle), self.height * math.sin(self.angle)
        flip = -1 if mirrored else 1
        matrix = (flip * cos, -sin, flip * sin, cos, *self.centre)
        return affinity.affine_transform(number_strokes(self.text or self.number), matrix)


def place_label(
    piece: Polygon | MultiPolygon,
    number: int,
    labels: Labels,
    *,
    no_labels: BaseGeometry | None = None,
    avoid: BaseGeometry | None = None,
    text: str = "",
) -> Label | None:
    """The largest label that lies clear of the piece's edges, upright if it can; None without room.

    It never lies in the area `no_labels`, and in `avoid` only if there is no room elsewhere.
    """
    return finish(label_steps(piece, number, labels, no_labels, avoid, text))


def label_steps(
    piece: Polygon | MultiPolygon,
    number: int,
    labels: Labels,
    no_labels: BaseGeometry | None,
    avoid: BaseGeometry | None,
    text: str = "",
    cover: BaseGeometry | None = None,
) -> Steps[Label | None]:
    """`place_label` in short steps. The label lies within `cover` if there is room."""
    frame = 2 * rectangle(*number_extent(text or number) + _MARGIN)
    allowed = _without(piece, no_labels)
    preferred = _without(allowed, avoid)
    hidden = [] if cover is None else [MultiPolygon(polygons(allowed & cover))]
    for ground in [*hidden, preferred, *[allowed] * (preferred is not allowed)]:
        if found := (yield from largest_fit(ground, labels.height * frame)):
            centre, angle, scale = found
            return Label(number, centre, angle, scale * labels.height, labels.depth, labels.side, text)
    return None


def _without(ground: Polygon | MultiPolygon, area: BaseGeometry | None) -> Polygon | MultiPolygon:
    if area is None or not area.intersects(ground):
        return ground
    return MultiPolygon(polygons(ground - area))
