"""One line of progress, on a terminal only."""

import sys
from types import TracebackType
from typing import Self

from ..engine.job import Status

_BAR = 20


class ProgressLine:
    """Rewrites its line on standard error, and wipes it at the end."""

    def __init__(self) -> None:
        self._shown = ""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: type[BaseException] | BaseException | TracebackType | None) -> None:
        self.show("")

    def searching(self, step: Status) -> None:
        self.show(f"[{'#' * int(_BAR * step.fraction):{_BAR}}] {step.fraction:4.0%} {step}")

    def show(self, text: str) -> None:
        if text != self._shown and sys.stderr.isatty():
            print(f"\r{text:{len(self._shown)}}\r", end="", file=sys.stderr, flush=True)
            self._shown = text
