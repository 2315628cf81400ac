"""Finding the closed loops among drawn lines, which may be loose segments with small gaps."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np
import shapely
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from .filling import chained, fill_rings, noded, segments_of
from .parts import Floats, edge_keys, number_points, polygons
from .welding import counterclockwise_edges, uncancelled, welded

# Of the gap: how far an end is led past the line that it stops short of, so that the two surely cross.
_OVERSHOOT = 1e-3


@dataclass(frozen=True)
class Loops:
    """Drawn lines, sorted by what they enclose."""

    rings: list[Floats]
    unused: list[Floats]
    """The lines that enclose nothing."""
    dividers: list[Floats]
    """The lines between two faces of one network, whose outer edge is among the rings."""
    doubled: list[Floats]
    """Loops that enclose only a sliver: each is a line that was drawn twice."""
    networks: int = 0
    """So many of the last rings are the outer edges of lines that branch or cross."""


def find_loops(lines: Sequence[Floats], gap: float) -> Loops:
    """The loops that the lines form, also by branching and crossing. Ends within `gap` meet."""
    plain = end_to_end(lines, gap)
    faces, unused = faces_between(plain.unused, gap)
    outer = polygons(shapely.polygonize([chained(uncancelled(counterclockwise_edges(faces)))]))
    networks, doubled = _wide_and_slivers([shapely.get_coordinates(face.exterior) for face in outer], gap)
    is_divided = len(_common_sides([face for face in faces if not is_sliver(face.exterior, gap)])) > 0
    dividers = points_of(chained(_common_sides(faces))) if is_divided else []
    return Loops(plain.rings + networks, unused, dividers, plain.doubled + doubled, len(networks))


def _wide_and_slivers(rings: list[Floats], gap: float) -> tuple[list[Floats], list[Floats]]:
    thin = [is_sliver(LineString(ring), gap) for ring in rings]
    return list(compress(rings, np.logical_not(thin))), list(compress(rings, thin))


def _common_sides(faces: list[Polygon]) -> Floats:
    sides = counterclockwise_edges(faces)
    _, key = edge_keys(sides[:, 0], sides[:, 1])
    _, first, count = np.unique(key, return_index=True, return_counts=True)
    return np.asarray(sides[first[count > 1]])


def end_to_end(lines: Sequence[Floats], gap: float) -> Loops:
    """Only the loops that need no branch or crossing to close."""
    rings, loose = _closed_and_open(lines)
    exact, loose = _closed_and_open(points_of(_chained_once(loose)))
    mended, loose = _closed_and_open(with_ends_joined(loose, gap))
    wide, doubled = _wide_and_slivers(mended, gap)
    return Loops(rings + exact + wide, loose, [], doubled)


def with_ends_joined(lines: list[Floats], gap: float) -> list[Floats]:
    """Lines that meet exactly are joined first, so that short steps along a curve are not welded."""
    chains = points_of(_chained_once(lines))
    if not chains:
        return []
    ends = welded(np.concatenate([chain[[0, -1]] for chain in chains]), gap).reshape(-1, 2, 2)
    for chain, moved in zip(chains, ends, strict=True):
        chain[[0, -1]] = moved
    return points_of(_chained_once(chains))


def points_of(lines: BaseGeometry) -> list[Floats]:
    """The points along each line of a geometry."""
    return [shapely.get_coordinates(line) for line in shapely.get_parts(lines) if not line.is_empty]


def _closed_and_open(lines: Sequence[Floats]) -> tuple[list[Floats], list[Floats]]:
    """A line that only runs out and back is open."""
    closed = [len(line) > 3 and bool((line[0] == line[-1]).all()) for line in lines]
    return list(compress(lines, closed)), list(compress(lines, np.logical_not(closed)))


def once(segments: Floats) -> Floats:
    """The segments, with those that were drawn twice taken once."""
    points, index = number_points(segments.reshape(-1, 2))
    return np.asarray(points[np.unique(np.sort(index.reshape(-1, 2), axis=1), axis=0)])


def _chained_once(lines: list[Floats]) -> BaseGeometry:
    return chained(once(segments_of(lines)))


def faces_between(lines: list[Floats], gap: float) -> tuple[list[Polygon], list[Floats]]:
    """The faces between lines that branch or cross, each with its holes filled, and the lines round none."""
    if not lines:
        return [], []
    faces, bridges, dangling, _ = shapely.polygonize_full(
        [noded(shapely.MultiLineString(lines + links_to_sides(lines, gap)))]
    )
    unused = shapely.get_parts(chained(segments_of(points_of(bridges) + points_of(dangling))))
    return [Polygon(face.exterior) for face in polygons(faces)], points_of(
        unused[shapely.length(unused) > 2 * gap]
    )


def is_sliver(ring: LineString, gap: float) -> bool:
    """Whether the ring is only the space between two copies of a line that was drawn twice."""
    return bool(fill_rings([shapely.get_coordinates(ring)]).area < gap * ring.length / 4)


def links_to_sides(lines: list[Floats], gap: float) -> list[Floats]:
    """Short lines from each loose end to the side of a line that it almost touches."""
    segments = segments_of(lines)
    along = np.cumsum(np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1))
    owner = np.repeat(np.arange(len(lines)), [len(line) - 1 for line in lines])
    before = np.append(0, along[:-1])
    ends = np.concatenate([line[[0, -1]] for line in lines])
    places = np.column_stack([before[np.diff(owner, prepend=-1) > 0], along[np.diff(owner, append=-1) != 0]])
    _, number = number_points(ends)
    spots, sides = shapely.points(ends), shapely.linestrings(segments)
    end, side = shapely.STRtree(sides).query(spots, predicate="dwithin", distance=gap)
    place = places.ravel()[end]
    own = (owner[side] == end // 2) & (np.maximum(before[side] - place, place - along[side]) < 2 * gap)
    wanted = ~own & (np.bincount(number)[number[end]] == 1)
    end, side = end[wanted], side[wanted]
    order = np.argsort(shapely.distance(spots[end], sides[side]))
    nearest = order[np.unique(end[order], return_index=True)[1]]
    links = shapely.shortest_line(spots[end[nearest]], sides[side[nearest]])
    reach = shapely.length(links)
    points = shapely.get_coordinates(links[reach > 0]).reshape(-1, 2, 2)
    points[:, 1] += (points[:, 1] - points[:, 0]) * (_OVERSHOOT * gap / reach[reach > 0, None])
    return list(points)
