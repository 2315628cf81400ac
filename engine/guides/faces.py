"""What guides need to know about faces that tile a shape."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
import shapely
from shapely import Polygon

from ..geometry.parts import Geometries, Indices, edges, polygons, shared_lengths, twin_edges


def seam_segments(faces: Sequence[Polygon]) -> tuple[Geometries, Indices]:
    """The edges that two faces share, as lines, and the two faces of each as (segments, 2)."""
    starts, ends, owner = edges(faces)
    first, second = twin_edges(starts, ends)
    lines = shapely.linestrings(np.stack([starts[first], ends[first]], axis=1))
    return np.asarray(lines), np.column_stack([owner[first], owner[second]])


def neighbours(face: Polygon, others: Sequence[Polygon]) -> list[int]:
    """The indices of the others that share edges with the face, the longest seam first."""
    lengths = shared_lengths([face, *others])
    return [other - 1 for first, other in sorted(lengths, key=lambda pair: -lengths[pair]) if not first]


def absorbed(faces: Sequence[Polygon], scraps: Iterable[int]) -> list[Polygon]:
    """The faces, with each scrap joined to the neighbour that it shares most of its outline with."""
    waiting = set(scraps)
    if not waiting:
        return list(faces)
    groups, home = {index: [face] for index, face in enumerate(faces)}, list(range(len(faces)))
    lengths = shared_lengths(faces)
    pairs = sorted((pair for pair in lengths if waiting.intersection(pair)), key=lambda pair: -lengths[pair])
    while pairs := [pair for pair in pairs if waiting.intersection(pair)]:
        before = len(waiting)
        for first, second in pairs:
            if (first in waiting) != (second in waiting):
                scrap, other = (first, second) if first in waiting else (second, first)
                home[scrap] = home[other]
                groups[home[other]] += groups.pop(scrap)
                waiting.remove(scrap)
        if len(waiting) == before:  # the scraps that are left touch only each other
            break
    return polygons([group[0] if len(group) == 1 else shapely.union_all(group) for group in groups.values()])
