"""A drawing taken as materials that lie on each other."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import shapely
from shapely import MultiPolygon

from ..geometry.parts import Floats, polygons
from .mark import Mark, moved, transformed


@dataclass(frozen=True)
class Ply:
    """What one layer or colour of a drawing makes, if it is cut from a material of its own."""

    material: str
    """The layer's name, or the colour, or both. Two plies may be of one material."""
    colour: str
    shape: MultiPolygon
    filled: bool
    """Whether it was drawn as a fill, so that its colour is how it should look."""
    marks: tuple[Mark, ...] = ()


@dataclass(frozen=True)
class Stack:
    """Two or more plies, in the order that they were drawn: the lowest first."""

    plies: tuple[Ply, ...]
    warnings: tuple[str, ...] = ()
    """What reading the drawing in this way has left out or changed."""

    def transformed(self, move: Callable[[Floats], Floats]) -> Stack:
        """With every point moved. `move` takes and returns rows of x and y."""
        plies = (
            replace(
                ply, shape=MultiPolygon(polygons(moved(ply.shape, move))), marks=transformed(ply.marks, move)
            )
            for ply in self.plies
        )
        return replace(self, plies=tuple(plies))

    @property
    def shape(self) -> MultiPolygon:
        """All that the plies cover."""
        return MultiPolygon(polygons(shapely.union_all([ply.shape for ply in self.plies])))
