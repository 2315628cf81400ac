"""The tools that carve the parts of an assembly out of a solid."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..fabrication import Label, Part
from ..geometry.parts import edges
from ..meshes.booleans import prism
from ..meshes.recesses import Recess, recess_tool
from ..meshes.tolerances import REACH
from .room import groove_depth, label_faces
from .solid import Solid

if TYPE_CHECKING:
    from manifold3d import Manifold


class Tools:
    """Cutters, labels and pockets for the parts of one solid."""

    def __init__(self, solid: Solid) -> None:
        starts, ends, _ = edges(solid.footprint)
        self._edge = shapely.STRtree(shapely.linestrings(np.stack([starts, ends], axis=1)))
        self._solid, self._reach = solid, REACH * solid.size
        self._faces: dict[tuple[str, float], list[tuple[float, BaseGeometry]]] = {}

    def widened(self, outline: Polygon) -> BaseGeometry:
        """A part's outline, which reaches a hair past the solid's edge but stops at the seams."""
        starts, ends, _ = edges(outline)
        outer = np.ones(len(starts), dtype=bool)
        for points in (starts, (starts + ends) / 2, ends):
            near, _ = self._edge.query(shapely.points(points), predicate="dwithin", distance=self._reach / 2)
            outer &= np.bincount(near, minlength=len(starts)) > 0
        if not outer.any():
            return outline
        sides = shapely.multilinestrings(shapely.linestrings(np.stack([starts, ends], axis=1)[outer]))
        band = shapely.line_merge(sides).buffer(
            self._reach, cap_style="flat", join_style="mitre", mitre_limit=2
        )
        return outline.union(band)

    def cutter(self, region: BaseGeometry) -> Manifold:
        """All that lies straight above and below a region."""
        return prism(region, -self._solid.size, 2 * self._solid.size, 0)

    def recesses(self, part: Part) -> Manifold | None:
        """What a part's pockets and label take away, if it has any."""
        recesses = [Recess(pocket.area, pocket.depth, self._solid.back) for pocket in part.pockets]
        if (label := part.label) is not None and (level := self._level_under(label)) is not None:
            recesses.append(Recess(label.grooves, groove_depth(self._solid, label.depth), label.side, level))
        return recess_tool(recesses, 0.0, self._solid.height, self._reach, 0)

    def _level_under(self, label: Label) -> float | None:
        """The height of the face that holds the label. None if it was placed where it cannot be engraved."""
        key = label.side, label.depth
        if key not in self._faces:
            self._faces[key] = label_faces(self._solid, *key)
        return next((level for level, face in self._faces[key] if shapely.covers(face, label.grooves)), None)
