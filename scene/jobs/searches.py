"""The search for seams, remembered so that adjusting thickness, joints or labels does not repeat it."""

from collections.abc import Hashable, Iterator

from ... import engine
from ...engine import Bound, Partition, Progress
from ...engine.fabrication import partition_for_joints_steps
from ..reading import Outline
from ..settings.choices import Options


class Search:
    """A search that can be paused, and has its best result so far."""

    def __init__(self, outline: Outline, bound: Bound | None, options: Options) -> None:
        self.question = _question(outline, bound, options)
        self.joints = options.joints()
        self.fraction = 0.0
        self.best: Partition | None = None
        self.finished = False
        self._steps = _steps(outline, bound, options)

    def advance(self) -> None:
        progress = next(self._steps, None)
        if progress is None:
            self.finished = True
        else:
            self.fraction, self.best = progress.fraction, progress.best or self.best


_last_run: list[Search] = []


def start(outline: Outline, bound: Bound | None, options: Options, *, redo: bool) -> Search:
    """The last run's search if a new one would find just the same, and otherwise a new one.

    The redo panel also accepts one that was stopped early, or that left room for other joints.
    """
    question = _question(outline, bound, options)
    for search in _last_run:
        if search.question == question and (redo or (search.finished and search.joints == options.joints())):
            return search
    return Search(outline, bound, options)


def remember(searches: list[Search]) -> None:
    _last_run[:] = searches


def _question(outline: Outline, bound: Bound | None, options: Options) -> Hashable:
    if bound is None:
        return outline.shape.wkb, options.shares(), options.method
    return (
        outline.shape.wkb,
        outline.slack,
        bound,
        options.count,
        options.method,
        options.effort,
        options.seed,
        options.min_width,
    )


def _steps(outline: Outline, bound: Bound | None, options: Options) -> Iterator[Progress]:
    effort, min_width = options.effort.lower(), options.min_width or None
    if bound is None:
        method = "paper" if options.method == "PAPER" else "compact"
        yield from engine.partition_by_area_steps(outline.shape, options.shares(), method=method)
    elif options.count:
        yield from engine.partition_into_steps(
            outline.shape, options.count, bound, effort=effort, min_width=min_width, seed=options.seed
        )
    else:
        yield from partition_for_joints_steps(
            outline.shape,
            bound,
            options.joints(),
            method=options.method.lower(),
            effort=effort,
            min_width=min_width,
            seed=options.seed,
            slack=outline.slack,
        )
