"""Keeps numpy's matrix library to one thread while the engine works."""

from __future__ import annotations

from collections.abc import Generator
from contextlib import closing
from functools import cache

from threadpoolctl import ThreadpoolController

from .steps import Result, Step

_libraries = cache(ThreadpoolController)


def on_one_thread(steps: Generator[Step, None, Result]) -> Generator[Step, None, Result]:
    """The same steps. Between them the library has its own setting again, for the sake of other code.

    The engine's matrices are small. More threads only spin, which can double the time on a busy machine.
    """
    with closing(steps):
        while True:
            with _libraries().limit(limits=1, user_api="blas"):
                try:
                    step = next(steps)
                except StopIteration as last:  # this is how a generator hands over its result
                    return last.value
            yield step
