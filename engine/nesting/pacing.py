"""Brings work that yields something else to the shares that a progress bar shows."""

from __future__ import annotations

from collections.abc import Generator

from ..basics.steps import Result, Step, Steps, mapped


def at(share: float, steps: Generator[Step, None, Result]) -> Steps[Result]:
    """The same work, during which the progress stands at `share`."""
    return mapped(steps, lambda _: share)


def paused(steps: Generator[Step, None, Result]) -> Generator[None, None, Result]:
    """The same work, which pauses but tells no progress."""
    return mapped(steps, lambda _: None)
