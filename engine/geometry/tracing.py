"""The shape that drawn lines stand for, where no fill says what is inside."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import LineString, MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from ..basics.errors import PartitionError
from .filling import fill_rings, joined, refuse_tangle
from .loops import find_loops, with_ends_joined
from .parts import Floats, Geometries
from .repair import Repaired

# Of the drawing's size: loose ends this near each other were meant to meet. CAD exports round that much.
END_GAP = 5e-4
# Of the shape's size: an island smaller than this is dirt, and could not be made.
SPECK = 1e-3
# Of the shape's size and area: so is a hair that is both thinner and smaller than this.
_HAIR_WIDTH, _HAIR_AREA = 2e-4, 1e-4
# Of the end gap: a smaller loop is a dot, left by a circle of no radius or by rounding.
_DOT = 1e-3
# Of a loop's area: one that sticks out of another by less only touches it from inside.
_STICKING_OUT = 1e-4
# Of a loop's area: a smaller twist comes from ends that overshoot, or from corner loops.
_TWISTED = 1e-2
# Of an open line's length: with its ends nearer than this, it was meant as an outline.
_ALMOST_CLOSED = 0.1
# Of the shape's area: leaving out an outline that is larger would give another shape altogether.
_MAIN_OUTLINE = 0.25


def trace(lines: Sequence[Floats], beside: Sequence[BaseGeometry] = ()) -> Repaired:
    """Loops that cross are joined. A loop within another is a hole, and one within a hole an island.

    `beside` is the rest of the shape, which tells a stray line from a broken outline.
    """
    lines = distinct(lines)
    if not lines:
        return Repaired(MultiPolygon())
    gap = END_GAP * extent(lines)
    loops = find_loops(lines, gap)
    traced = enclosed(loops.rings, gap)
    if broken_outline(loops.unused, joined([traced.shape, *beside])) is not None:
        raise PartitionError(
            f"The outline is not closed: it has a gap wider than {END_GAP:.2%} of its size. "
            "Join its loose ends, or delete the line if it is no outline."
        )
    divided = "Lines that divide an outline were left out. Draw each hole as a loop of its own."
    warnings = (*open_line_warnings(len(loops.unused)), *[divided] * bool(loops.dividers), *traced.warnings)
    return Repaired(traced.shape, warnings)


def distinct(lines: Sequence[Floats]) -> list[Floats]:
    """The lines that have a length, without exact copies."""
    return list({line.tobytes(): line for line in lines if np.ptp(line, axis=0).any()}.values())


def extent(lines: Sequence[Floats]) -> float:
    """The longer side of the box round the lines."""
    return float(np.ptp(np.concatenate(lines), axis=0).max()) if len(lines) else 0.0


def enclosed(rings: Sequence[Floats], gap: float) -> Repaired:
    """The shape that closed lines outline, by the rules of `trace`. `gap` is the drawing's precision."""
    rings = [ring for ring in rings if np.ptp(ring, axis=0).max() > _DOT * gap]
    refuse_tangle(shapely.MultiLineString(rings))
    shape, crossing = _nested(rings)
    warning = "Outlines that cross were joined. A hole must lie wholly inside its outline."
    return Repaired(shape, (warning,) * crossing)


def broken_outline(lines: list[Floats], shape: MultiPolygon) -> Floats | None:
    """The open line, if any, that looks like the main outline. Without it only the holes would be read."""
    for line in lines + with_ends_joined(lines, _ALMOST_CLOSED * extent(lines) / 4):
        path = LineString(line)
        hull = path.convex_hull
        if hull.area > _MAIN_OUTLINE * shape.area:
            opening = float(np.hypot(*(line[0] - line[-1])))
            if (opening < _ALMOST_CLOSED * path.length and not shape.covers(path)) or hull.covers(shape):
                return line
    return None


def without_specks(shape: MultiPolygon) -> Repaired:
    """The shape without islands that are far too small, or too thin, to be meant."""
    islands = shapely.get_parts(shape)
    sizes = np.ptp(shapely.bounds(islands).reshape(-1, 2, 2), axis=1).max(axis=1)
    size, areas = sizes.max(initial=0), shapely.area(islands)
    hairs = (2 * areas < _HAIR_WIDTH * size * shapely.length(islands)) & (areas < _HAIR_AREA * shape.area)
    specks = (sizes < SPECK * size) | hairs
    return Repaired(MultiPolygon(list(islands[~specks])), speck_warnings(int(specks.sum())))


def open_line_warnings(count: int) -> tuple[str, ...]:
    return (f"{counted(count, 'open line')} left out. Close any that is part of the outline.",) * bool(count)


def speck_warnings(count: int) -> tuple[str, ...]:
    return (f"{counted(count, 'speck')} left out, under {SPECK:.1%} of the shape's size across.",) * bool(
        count
    )


def counted(count: int, noun: str) -> str:
    """The start of a sentence: "1 line was" or "2 lines were"."""
    return f"1 {noun} was" if count == 1 else f"{count:,} {noun}s were"


def _nested(rings: list[Floats]) -> tuple[MultiPolygon, bool]:
    """The shape, and whether any of its loops cross."""
    filled = [fill_rings([ring]) for ring in rings]
    # The plain area counts a reversed lobe as less than nothing, and a doubly wound one twice.
    plain = np.array([Polygon(ring).area if len(ring) > 3 else 0.0 for ring in rings])
    twisted = bool((np.abs([loop.area for loop in filled] - plain) > _TWISTED * plain).any())
    loops = np.array(
        sorted((loop for loop in filled if loop.area), key=lambda loop: -loop.area), dtype=object
    )
    regions, crossing = _with_holes(loops)
    # An outline that its inner loops fill completely only repeats their outer edges.
    repeats = [index for index, region in regions.items() if region.area < _STICKING_OUT * loops[index].area]
    if repeats:
        regions, crossing = _with_holes(np.delete(loops, repeats))
    return joined(list(regions.values())), crossing or twisted


def _with_holes(loops: Geometries) -> tuple[dict[int, BaseGeometry], bool]:
    """For loops in order of falling area: each outer one less its holes, and whether any two cross."""
    around, crossing = _surrounding(loops)
    holes: dict[int, list[MultiPolygon]] = {}
    twins: set[int] = set()
    for index, loop in enumerate(loops):
        parent = max(around[index] - twins, default=None)
        if parent is not None and loop.area > (1 - _STICKING_OUT) * loops[parent].area:
            twins.add(index)
        elif parent is not None and parent in holes:
            holes[parent].append(loop)
        else:
            holes[index] = []
    return {index: loops[index].difference(joined(inner)) for index, inner in holes.items()}, crossing


def _surrounding(loops: Geometries) -> tuple[list[set[int]], bool]:
    """For loops in order of falling area: the earlier ones around each, and whether any two cross."""
    shapely.prepare(loops)
    outer, inner = shapely.STRtree(loops).query(loops, predicate="intersects")
    outer, inner = outer[outer < inner], inner[outer < inner]
    shares = np.ones(len(outer))
    partly = ~shapely.covers(loops[outer], loops[inner])
    shared = shapely.intersection(loops[outer[partly]], loops[inner[partly]])
    shares[partly] = shapely.area(shared) / shapely.area(loops[inner[partly]])
    within = shares > 1 - _STICKING_OUT
    around: list[set[int]] = [set() for _ in loops]
    for container, index in zip(outer[within].tolist(), inner[within].tolist(), strict=True):
        around[index].add(container)
    return around, bool((shares[~within] > _STICKING_OUT).any())
