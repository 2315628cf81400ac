"""What is made of one material at one height."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import shapely
from shapely import MultiPolygon

from ..artwork import Mark, clipped
from ..geometry.parts import polygons
from ..meshes.mesh import Material
from ..meshes.recesses import Recess
from ..solids import Solid

# Millimetres: a pocket of three printed layers is enough to hold a letter while the glue sets.
_POCKET_DEPTH = 0.6
# Of the thickness: a thin plate gets a shallower pocket.
_POCKET_SHARE = 0.25
# Millimetres: a scored outline lies this far within what is laid on it, which then hides the burn.
_SCORE_INSET = 0.2
_SCORE_LAYER, _SCORE_COLOUR = "Score", "#0000ff"


@dataclass(frozen=True)
class Tier:
    """The islands of one material whose undersides are at one height. In the design's frame."""

    material: Material
    shape: MultiPolygon
    bottom: float
    thickness: float
    solid: Solid | None = None
    """For a solid's material: its bodies lowered to z = 0, with the pockets for those above."""
    marks: tuple[Mark, ...] = ()
    rests_on: tuple[int, ...] = ()
    """The places, among all tiers, of those right under it."""
    cover: MultiPolygon = MultiPolygon()  # noqa: RUF009 (a geometry cannot change)
    """What the tiers that rest on it hide."""
    scores: tuple[Mark, ...] = ()
    """The outlines of those, for a sheet."""
    pockets: tuple[Recess, ...] = ()
    """Their seats in a printed plate."""


def pocket_depth(thickness: float) -> float:
    """How far something sinks into a plate of this thickness."""
    return min(_POCKET_DEPTH, _POCKET_SHARE * thickness)


def with_covers(tiers: Sequence[Tier]) -> list[Tier]:
    """The tiers, each with the area that those on it hide, and the lines that show where they go."""
    covered = []
    for index, tier in enumerate(tiers):
        above = [other.shape for other in tiers if index in other.rests_on]
        lines = [shape.buffer(-_SCORE_INSET, join_style="mitre").boundary for shape in above]
        outlines = shapely.MultiLineString(list(shapely.get_parts(lines))) if above else None
        scores = clipped([Mark(_SCORE_LAYER, _SCORE_COLOUR, outlines)], tier.shape) if outlines else ()
        covered.append(replace(tier, cover=MultiPolygon(polygons(shapely.union_all(above))), scores=scores))
    return covered
