"""Finds the seams: the lines along which two pieces meet."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import LineString, Polygon

from ..basics.steps import Steps, finish, within
from ..geometry.parts import Flags, Floats, Indices, edges
from .tolerances import COORDINATE_NOISE, SEAM_GAP

_BATCH = 10_000  # corners or edges in one step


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
    return finish(seam_steps(pieces))


def seam_steps(pieces: Sequence[Polygon]) -> Steps[list[Seam]]:
    """`find_seams` in short steps."""
    gap, all_pieces = seam_gap(pieces), np.array(pieces, dtype=object)
    shells = shapely.get_exterior_ring(all_pieces)
    left, bottom, right, top = shapely.bounds(shells).T
    boxes = shapely.box(left - gap, bottom - gap, right + gap, top + gap)
    one, other = shapely.STRtree(boxes).query(boxes)
    crowded = np.unique(one[one != other])
    starts = shapely.STRtree(shapely.get_point(shells, 0))
    yield 0.0
    batches = np.array_split(crowded, 1 + shapely.get_num_coordinates(all_pieces[crowded]).sum() // _BATCH)
    found_sides, found_owners = [], []
    for batch in batches:
        rims = [_rim(piece, starts, gap) for piece in all_pieces[batch]]
        first, second, owner = edges(shapely.orient_polygons(shapely.remove_repeated_points(rims)))
        found_sides.append(np.stack([first, second], axis=1))
        found_owners.append(batch[owner])
        yield 0.3 * len(found_sides) / len(batches)
    return (
        yield from within(_shared(np.concatenate(found_sides), np.concatenate(found_owners), gap), 0.3, 1)
    )


def _rim(piece: Polygon, starts: shapely.STRtree, gap: float) -> Polygon:
    """The piece with only those holes that hold a piece. No seam runs along the others."""
    if not shapely.get_num_interior_rings(piece):
        return piece
    shell, *holes = shapely.get_rings(piece)
    filled = np.unique(starts.query(shapely.polygons(holes), "dwithin", gap)[0])
    return Polygon(shell, [holes[index] for index in filled])


def _shared(sides: Floats, owners: Indices, gap: float) -> Steps[list[Seam]]:
    """The seams along some edges (n, 2, 2), each of which belongs to one of the `owners`."""
    if not len(sides):
        return []
    lines = shapely.linestrings(sides)
    tree, close = shapely.STRtree(lines), []
    for start in range(0, len(lines), _BATCH):
        yield start / len(lines)
        batch = sides[start : start + _BATCH]
        pairs = tree.query(shapely.box(*(batch.min(axis=1) - gap).T, *(batch.max(axis=1) + gap).T))
        pairs[0] += start
        pairs = pairs[:, owners[pairs[0]] < owners[pairs[1]]]
        close.append(pairs[:, shapely.dwithin(*lines[pairs], gap)])
    ours, theirs = np.concatenate(close, axis=1)
    found = []
    for some in np.array_split(np.arange(len(ours)), 1 + len(ours) // _BATCH):
        yield 1.0
        found.append(_overlaps(sides[ours[some]], sides[theirs[some]], gap))
    stretches, shared = (np.concatenate(part) for part in zip(*found, strict=True))
    yield 1.0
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
