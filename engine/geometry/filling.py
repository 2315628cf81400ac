"""The region that closed outlines enclose, by their winding numbers."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from ..basics.errors import PartitionError
from ..basics.limits import MAX_CROSSINGS
from ..basics.steps import Pauses, finish
from .parts import Floats, Indices, as_complex, polygons, ranges

_SAMPLED_SEGMENTS = 200
_MANY_SEGMENTS = 1_000  # fewer are as quickly joined by GEOS
_PAIRS_AT_ONCE = 2_000_000


def segments_of(lines: Sequence[Floats]) -> Floats:
    """The start and end of every step along some lines, with shape (n, 2, 2)."""
    return np.concatenate([np.empty((0, 2, 2)), *(np.stack([line[:-1], line[1:]], axis=1) for line in lines)])


def fill_rings(rings: Sequence[Floats], *, even_odd: bool = False) -> MultiPolygon:
    """What the rings wind around. A ring's last point is joined to its first."""
    rings = [np.concatenate([ring, ring[:1]]) for ring in rings if len(ring) > 2]
    if len(rings) == 1 and (simple := shapely.Polygon(rings[0])).is_valid:
        return MultiPolygon([simple])
    return fill(segments_of(rings), even_odd=even_odd)


def fill(segments: Floats, *, even_odd: bool = False) -> MultiPolygon:
    """What directed segments wind around. Together they must form closed loops, in any order."""
    return finish(fill_steps(segments, even_odd=even_odd))


def fill_steps(segments: Floats, *, even_odd: bool = False) -> Pauses[MultiPolygon]:
    """`fill` in short steps."""
    lines = chained(segments) if len(segments) < _MANY_SEGMENTS else _chained_loops(segments)
    yield
    lines = noded(lines)
    yield
    faces = np.array(polygons(shapely.polygonize([lines])), dtype=object)
    yield
    winding = _winding_numbers(shapely.get_coordinates(shapely.point_on_surface(faces)), segments)
    yield
    return joined(list(faces[winding % 2 == 1 if even_odd else winding != 0]))


def joined(regions: Sequence[BaseGeometry]) -> MultiPolygon:
    """The union of valid regions."""
    islands = polygons(np.array(regions, dtype=object))
    apart = shapely.multipolygons(islands) if islands else MultiPolygon()
    return apart if apart.is_valid else MultiPolygon(polygons(shapely.union_all(islands)))


def chained(segments: Floats) -> BaseGeometry:
    """The segments as lines that run from one loose end or junction to the next."""
    if not len(segments):
        return shapely.MultiLineString()
    return shapely.line_merge(shapely.multilinestrings(shapely.linestrings(segments)))


def _chained_loops(segments: Floats) -> BaseGeometry:
    """`chained` for segments that form closed loops, which is much quicker."""
    segments = segments[(segments[:, 0] != segments[:, 1]).any(axis=1)]
    starts, ends = as_complex(segments[:, 0]), as_complex(segments[:, 1])
    by_start, by_end = np.argsort(starts), np.argsort(ends)
    corners = starts[by_start]
    if not len(segments) or (corners != ends[by_end]).any():
        return chained(segments)
    repeated = corners[1:] == corners[:-1]
    junction = np.append(repeated, False) | np.append(False, repeated)
    following = np.where(junction, -1, by_start)[np.argsort(by_end)].tolist()
    order, stops, waiting = list[int](), list[int](), [True] * len(segments)
    for segment in [*by_start[junction].tolist(), *range(len(segments))]:
        if waiting[segment]:
            while segment >= 0 and waiting[segment]:
                order.append(segment)
                waiting[segment], segment = False, following[segment]
            stops.append(len(order))
    ordered = segments[order]
    points = np.insert(ordered[:, 0], stops, ordered[np.subtract(stops, 1), 1], axis=0)
    line = np.repeat(np.arange(len(stops)), np.diff([0, *stops]) + 1)
    return shapely.multilinestrings(shapely.linestrings(points, indices=line))


def noded(lines: BaseGeometry) -> BaseGeometry:
    """The lines, split wherever they meet."""
    if lines.is_simple:
        return lines
    refuse_tangle(lines)
    return shapely.union_all(lines)


def refuse_tangle(lines: BaseGeometry) -> None:
    """Raise if the lines cross too often to be untangled. Counting a sample keeps the refusal quick."""
    points, line = shapely.get_coordinates(shapely.get_parts(lines), return_index=True)
    if len(points) ** 2 / 2 <= MAX_CROSSINGS:
        return
    steps = shapely.linestrings(segments_of([points])[line[:-1] == line[1:]])
    sample = np.random.default_rng(0).permutation(steps)[:_SAMPLED_SEGMENTS]
    tree, crossings = shapely.STRtree(steps), 0.0
    for step in sample:
        crossings += len(tree.query(step, predicate="crosses")) * len(steps) / len(sample) / 2
        if crossings > MAX_CROSSINGS:
            raise PartitionError(
                f"The outlines cross each other more than the limit of {MAX_CROSSINGS:,} times. "
                "Remove hatching and scribbles, or check the order of the corners."
            )


def _winding_numbers(points: Floats, segments: Floats) -> Indices:
    """Each segment counts for the points that lie level with it and to its left."""
    order = np.argsort(points[:, 1])
    first, last = np.searchsorted(points[order, 1], np.sort(segments[:, :, 1], axis=1)).T
    winding = np.zeros(len(points))
    batches = 1 + int((last - first).sum()) // _PAIRS_AT_ONCE
    for batch in np.array_split(np.arange(len(segments)), batches):
        counts = last[batch] - first[batch]
        point = order[ranges(first[batch], counts)]
        start, end = np.moveaxis(segments[np.repeat(batch, counts)] - points[point, None], 1, 0)
        rise = np.sign(end[:, 1] - start[:, 1])
        passes_right = rise * (start[:, 0] * end[:, 1] - start[:, 1] * end[:, 0]) > 0
        winding += np.bincount(point, rise * passes_right, len(points))
    return winding.astype(int)
