"""Cut lines that two parts have in common."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from .filling import chained, fill_rings, noded, segments_of
from .loops import Loops, find_loops, is_sliver, links_to_sides, once, points_of
from .parts import Flags, Floats, Geometries, polygons, split

# Of the gap: lines this near each other are the same line, cut up and put together by an overlay.
_SAME_LINE = 1e-3
# Where a step is compared with an outline, as shares of its length.
_SAMPLES = np.linspace(0, 1, 5)


def loops_of_parts(lines: list[Floats], gap: float) -> Loops:
    """`find_loops`, for lines of which some may belong to two parts."""
    loops = _without_grids(find_loops(lines, gap), gap)
    while len((more := _with_neighbours(loops, gap)).rings) > len(loops.rings):
        loops = more  # A part that was closed by its neighbour can close the next.
    return more


def _without_grids(loops: Loops, gap: float) -> Loops:
    """Lines that cross on their way from edge to edge of an outline divide it, and make no hole."""
    count = len(loops.rings) - loops.networks
    if not (count and loops.networks and loops.unused):
        return loops
    rings, lines = loops.rings[:count], shapely.get_parts(shapely.MultiLineString(loops.unused))
    outlines = shapely.STRtree([shapely.LineString(ring) for ring in rings])
    tree, holes, grids = shapely.STRtree(lines), list[Floats](), list[Floats]()
    for network in loops.rings[count:]:
        arms = lines[tree.query(edge := shapely.LineString(network), predicate="dwithin", distance=gap)]
        reached, times = np.unique(
            outlines.query(arms, predicate="dwithin", distance=gap)[1], return_counts=True
        )
        is_grid = any(fill_rings([rings[index]]).covers(edge) for index in reached[times > 1])
        (grids if is_grid else holes).append(network)
    return Loops(rings + holes, loops.unused, loops.dividers + grids, loops.doubled)


def _with_neighbours(loops: Loops, gap: float) -> Loops:
    """With the outlines that open lines make together with a loop that they end on.

    A part is often drawn with three sides, where its neighbour already has the fourth.
    """
    if not (loops.rings and loops.unused):
        return loops
    ends = shapely.points(np.concatenate([line[[0, -1]] for line in loops.unused]))
    outlines = np.array([shapely.LineString(ring) for ring in loops.rings], dtype=object)
    touched = np.unique(shapely.STRtree(outlines).query(ends, predicate="dwithin", distance=gap)[1])
    if not len(touched):
        return loops
    lines = loops.unused + [loops.rings[index] for index in touched]
    faces = polygons(shapely.polygonize([noded(shapely.MultiLineString(lines + links_to_sides(lines, gap)))]))
    insides = np.array([fill_rings([loops.rings[index]]) for index in touched], dtype=object)
    tree, loose = shapely.STRtree(outlines[touched]), shapely.MultiLineString(loops.unused)
    new = []
    for face in faces:
        beside = tree.query(face.exterior, predicate="dwithin", distance=_SAME_LINE * gap)
        if shapely.intersects(insides[beside], face.point_on_surface()).any() or is_sliver(
            face.exterior, gap
        ):
            continue
        if len(beside) and face.exterior.buffer(_SAME_LINE * gap).intersection(loose).length > 2 * gap:
            new.append(face.exterior)
    rest = points_of(
        loose.difference(shapely.union_all(shapely.buffer(new, _SAME_LINE * gap))) if new else loose
    )
    unused = [line for line in rest if shapely.LineString(line).length > 2 * gap]
    return replace(loops, rings=loops.rings + [shapely.get_coordinates(ring) for ring in new], unused=unused)


def common_edges(rings: list[Floats], gap: float, touch: float) -> list[Floats]:
    """The steps along which loops lie side by side, within `touch`, and overlap by no more than `gap`."""
    outlines = np.array([shapely.LineString(ring) for ring in rings], dtype=object)
    pairs = shapely.STRtree(outlines).query(outlines, predicate="dwithin", distance=touch)
    pairs = pairs[:, pairs[0] != pairs[1]]
    insides = {index: fill_rings([rings[index]]) for index in np.unique(pairs).tolist()}
    common: list[Floats] = []
    for one, other in pairs.T.tolist():
        overlap = insides[one].intersection(insides[other])
        if overlap.area <= gap * overlap.length / 2:
            steps = segments_of([rings[one]])
            common += list(steps[shapely.dwithin(shapely.linestrings(steps), outlines[other], gap)])
    return common


def parted(shape: MultiPolygon, lines: list[Floats], gap: float, hair: float) -> tuple[MultiPolygon, int]:
    """The shape with a slot `hair` wide wherever the lines part an island, and the count of such parts.

    Lines that stop within `gap` of an edge reach it. Those that part nothing leave no trace.
    """
    if not lines:
        return shape, 0
    steps = segments_of(lines)
    tree, islands, count = shapely.STRtree(shapely.linestrings(steps)), [], 0
    for island in polygons(shape):
        faces = _faces(island, steps[tree.query(island, predicate="intersects")], gap)
        if len(faces) < 2:
            islands.append(island)
            continue
        count += len(faces)
        inner = _away_from(island, segments_of(points_of(shapely.get_rings(faces))), _SAME_LINE * gap)
        slots = shapely.buffer(
            shapely.get_parts(chained(once(inner))), hair / 2, quad_segs=1, cap_style="square"
        )
        near = shapely.STRtree(slots)
        for face in faces:
            rest = polygons(
                face.difference(shapely.union_all(slots[near.query(face, predicate="intersects")]))
            )
            islands += [part for part in rest if part.area > hair * part.length]
    return MultiPolygon(islands), count


def along_edges(shape: MultiPolygon | Polygon, steps: Floats, distance: float) -> Flags:
    """For steps of shape (n, 2, 2): whether each keeps within `distance` of the shape's edges."""
    if not len(steps):
        return np.zeros(0, dtype=bool)
    rings: Geometries = shapely.get_rings(shapely.get_parts(shape))
    sides = shapely.linestrings(segments_of(points_of(rings)))
    samples = steps[:, :1] + _SAMPLES[:, None] * (steps[:, 1:] - steps[:, :1])
    spots = shapely.points(samples.reshape(-1, 2))
    is_near = np.zeros(len(spots), dtype=bool)
    is_near[shapely.STRtree(sides).query(spots, predicate="dwithin", distance=distance)[0]] = True
    return np.asarray(is_near.reshape(-1, len(_SAMPLES)).all(axis=1))


def _away_from(island: Polygon, steps: Floats, distance: float) -> Floats:
    return np.asarray(steps[~along_edges(island, steps, distance)])


def _faces(island: Polygon, steps: Floats, gap: float) -> list[Polygon]:
    """What the steps cut the island into, without the slivers between lines that were drawn twice."""
    if not len(steps) or not len(steps := _away_from(island, steps, gap)):
        return [island]
    lines = points_of(chained(once(steps)))  # A line that both parts draw would run back and have no ends.
    lines += links_to_sides(lines + points_of(shapely.get_rings(island)), gap)
    cuts = shapely.get_parts(noded(shapely.MultiLineString(lines)))
    return [face for face in split(island, cuts) if not is_sliver(face.exterior, gap)]
