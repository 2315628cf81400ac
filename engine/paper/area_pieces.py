"""Theorem 2: pieces of given areas, taken one after another along the Hamiltonian cycle."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from ..geometry.parts import Floats, Indices, polygons
from .holes import slit
from .islands import share_out
from .tolerances import CUT_STEP
from .wall import Cycle, hamiltonian_cycle


def partition_by_area(shape: MultiPolygon, areas: Sequence[float]) -> list[Polygon]:
    """Pieces with these areas, which sum to the shape's."""
    pieces: dict[int, Polygon] = {}
    for island, indices in share_out(shape, areas):
        ends = np.cumsum([0, *(areas[index] for index in indices)])
        made = (
            pieces_between(hamiltonian_cycle(slit(island)), ends[:-1] / ends[-1]) if indices[1:] else [island]
        )
        pieces.update(zip(indices, made, strict=True))
    return [pieces[index] for index in range(len(areas))]


def pieces_between(cycle: Cycle, shares: Floats) -> list[Polygon]:
    """The pieces between cuts at rising shares of the area. The last piece ends at the first cut."""
    swept = np.concatenate([[0], np.cumsum(cycle.areas)])
    targets = shares * swept[-1]
    triangle = np.minimum(np.searchsorted(swept, targets, "right"), len(cycle.areas)) - 1
    fraction = np.clip(
        (targets - swept[triangle]) / np.maximum(cycle.areas[triangle], np.finfo(float).tiny), 0, 1
    )
    points = [cycle.points]
    outer, inner = (
        _cut_walk(walk, (np.cumsum(moves) - moves)[triangle], fraction * moves[triangle], points)
        for walk, moves in ((cycle.boundary, cycle.on_boundary), (cycle.wall, 1 - cycle.on_boundary))
    )
    coordinates = np.concatenate(points)
    return [
        filled(coordinates[_without_returns(along + back[::-1])])
        for along, back in zip(outer, inner, strict=True)
    ]


def filled(ring: Floats) -> Polygon:
    """What a ring encloses. Where it runs along both sides of a slit, that has a hole."""
    piece = shapely.polygons(ring)
    if piece.is_valid:
        return piece
    return max(
        polygons(shapely.make_valid(piece, method="structure")), key=lambda part: part.area, default=piece
    )


def _cut_walk(walk: Indices, edges: Indices, fractions: Floats, points: list[Floats]) -> list[list[int]]:
    """The stretches of a closed walk from each cut to the next. New corners are added to `points`.

    The wall and the slits are passed twice, and get each new corner on both sides.
    """
    corners, first_new = walk.tolist(), sum(map(len, points))
    steps = np.round(fractions / CUT_STEP).astype(np.int64).tolist()
    whole = round(1 / CUT_STEP)
    cuts = [(edge + step // whole, step % whole) for edge, step in zip(edges.tolist(), steps, strict=True)]
    inserted: dict[tuple[int, int], dict[int, int]] = defaultdict(dict)
    new: list[Floats] = []
    for edge, step in cuts:
        if step and step not in inserted[ends := (corners[edge], corners[edge + 1])]:
            inserted[ends][step] = inserted[ends[::-1]][whole - step] = first_new + len(new)
            a, b = points[0][list(ends)]
            new.append(a + step * CUT_STEP * (b - a))
    points.append(np.reshape(new, (-1, 2)))

    refined, starts, inside = list[int](), [], {}
    for edge, ends in enumerate(pairwise(corners)):
        starts.append(len(refined))
        refined.append(ends[0])
        if ends in inserted:
            for step, corner in sorted(inserted[ends].items()):
                inside[edge, step] = len(refined)
                refined.append(corner)
    starts.append(len(refined))
    places = [inside[edge, step] if step else starts[edge] for edge, step in cuts]
    twice = refined * 2 + corners[:1]
    return [twice[start : end + 1] for start, end in pairwise([*places, places[0] + len(refined)])]


def _without_returns(ring: list[int]) -> list[int]:
    """Drop what is walked there and back: branches of the wall that have the piece on both sides."""
    kept: list[int] = []
    for corner in ring:
        if len(kept) > 1 and kept[-2] == corner:
            kept.pop()
        else:
            kept.append(corner)
    return kept
