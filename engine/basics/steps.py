"""Long work as a generator that yields the share that is done and returns its result."""

from __future__ import annotations

from collections.abc import Callable, Generator
from contextlib import closing
from typing import TypeVar

Result = TypeVar("Result")
Step = TypeVar("Step")
Shown = TypeVar("Shown")
Steps = Generator[float, None, Result]
Pauses = Generator[None, None, Result]
"""Short steps that tell no progress."""


def mapped(
    steps: Generator[Step, None, Result], show: Callable[[Step], Shown]
) -> Generator[Shown, None, Result]:
    """The same work, yielding `show` of each step. Closing these steps closes those."""
    with closing(steps):
        while True:
            try:
                step = next(steps)
            except StopIteration as last:  # this is how a generator hands over its result
                return last.value
            yield show(step)


def within(steps: Steps[Result], start: float, end: float) -> Steps[Result]:
    """The steps, as the part of a longer job from the share `start` to the share `end`."""
    return mapped(steps, lambda done: start + (end - start) * done)


def at(done: float, steps: Generator[Step, None, Result]) -> Steps[Result]:
    """The steps, as a part of a longer job that leaves its progress at `done`."""
    return mapped(steps, lambda _: done)


def paused(steps: Generator[Step, None, Result]) -> Pauses[Result]:
    """The same work, which pauses but tells no progress."""
    return mapped(steps, lambda _: None)


def finish(steps: Generator[object, None, Result]) -> Result:
    """The result, without pauses."""
    try:
        while True:
            next(steps)
    except StopIteration as last:  # as above
        return last.value
