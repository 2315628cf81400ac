"""The gaps that keep open lines from being outlines."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from .filling import noded
from .loops import links_to_sides
from .parts import Floats, number_points, polygons

# Of an outline's length: with more than this missing, the lines were not meant as one.
_MOST_MISSING = 0.1
# Of a length: a point this near to an outline lies on it but for rounding.
_ON_THE_OUTLINE = 1e-6


@dataclass(frozen=True, eq=False)
class Gap:
    """The missing step from a loose end to where it should lead."""

    ends: Floats

    @property
    def width(self) -> float:
        return float(np.hypot(*(self.ends[1] - self.ends[0])))

    @property
    def middle(self) -> Floats:
        return np.asarray(self.ends.mean(axis=0))


def find_gaps(lines: list[Floats], widest: float | None = None) -> list[Gap]:
    """The gaps that would make outlines of the open lines if they were closed, the widest first.

    Without `widest`, only outlines that are almost complete count.

    >>> [gap.width for gap in find_gaps([np.array([(2.0, 0), (9, 0), (9, 9), (0, 9), (0, 0)])])]
    [2.0]
    """
    if not lines:
        return []
    gaps = [gap for gap in map(Gap, _between_loose_ends(lines)) if widest is None or gap.width <= widest]
    if widest:
        gaps += map(Gap, links_to_sides(lines + [gap.ends for gap in gaps], widest))
    if not gaps:
        return []
    faces = polygons(shapely.polygonize([noded(shapely.MultiLineString(lines + [g.ends for g in gaps]))]))
    widths = np.array([gap.width for gap in gaps])
    tree, wanted = shapely.STRtree(shapely.points([gap.middle for gap in gaps])), set()
    for ring in (face.exterior for face in faces):
        own = tree.query(ring, predicate="dwithin", distance=_ON_THE_OUTLINE * widths.max())
        is_meant = widest is not None or widths[own].sum() < _MOST_MISSING * ring.length
        # Slits side by side enclose a strip once their ends are joined, but it is no wider than those gaps.
        is_hinge = len(own) > 1 and widths[own].max() >= 2 * shapely.Polygon(ring).area / ring.length
        if is_meant and not is_hinge:
            wanted.update(own.tolist())
    return sorted((gaps[index] for index in sorted(wanted)), key=lambda gap: -gap.width)


def _between_loose_ends(lines: list[Floats]) -> list[Floats]:
    """A step between each two loose ends that are nearest to each other."""
    points, number = number_points(np.concatenate([line[[0, -1]] for line in lines]))
    loose = points[np.bincount(number) == 1]
    if len(loose) < 2:
        return []
    spots = shapely.points(loose)
    _, nearest = shapely.STRtree(spots).query_nearest(spots, exclusive=True, all_matches=False)
    every = np.arange(len(loose))
    return [loose[[end, nearest[end]]] for end in every[(nearest[nearest] == every) & (every < nearest)]]
