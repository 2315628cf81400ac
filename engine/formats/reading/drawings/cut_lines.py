"""What a drawing's strokes cut out."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely
from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from ....geometry.filling import segments_of
from ....geometry.gaps import find_gaps
from ....geometry.loops import end_to_end
from ....geometry.parts import Floats
from ....geometry.shared_cuts import loops_of_parts
from ....geometry.tracing import END_GAP, distinct, enclosed, extent
from .figures import Figure
from .tolerances import MOSTLY, WIDEST_END_GAP

Pen = tuple[str, tuple[str, ...], bool]
"""What tells one kind of line from another: its colour, in CAD its layer, and whether it is dashed."""


def pen_of(figure: Figure, is_cad: bool) -> Pen:
    return figure.colour, figure.layers if is_cad else (), figure.is_dashed


class CutLines:
    """The loops that some strokes form, the shape within those, and the lines that are left."""

    def __init__(self, strokes: Sequence[Figure], close_gaps: float | None) -> None:
        self._strokes = strokes
        lines = distinct([line for stroke in strokes for line in stroke.lines])
        kinds = {(s.colour, s.layers, s.is_dashed, s.region is None, s.border_of is None) for s in strokes}
        self._is_one_kind = len(kinds) == 1
        self.gap = _end_gap(lines)
        loops = loops_of_parts(lines, self.gap)
        self.closed = find_gaps(loops.unused, close_gaps) if close_gaps else []
        if self.closed:
            loops = loops_of_parts(lines + [gap.ends for gap in self.closed], self.gap)
        self.rings, self.unused, self.dividers = loops.rings, loops.unused, loops.dividers
        self.doubled = [line for line in loops.doubled if extent([line]) > 2 * self.gap]
        self.dividers += loops.doubled
        traced = enclosed(self.rings, self.gap)
        self.shape: MultiPolygon = traced.shape
        self.warnings = traced.warnings

    def drawn_by(self, steps: Floats) -> list[Figure]:
        """For steps of shape (n, 2, 2), the stroke that each is part of, or one just like it."""
        if not len(steps) or self._is_one_kind:
            return list(self._strokes[:1]) * len(steps)
        tree, owners = self._steps
        _, nearest = tree.query_nearest(shapely.points(steps.mean(axis=1)), all_matches=False)
        return [self._strokes[owner] for owner in owners[nearest].tolist()]

    @cached_property
    def owners(self) -> list[Figure]:
        """For each ring, the stroke that draws its longest step."""
        steps = [segments_of([ring]) for ring in self.rings]
        return self.drawn_by(
            np.array([each[np.linalg.norm(each[:, 1] - each[:, 0], axis=1).argmax()] for each in steps])
        )

    @cached_property
    def _steps(self) -> tuple[shapely.STRtree, np.typing.NDArray[np.int64]]:
        steps = [segments_of(stroke.lines) for stroke in self._strokes]
        owners = np.repeat(np.arange(len(steps)), list(map(len, steps)))
        return shapely.STRtree(shapely.linestrings(np.concatenate(steps))), owners


def drawn_on(strokes: Sequence[Figure], fills: BaseGeometry, is_cad: bool, close_gaps: float) -> list[Figure]:
    """The strokes of each pen that closes no loop, and is dashed or lies mostly on the rest of the drawing.

    Those are score lines, hatching or centre lines. Where they cross they must not cut holes.
    """
    pens: dict[Pen, list[Figure]] = {}
    for stroke in strokes:
        pens.setdefault(pen_of(stroke, is_cad), []).append(stroke)
    if len(pens) < 2 and fills.is_empty:
        return []
    lines = {pen: distinct([line for each in group for line in each.lines]) for pen, group in pens.items()}
    gap = max(_end_gap([line for group in lines.values() for line in group]), close_gaps)
    rings = {pen: end_to_end(group, gap).rings for pen, group in lines.items()}
    open_pens = [pen for pen in pens if lines[pen] and not rings[pen]]
    solid = [line for pen in open_pens if not pens[pen][0].is_dashed for line in lines[pen]]
    close_together = len(open_pens) > 1 and bool(end_to_end(solid, gap).rings)
    outlines = shapely.MultiLineString([ring for group in rings.values() for ring in group])
    hull = shapely.GeometryCollection([outlines, fills]).convex_hull
    shapely.prepare(hull)
    has_others = bool(solid) or not hull.is_empty
    return [
        stroke
        for pen in open_pens
        if (has_others if pens[pen][0].is_dashed else not close_together and _lie_on(lines[pen], hull))
        for stroke in pens[pen]
    ]


def _end_gap(lines: list[Floats]) -> float:
    return min(END_GAP * extent(lines), WIDEST_END_GAP)


def _lie_on(lines: list[Floats], region: BaseGeometry) -> bool:
    steps = segments_of(lines)
    lengths = np.linalg.norm(steps[:, 1] - steps[:, 0], axis=1)
    return bool(lengths[shapely.contains_xy(region, *steps.mean(axis=1).T)].sum() > MOSTLY * lengths.sum())
