"""Keeps numpy's matrix library to one thread while the engine works."""

from __future__ import annotations

from collections.abc import Generator
from contextlib import closing
from functools import cache

from threadpoolctl import LibController, ThreadpoolController

from .steps import Result, Step


@cache
def _libraries() -> list[LibController]:
    return list(ThreadpoolController().select(user_api="blas").lib_controllers)


def on_one_thread(steps: Generator[Step, None, Result]) -> Generator[Step, None, Result]:
    """The same steps. Between them the library has its own setting again, for the sake of other code.

    The engine's matrices are small. More threads only spin, which can double the time on a busy machine.
    """
    with closing(steps):
        while True:
            # This runs thousands of times a second, which is too often for the controller's own `limit`.
            lowered = [
                (library, count) for library in _libraries() if (count := library.num_threads or 1) > 1
            ]
            try:
                for library, _ in lowered:
                    library.set_num_threads(1)
                step = next(steps)
            except StopIteration as last:  # this is how a generator hands over its result
                return last.value
            finally:
                for library, count in lowered:
                    library.set_num_threads(count)
            yield step
