"""Which marks lie on which piece."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..geometry.parts import Geometries
from .mark import Mark, parts_of

# As a DE-9IM pattern: a stretch of the line runs along the polygon's boundary.
_ALONG_THE_EDGE = "*1*******"


def clipped(marks: Sequence[Mark], outline: BaseGeometry) -> tuple[Mark, ...]:
    """What lies within the outline or on its edge. For several pieces use `shared_out`."""
    return shared_out(marks, [outline])[0]


def shared_out(marks: Sequence[Mark], outlines: Sequence[BaseGeometry]) -> list[tuple[Mark, ...]]:
    """For each outline, the marks on it. A line along a seam goes to the first piece that it touches.

    >>> line = Mark("Score", "#0000ff", shapely.LineString([(1, 1), (5, 1)]))
    >>> pieces = [shapely.box(0, 0, 2, 2), shapely.box(2, 0, 9, 2)]
    >>> [marks[0].geometry.length for marks in shared_out([line], pieces)]
    [1.0, 3.0]
    """
    shares: list[list[Mark]] = [[] for _ in outlines]
    shapely.prepare(np.array(outlines, dtype=object))
    for mark in marks:
        parts = parts_of(mark.geometry, 2 if mark.filled else 1)
        tree, left = shapely.STRtree(parts), parts.copy()
        for share, outline in zip(shares, outlines, strict=True):
            near = np.sort(tree.query(outline, predicate="intersects"))
            if not len(near):
                continue
            crossing = near[~shapely.contains_properly(outline, left[near])]
            taken = left[near]
            taken[np.isin(near, crossing)] = _within(left[crossing], outline, mark.filled)
            if not mark.filled:
                along = crossing[shapely.relate_pattern(left[crossing], outline, _ALONG_THE_EDGE)]
                left[along] = shapely.difference(left[along], outline)
            if len(kept := parts_of(taken, 2 if mark.filled else 1)):
                collect = shapely.multipolygons if mark.filled else shapely.multilinestrings
                share.append(replace(mark, geometry=collect(kept)))
    return [tuple(share) for share in shares]


def _within(parts: Geometries, outline: BaseGeometry, filled: bool) -> Geometries:
    """An overlay splits a line wherever it touches something, so lines are joined up again."""
    inside = shapely.intersection(parts, outline)
    return np.asarray(inside if filled else shapely.line_merge(inside, directed=True))
