"""Finds the seams: the lines along which two pieces meet."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import LineString, Polygon

from ..geometry.parts import Flags, Floats, edges
from .tolerances import COORDINATE_NOISE, SEAM_GAP


@dataclass(frozen=True)
class Seam:
    """An unbroken line between two pieces, which lie to its left and right as it runs."""

    left: int
    right: int
    line: LineString


def seam_gap(pieces: Sequence[Polygon]) -> float:
    """The distance up to which edges of these pieces count as the same line."""
    bounds = shapely.total_bounds(pieces)
    return float(max(SEAM_GAP * (bounds[2:] - bounds[:2]).max(), COORDINATE_NOISE * np.abs(bounds).max()))


def find_seams(pieces: Sequence[Polygon]) -> list[Seam]:
    """Every seam of a partition. Pieces that meet only at a point have none."""
    gap = seam_gap(pieces)
    starts, ends, owners = edges(shapely.orient_polygons(shapely.remove_repeated_points(pieces)))
    sides = np.stack([starts, ends], axis=1)
    lines = shapely.linestrings(sides)
    ours, theirs = shapely.STRtree(lines).query(lines, predicate="dwithin", distance=gap)
    in_order = owners[ours] < owners[theirs]
    ours, theirs = ours[in_order], theirs[in_order]
    stretches, shared = _overlaps(sides[ours], sides[theirs], gap)

    if not shared.any():
        return []
    pairs, pair = np.unique(owners[np.column_stack([ours, theirs])[shared]], axis=0, return_inverse=True)
    order = np.argsort(pair.ravel(), kind="stable")
    between = shapely.multilinestrings(
        shapely.linestrings(stretches[shared][order]), indices=pair.ravel()[order]
    )
    lines, pair = shapely.get_parts(shapely.line_merge(between, directed=True), return_index=True)
    return [
        Seam(left, right, line)
        for (left, right), line in zip(pairs[pair].tolist(), shapely.simplify(lines, gap), strict=True)
    ]


def _overlaps(ours: Floats, theirs: Floats, gap: float) -> tuple[Floats, Flags]:
    """For pairs of edges, the stretch of ours along which theirs runs back, and whether it does.

    A stretch ends at a corner of one of the edges, never at a computed point, so that
    consecutive stretches join exactly.
    """
    direction = ours[:, 1] - ours[:, 0]
    length = np.hypot(direction[:, 0], direction[:, 1])
    along = np.einsum("nkd,nd->nk", theirs - ours[:, :1], direction / length[:, None])
    start = np.where((along[:, 1] > gap)[:, None], theirs[:, 1], ours[:, 0])
    end = np.where((along[:, 0] < length - gap)[:, None], theirs[:, 0], ours[:, 1])
    shared = np.minimum(along[:, 0], length) - np.maximum(along[:, 1], 0) > gap
    for sides in (ours, theirs):
        for point in (start, end):
            shared &= shapely.distance(shapely.linestrings(sides), shapely.points(point)) <= 2 * gap
    return np.stack([start, end], axis=1), shared
