"""Long work as a generator that yields the share that is done and returns its result."""

from __future__ import annotations

from collections.abc import Generator
from typing import TypeVar

Result = TypeVar("Result")
Steps = Generator[float, None, Result]


def within(steps: Steps[Result], start: float, end: float) -> Steps[Result]:
    """The steps, as the part of a longer job from the share `start` to the share `end`."""
    try:
        while True:
            yield start + (end - start) * next(steps)
    except StopIteration as last:  # this is how a generator hands over its result
        return last.value


def finish(steps: Generator[object, None, Result]) -> Result:
    """The result, without pauses."""
    try:
        while True:
            next(steps)
    except StopIteration as last:  # as above
        return last.value
