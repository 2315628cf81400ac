"""What a piece's mesh cannot tell, and a flat export needs: its marks, joints and pockets."""

import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import shapely
from shapely.geometry.base import BaseGeometry

from ...engine import artwork
from ...engine.artwork import Artwork, Mark
from ...engine.geometry.parts import Floats

_SHAPES = ("joint_area", "pockets", "place")


@dataclass(frozen=True)
class Features:
    """As stored, lengths are Blender units from the piece's origin, along the axes of the shape's plane."""

    marks: tuple[Mark, ...] = ()
    joint_area: BaseGeometry | None = None
    pockets: BaseGeometry | None = None
    place: BaseGeometry | None = None
    """A key's outline in the assembled shape. Its mesh lies about the origin, like that of all its kind."""

    def moved(self, move: Callable[[Floats], Floats]) -> Self:
        """The features with `move` applied to their (n, 2) points."""
        shapes = {name: shapely.transform(getattr(self, name), move) for name in _SHAPES}
        return replace(self, marks=artwork.transformed(self.marks, move), **shapes)

    def dump(self) -> str:
        """The features as text. Empty if there are none."""
        stored = {name: shape.wkb_hex for name in _SHAPES if (shape := getattr(self, name))}
        stored |= {"marks": artwork.dump(Artwork(self.marks))} if self.marks else {}
        return json.dumps(stored) if stored else ""

    @classmethod
    def load(cls, text: str) -> Self:
        """The features that `dump` wrote."""
        stored = json.loads(text or "{}")
        shapes = {name: shapely.from_wkb(stored.get(name)) for name in _SHAPES}
        return cls(artwork.load(stored.get("marks", "")).marks, **shapes)
