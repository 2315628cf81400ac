"""The tools that carve the parts of an assembly out of a solid."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..fabrication import Label, Part
from ..geometry.parts import Flags, edges
from ..meshes.booleans import prism, to_manifold
from ..meshes.recesses import Recess, recess_tool
from ..meshes.tolerances import REACH
from ..meshes.triangles import TriMesh
from .chunks import Chunk
from .room import groove_depth, label_faces
from .solid import Solid

if TYPE_CHECKING:
    from manifold3d import Manifold


class Tools:
    """Cuts the parts of one solid out, and makes the tools for their labels and pockets."""

    def __init__(self, solid: Solid) -> None:
        starts, ends, _ = edges(solid.footprint)
        self._edge = shapely.STRtree(shapely.linestrings(np.stack([starts, ends], axis=1)))
        self._solid, self._reach = solid, REACH * solid.size
        self._surface = _Shells(solid.surface)
        self._bodies = {material: _Shells(body) for material, body in solid.bodies.items()}
        self._islands = shapely.STRtree(solid.footprint.geoms)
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

    def within(self, region: BaseGeometry) -> Chunk | None:
        """What lies of the solid over a region, if anything. Whole islands pass through without a boolean."""
        shapely.prepare(region)
        islands = self._islands.geometries[self._islands.query(region, predicate="intersects")]
        uncut = bool(shapely.covers(region, islands).all()) and self._surface.are_uncut_by(region)
        if (whole := self._surface.near(region, uncut=uncut)) is None:
            return None
        near = {material: body.near(region, uncut=uncut) for material, body in self._bodies.items()}
        bodies = {material: found[1] for material, found in near.items() if found}
        if uncut:
            return Chunk(self._solid, whole[1], bodies, known_surface=whole[0])
        return Chunk(self._solid, whole[1], bodies).within(self.cutter(region))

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


class _Shells:
    """The connected surfaces of a mesh. A boolean's time grows with all that it is given, cut or not."""

    def __init__(self, mesh: TriMesh) -> None:
        self._shells = mesh.connected()
        self._boxes = shapely.STRtree([shapely.box(*shell.bounds[:, :2].ravel()) for shell in self._shells])
        self._made: dict[tuple[int, ...], tuple[TriMesh, Manifold]] = {}

    def are_uncut_by(self, region: BaseGeometry) -> bool:
        """Whether each has all of its vertices in the region, or none."""
        within = (self._within(number, region, slice(None)) for number in self._boxes.query(region))
        return all(inside.all() or not inside.any() for inside in within)

    def near(self, region: BaseGeometry, *, uncut: bool) -> tuple[TriMesh, Manifold] | None:
        """Those that may reach into a region. If it leaves all `uncut`, those that lie in it."""
        near = sorted(self._boxes.query(region, predicate="intersects").tolist())
        key = tuple(number for number in near if not uncut or self._within(number, region, slice(1)).all())
        if key and key not in self._made:
            mesh = TriMesh.together([self._shells[number] for number in key])
            self._made = {key: (mesh, to_manifold(mesh))}
        return self._made.get(key)

    def _within(self, number: int, region: BaseGeometry, vertices: slice) -> Flags:
        return np.asarray(shapely.intersects_xy(region, self._shells[number].vertices[vertices, :2]))
