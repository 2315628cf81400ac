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
from ..partitioning.results import Estimate, Partition
from .blown_up_pieces import blow_up
from .enclosed_pieces import enclose
from .estimation import Survey, estimate_from, survey_steps
from .fields import Grid, fields
from .fragments import fragments, free_intervals
from .hairs import without_hairs
from .intervals import Interval
from .overlay import conformed, faces
from .path_intervals import PathBoundary
from .subfields import interior_pieces
from .tolerances import SNAP, SNAP_GAPS

MAX_PIECES = 250_000  # by the estimate; high, because the perimeter rule has so fine a grid


@dataclass
class WeaklySimplePieces:
    """The paper's pieces, each as the list of its lobes. Those without area have none."""

    boundary: list[list[Polygon]] = field(default_factory=list)
    interior: list[list[Polygon]] = field(default_factory=list)
    complete: list[Polygon] = field(default_factory=list)
    """Whole squares, away from all boundary pieces."""


def partition_steps(shape: MultiPolygon, bound: Bound) -> Steps[Partition]:
    """The paper's partition as solid pieces. Too large a job is refused before any piece is made."""
    surveys = yield from within(survey_steps(shape, bound), 0, 0.3)
    estimate = estimate_from(surveys, bound)
    _refuse_past_limit(estimate)
    tolerance = max(SNAP * bound.span, SNAP_GAPS * spacing(shape))
    made = yield from within(construct(surveys, bound, tolerance), 0.3, 0.9)
    solid = [lobe for piece in made.boundary + made.interior for lobe in piece]
    pieces = (*without_hairs(conformed(solid, tolerance), bound, shape.area), *made.complete)
    return Partition(pieces, estimate.lower, bound, _warnings(estimate, bound), factor=estimate.factor)


def construct(surveys: list[Survey], bound: Bound, tolerance: float) -> Steps[WeaklySimplePieces]:
    """The pieces of islands whose intervals are known."""
    made = WeaklySimplePieces()
    for done, found in enumerate(surveys):
        grid = Grid(np.array(found.island.bounds[:2]), np.array(bound.paper.cell))
        if not found.runs:
            made.boundary.append([found.island])
            continue
        add = _add_hull_pieces if bound.paper.closing == "hull" else _add_path_pieces
        steps = add(made, found, bound, grid, tolerance)
        yield from within(steps, done / len(surveys), (done + 1) / len(surveys))
    return made


def _add_hull_pieces(
    made: WeaklySimplePieces, found: Survey, bound: Bound, grid: Grid, tolerance: float
) -> Steps[None]:
    """Sections 3.2 and 4.1. Only the last interval of a run can be more than a segment."""
    intervals = []
    for boundary, runs in found.runs.items():
        intervals += [boundary.line(run.last) for run in runs]
        made.boundary += [[] for run in runs for _ in range(run.jumped)]
    pieces, interior = blow_up(found.island, intervals, tolerance)
    yield 0.5
    incomplete, complete = fields(interior, grid, tolerance)
    made.boundary += pieces
    made.interior += [[piece] for piece in incomplete]
    made.complete += complete


def _add_path_pieces(
    made: WeaklySimplePieces, found: Survey, bound: Bound, grid: Grid, tolerance: float
) -> Steps[None]:
    """Sections 3.2 and 4.2, for each simple part of the island."""
    for done, (boundary, runs) in enumerate(found.runs.items()):
        assert isinstance(boundary, PathBoundary)
        intervals = [interval for run in runs for interval in run]
        steps = _add_part(made, boundary, intervals, bound.paper.delta, grid, tolerance)
        yield from within(steps, done / len(found.runs), (done + 1) / len(found.runs))


def _add_part(
    made: WeaklySimplePieces,
    boundary: PathBoundary,
    intervals: list[Interval],
    delta: float,
    grid: Grid,
    tolerance: float,
) -> Steps[None]:
    paths = []
    for done, interval in enumerate(intervals):
        paths.append(boundary.closing_path(interval))
        made.boundary.append(enclose(boundary.line(interval), paths[-1], tolerance))
        yield 0.1 * done / len(intervals)
    free = free_intervals(paths, [interval.trivial for interval in intervals], tolerance)
    parts = [fragment for interval in free for fragment in fragments(interval, delta, tolerance)]
    if not parts:
        return
    interior = faces([shapely.linestrings(fragment.points) for fragment in parts], tolerance)
    yield 0.15
    incomplete, complete = fields(list(interior), grid, tolerance)
    made.complete += complete
    made.interior += yield from within(interior_pieces(incomplete, parts, tolerance), 0.3, 1)


def _refuse_past_limit(estimate: Estimate) -> None:
    if estimate.upper > MAX_PIECES:
        raise PartitionError(
            f"The paper's method could make up to {estimate.upper:,} pieces (at least {estimate.lower:,} are "
            f"needed), and its limit is {MAX_PIECES:,}. Check the shape's scale and units, or use a larger "
            "size or the method that finds the fewest pieces."
        )


def _warnings(estimate: Estimate, bound: Bound) -> tuple[str, ...]:
    if estimate.factor is not None:
        return ()
    uncovered = "a bed of this shape" if bound.paper.factor is None else "a shape with holes"
    return (f"The pieces fit, but the paper's factor is not proved for {uncovered}.",)
