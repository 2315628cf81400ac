"""Theorem 2: pieces of given areas, taken one after another along the Hamiltonian cycle."""

from __future__ import annotations

from bisect import bisect_left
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
    """One piece for each of the areas, in their order. The areas must sum to the shape's."""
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
    rings = (_without_returns(along + back[::-1]) for along, back in zip(outer, inner, strict=True))
    # Only a ring that comes to a corner twice can touch itself.
    return [(filled if len(set(ring)) < len(ring) else shapely.polygons)(coordinates[ring]) for ring in rings]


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
    whole = round(1 / CUT_STEP)
    further, steps = np.divmod(np.round(fractions * whole).astype(np.int64), whole)
    cuts = list(zip((edges + further).tolist(), steps.tolist(), strict=True))
    on_edges = _new_corners(walk, cuts, points)
    ends_of_cut_edges = np.isin(walk, [a for a, _ in on_edges])
    added = sorted(
        (edge, step, corner)
        for edge in np.flatnonzero(ends_of_cut_edges[:-1] & ends_of_cut_edges[1:]).tolist()
        for step, corner in on_edges.get((walk[edge], walk[edge + 1]), {}).items()
    )
    refined = np.insert(walk[:-1], [edge + 1 for edge, _, _ in added], [corner for _, _, corner in added])
    places = [edge + bisect_left(added, (edge, step + 1)) for edge, step in cuts]
    twice = np.concatenate([refined, refined, walk[:1]])
    return [twice[start : end + 1].tolist() for start, end in pairwise([*places, places[0] + len(refined)])]


def _new_corners(
    walk: Indices, cuts: list[tuple[int, int]], points: list[Floats]
) -> dict[tuple[int, int], dict[int, int]]:
    """For each edge that is cut, in both directions: the new corner at each number of steps along it."""
    on_edges: dict[tuple[int, int], dict[int, int]] = defaultdict(dict)
    first, new = sum(map(len, points)), list[Floats]()
    for edge, step in cuts:
        if step and step not in on_edges[ends := (int(walk[edge]), int(walk[edge + 1]))]:
            on_edges[ends][step] = on_edges[ends[::-1]][round(1 / CUT_STEP) - step] = first + len(new)
            a, b = points[0][list(ends)]
            new.append(a + step * CUT_STEP * (b - a))
    points.append(np.reshape(new, (-1, 2)))
    return on_edges


def _without_returns(ring: list[int]) -> list[int]:
    """Drop what is walked there and back: branches of the wall that have the piece on both sides."""
    kept: list[int] = []
    for corner in ring:
        if len(kept) > 1 and kept[-2] == corner:
            kept.pop()
        else:
            kept.append(corner)
    return kept
