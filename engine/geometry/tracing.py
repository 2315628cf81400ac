"""The shape that drawn lines stand for, where no fill says what is inside."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import LineString, MultiPolygon
from shapely.geometry.base import BaseGeometry

from ..basics.errors import PartitionError
from ..basics.steps import Pauses, finish
from .filling import joined, refuse_tangle
from .loops import find_loops, with_ends_joined
from .nested_loops import nested_steps
from .parts import Floats
from .repair import Repaired

# Of the drawing's size: loose ends this near each other were meant to meet. CAD exports round that much.
END_GAP = 5e-4
# Of the shape's size: an island smaller than this is dirt, and could not be made.
SPECK = 1e-3
# Of the shape's size and area: so is a hair that is both thinner and smaller than this.
_HAIR_WIDTH, _HAIR_AREA = 2e-4, 1e-4
# Of the end gap: a smaller loop is a dot, left by a circle of no radius or by rounding.
_DOT = 1e-3
# Of an open line's length: with its ends nearer than this, it was meant as an outline.
_ALMOST_CLOSED = 0.1
# Of the shape's area: leaving out an outline that is larger would give another shape altogether.
_MAIN_OUTLINE = 0.25


def trace(lines: Sequence[Floats], beside: Sequence[BaseGeometry] = ()) -> Repaired:
    """Loops that cross are joined. A loop within another is a hole, and one within a hole an island.

    `beside` is the rest of the shape, which tells a stray line from a broken outline.
    """
    return finish(trace_steps(lines, beside))


def trace_steps(lines: Sequence[Floats], beside: Sequence[BaseGeometry] = ()) -> Pauses[Repaired]:
    """`trace` in short steps."""
    lines = distinct(lines)
    yield
    if not lines:
        return Repaired(MultiPolygon())
    gap = END_GAP * extent(lines)
    loops = find_loops(lines, gap)
    yield
    traced = yield from _enclosed_steps(loops.rings, gap)
    yield
    if loops.unused and broken_outline(loops.unused, joined([traced.shape, *beside])) is not None:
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
    return finish(_enclosed_steps(rings, gap))


def _enclosed_steps(rings: Sequence[Floats], gap: float) -> Pauses[Repaired]:
    rings = [ring for ring in rings if np.ptp(ring, axis=0).max() > _DOT * gap]
    yield
    lines = shapely.multilinestrings([shapely.linestrings(ring) for ring in rings] or [LineString()])
    yield
    if not lines.is_simple:
        refuse_tangle(lines)
    shape, crossing = yield from nested_steps(rings)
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
    return Repaired(
        MultiPolygon(list(islands[~specks])) if specks.any() else shape, speck_warnings(int(specks.sum()))
    )


def open_line_warnings(count: int) -> tuple[str, ...]:
    return (f"{counted_were(count, 'open line')} left out. Close any that is part of the outline.",) * bool(
        count
    )


def speck_warnings(count: int) -> tuple[str, ...]:
    return (
        f"{counted_were(count, 'speck')} left out, under {SPECK:.1%} of the shape's size across.",
    ) * bool(count)


def counted_were(count: int, noun: str) -> str:
    """The start of a sentence: "1 line was" or "2 lines were"."""
    return f"1 {noun} was" if count == 1 else f"{count:,} {noun}s were"
