"""Theorem 1: boundary pieces, then interior pieces."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from ..basics.errors import PartitionError
from ..basics.steps import Steps, within
from ..bounds import Bound
from ..geometry.parts import spacing
from ..result import Estimate, Partition
from .blown_up_pieces import blow_up
from .enclosed_pieces import enclose
from .estimation import Survey, estimate_from, survey_steps
from .fields import FieldGrid, fields
from .fragments import fragments, free_intervals
from .intervals import Interval
from .joining import join_steps
from .overlay import conformed, faces
from .path_intervals import PathBoundary
from .subfields import interior_pieces
from .tolerances import SNAP, SNAP_GAPS

MAX_PIECES = 250_000  # by the estimate; high, because the perimeter rule has so fine a grid
_SURVEYED, _CONSTRUCTED = 0.3, 0.8  # shares of the whole work
_ENCLOSED, _GRIDDED = 0.1, 0.3  # shares of the work on one simple part


@dataclass
class WeaklySimplePieces:
    """The paper's pieces, each as the list of its lobes. Those without area have none."""

    boundary: list[list[Polygon]] = field(default_factory=list)
    interior: list[list[Polygon]] = field(default_factory=list)
    complete: list[Polygon] = field(default_factory=list)
    """Whole squares, away from all boundary pieces."""


def partition_steps(shape: MultiPolygon, bound: Bound) -> Steps[Partition]:
    """The paper's partition as solid pieces. Too large a job is refused before any piece is made."""
    surveys = yield from within(survey_steps(shape, bound), 0, _SURVEYED)
    estimate = estimate_from(surveys, bound)
    _refuse_past_limit(estimate)
    tolerance = max(SNAP * bound.span, SNAP_GAPS * spacing(shape))
    made = yield from within(construct(surveys, bound, tolerance), _SURVEYED, _CONSTRUCTED)
    weakly_simple = made.boundary + made.interior
    solid = conformed([lobe for lobes in weakly_simple for lobe in lobes], tolerance)
    is_lobe = np.array([len(lobes) > 1 for lobes in weakly_simple for _ in lobes], dtype=bool)
    joined = yield from within(join_steps(solid, is_lobe, bound, shape.area), _CONSTRUCTED, 1)
    pieces = (*joined, *made.complete)
    if reason := _why_no_factor(len(pieces), estimate, bound):
        return Partition(pieces, estimate.lower, bound, (f"The pieces fit, but {reason}.",))
    return Partition(pieces, estimate.lower, bound, factor=estimate.factor)


def construct(surveys: list[Survey], bound: Bound, tolerance: float) -> Steps[WeaklySimplePieces]:
    """The pieces of islands whose intervals are known."""
    made = WeaklySimplePieces()
    for done, survey in enumerate(surveys):
        grid = FieldGrid.over(survey.island, bound.paper.cell)
        if not survey.groups:
            made.boundary.append([survey.island])
            continue
        add = _add_hull_pieces if bound.paper.closing == "hull" else _add_path_pieces
        steps = add(made, survey, bound, grid, tolerance)
        yield from within(steps, done / len(surveys), (done + 1) / len(surveys))
    return made


def _add_hull_pieces(
    made: WeaklySimplePieces, survey: Survey, bound: Bound, grid: FieldGrid, tolerance: float
) -> Steps[None]:
    """Sections 3.2 and 4.1. Only the last interval of a group can be more than a segment."""
    intervals = []
    for boundary, groups in survey.groups.items():
        intervals += [boundary.line(group.last) for group in groups]
        made.boundary += [[] for group in groups for _ in range(group.jumped)]
    pieces, interior = blow_up(survey.island, intervals, tolerance)
    yield 0.5
    incomplete, complete = fields(interior, grid, tolerance)
    made.boundary += pieces
    made.interior += [[piece] for piece in incomplete]
    made.complete += complete


def _add_path_pieces(
    made: WeaklySimplePieces, survey: Survey, bound: Bound, grid: FieldGrid, tolerance: float
) -> Steps[None]:
    """Sections 3.2 and 4.2, for each simple part of the island."""
    for done, (boundary, groups) in enumerate(survey.groups.items()):
        assert isinstance(boundary, PathBoundary)
        intervals = [interval for group in groups for interval in group]
        steps = _add_part(made, boundary, intervals, bound.paper.delta, grid, tolerance)
        yield from within(steps, done / len(survey.groups), (done + 1) / len(survey.groups))


def _add_part(
    made: WeaklySimplePieces,
    boundary: PathBoundary,
    intervals: list[Interval],
    delta: float,
    grid: FieldGrid,
    tolerance: float,
) -> Steps[None]:
    paths = []
    for done, interval in enumerate(intervals):
        paths.append(boundary.closing_path(interval))
        made.boundary.append(enclose(boundary.line(interval), paths[-1], tolerance))
        yield _ENCLOSED * done / len(intervals)
    free = free_intervals(paths, [interval.trivial for interval in intervals], tolerance)
    parts = [fragment for interval in free for fragment in fragments(interval, delta, tolerance)]
    if not parts:
        return
    interior = faces([shapely.linestrings(fragment.points) for fragment in parts], tolerance)
    yield _ENCLOSED
    incomplete, complete = fields(list(interior), grid, tolerance)
    made.complete += complete
    made.interior += yield from within(interior_pieces(incomplete, parts, tolerance), _GRIDDED, 1)


def _refuse_past_limit(estimate: Estimate) -> None:
    if estimate.upper > MAX_PIECES:
        raise PartitionError(
            f"The paper's method could make about {estimate.upper:,} pieces (at least {estimate.lower:,} are "
            f"needed), and its limit is {MAX_PIECES:,}. Check the shape's scale and units, or use a larger "
            "size or the method that finds the fewest pieces."
        )


def _why_no_factor(count: int, estimate: Estimate, bound: Bound) -> str | None:
    """Why the proof does not cover `count` solid pieces, if it does not."""
    if estimate.factor is None:
        uncovered = "a bed of this shape" if bound.paper.factor is None else "a shape with holes"
        return f"the paper's factor is not proved for {uncovered}"
    if count > estimate.upper:
        return (
            f"the paper's factor is not proved for them: it covers {estimate.upper:,} pieces, "
            f"whose parts may hang together by lines of no width, and as solid pieces they are {count:,}"
        )
    return None
