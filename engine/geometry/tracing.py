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
from .parts import Floats
from .repair import Repaired

# Of the drawing's size: loose ends this near each other were meant to meet. CAD exports round that much.
END_GAP = 5e-4
# Of the shape's size: an island smaller than this is dirt, and could not be made.
SPECK = 1e-3
# Of that gap: a smaller loop is a dot, left by a circle of no radius or by rounding.
_DOT = 1e-3
# Of a loop's area: one that sticks out of another by less only touches it from inside.
_STICKING_OUT = 1e-4
# Of a loop's area: a smaller twist comes from ends that overshoot.
_TWISTED = 1e-3
# Of an open line's length: with its ends nearer than this, it was meant as an outline.
_ALMOST_CLOSED = 0.1
# Of the shape's area: leaving out an outline that is larger would give another shape altogether.
_MAIN_OUTLINE = 0.25


def trace(lines: Sequence[Floats], beside: Sequence[BaseGeometry] = ()) -> Repaired:
    """Loops that cross are joined. A loop within another is a hole, and one within a hole an island.

    `beside` is the rest of the shape, which tells a stray line from a broken outline.
    """
    lines = list({line.tobytes(): line for line in lines if np.ptp(line, axis=0).any()}.values())
    if not lines:
        return Repaired(MultiPolygon())
    gap = END_GAP * float(np.ptp(np.concatenate(lines), axis=0).max())
    rings, unused, divided = find_loops(lines, gap)
    rings = [ring for ring in rings if np.ptp(ring, axis=0).max() > _DOT * gap]
    refuse_tangle(shapely.MultiLineString(rings))
    shape, crossing = _nested(rings)
    if unused:
        _refuse_broken_outline(unused, joined([shape, *beside]))
    notes = {
        f"{counted(len(unused), 'open line')} left out. Close any that is part of the outline.": bool(unused),
        "Lines that divide an outline were left out. Draw each hole as a loop of its own.": divided,
        "Outlines that cross were joined. A hole must lie wholly inside its outline.": crossing,
    }
    return Repaired(shape, tuple(note for note, applies in notes.items() if applies))


def without_specks(shape: MultiPolygon) -> Repaired:
    """The shape without islands that are far too small to be meant."""
    islands = shapely.get_parts(shape)
    sizes = np.ptp(shapely.bounds(islands).reshape(-1, 2, 2), axis=1).max(axis=1)
    specks = sizes < SPECK * sizes.max(initial=0)
    return Repaired(MultiPolygon(list(islands[~specks])), speck_warnings(int(specks.sum())))


def speck_warnings(count: int) -> tuple[str, ...]:
    return (f"{counted(count, 'speck')} left out, under {SPECK:.1%} of the shape's size.",) * bool(count)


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
    shape = joined([loops[index].difference(joined(inner)) for index, inner in holes.items()])
    return shape, crossing or twisted


def _surrounding(loops: np.typing.NDArray[np.object_]) -> tuple[list[set[int]], bool]:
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


def _refuse_broken_outline(lines: list[Floats], shape: MultiPolygon) -> None:
    """Without its outer loop, a drawing would be read as just its holes."""
    size = float(np.ptp(np.concatenate(lines), axis=0).max())
    for line in lines + with_ends_joined(lines, _ALMOST_CLOSED * size / 4):
        path = LineString(line)
        opening, hull = float(np.hypot(*(line[0] - line[-1]))), path.convex_hull
        almost_closed = opening < _ALMOST_CLOSED * path.length and not shape.covers(path)
        if hull.area > _MAIN_OUTLINE * shape.area and (almost_closed or hull.covers(shape)):
            raise PartitionError(
                f"The outline is not closed: it has a gap wider than {END_GAP:.2%} of its size. "
                "Join its loose ends, or delete the line if it is no outline."
            )
