"""A label as a rectangle of triangles with its grooves. Each digit is triangulated only once."""

from __future__ import annotations

import math
from functools import cache

import numpy as np
from shapely import MultiLineString, Polygon

from ...geometry.parts import Floats, as_complex, as_pairs, polygons
from ...meshes.storing import rounded
from ..faces import Relief, engraved, together, welded
from .digits import HEIGHT, Cell, lettering
from .placing import GROOVE_WIDTH, Label

# Of a label's height: corners of a groove that stand out by less are dropped, so that none lie together.
_DETAIL = 0.001


def stamp(label: Label, origin: Floats) -> tuple[Relief, Floats]:
    """The label about `origin` in float32, and the corners (n, 2) of its border, which is not sunk."""
    cells, lefts, border, middle, _ = lettering(label.text or str(label.number))
    reliefs = map(_relief, cells)
    points, triangles, sunk = together(
        [Relief(one.points + left, one.triangles, one.sunk) for one, left in zip(reliefs, lefts, strict=True)]
    )
    x, y = (np.concatenate([border, as_pairs(points)]) - middle).T
    if label.side == "underside":
        x, triangles, sunk = -x, triangles[:, ::-1], sunk[:, ::-1]
    cos, sin = label.height / HEIGHT * math.cos(label.angle), label.height / HEIGHT * math.sin(label.angle)
    # Without a matrix product, whose rounding may differ between rows: shared corners must stay equal.
    placed = rounded(np.array([cos * x - sin * y, sin * x + cos * y]).T + (label.centre - origin[:2]))
    return Relief(as_complex(placed[len(border) :]), triangles, sunk), placed[: len(border)]


@cache
def _relief(cell: Cell) -> Relief:
    grooves = MultiLineString(cell.strokes).buffer(GROOVE_WIDTH * HEIGHT / 2, quad_segs=2)
    return welded(engraved(Polygon(cell.border), polygons(grooves.simplify(_DETAIL * HEIGHT))))
