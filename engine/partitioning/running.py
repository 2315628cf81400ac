"""Between the steps of a method and the `Progress` that callers see."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable

from ..basics.steps import Pauses, Result, Steps, mapped
from ..result import Partition, Progress

OnProgress = Callable[[Progress], object]

UNFINISHED = 0.99  # the most progress that any step but the last reports


def run(steps: Iterable[Progress], progress: OnProgress | None) -> Partition:
    """The last result of some steps, or the first that is there once `progress` asks to stop."""
    best, stopping = None, False
    for step in steps:
        best = step.best
        stopping = bool(progress is not None and progress(step)) or stopping
        if stopping and best is not None:
            break
    assert best is not None, "steps end with a result or an error"
    return best


def as_progress(steps: Steps[Result]) -> Generator[Progress, None, Result]:
    """Each step as a `Progress` without a result. Returns what the steps return."""
    return mapped(steps, lambda done: Progress(min(done, UNFINISHED), None))


def repeating(progress: Progress, steps: Pauses[Result]) -> Generator[Progress, None, Result]:
    """The same progress for each of some steps. Returns what they return."""
    return mapped(steps, lambda _: progress)
