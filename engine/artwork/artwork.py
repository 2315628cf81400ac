"""All that a drawing adds to its outline."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from shapely.geometry.base import BaseGeometry

from ..geometry.parts import Floats
from .mark import Mark, moved, transformed
from .stack import Stack


@dataclass(frozen=True)
class Artwork:
    """Marks, the zones that seams must avoid, the lines that they must follow, and the materials."""

    marks: tuple[Mark, ...] = ()
    avoid: BaseGeometry | None = None
    seams: BaseGeometry | None = None
    stack: Stack | None = None
    """None for a drawing of one material."""

    def __bool__(self) -> bool:
        return bool(self.marks or self.stack) or self.avoid is not None or self.seams is not None

    def transformed(self, move: Callable[[Floats], Floats]) -> Artwork:
        """With every point moved. `move` takes and returns rows of x and y."""
        avoid, seams = (None if each is None else moved(each, move) for each in (self.avoid, self.seams))
        return Artwork(
            transformed(self.marks, move), avoid, seams, self.stack and self.stack.transformed(move)
        )
