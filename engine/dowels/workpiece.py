"""A piece while holes are sunk into its faces and lips are put on them."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from ..geometry.parts import Floats, polygons
from ..meshes.booleans import from_manifold, prism, united
from ..solids.chunks import Chunk
from ..solids.shadows import shadow
from .faces import ON_PLANE_MM, Block, frame_of, seen_from

if TYPE_CHECKING:
    from manifold3d import Manifold

# Tools start this far outside a face, and a lip this far inside its piece.
_OVERLAP_MM = 0.002


class Workpiece:
    """Collects what is taken from a piece and added to it, so that its whole mesh is worked on once."""

    def __init__(self, chunk: Chunk, planes: Floats) -> None:
        self.chunk, self.block = chunk, Block.of(chunk.surface, planes)
        self.lips: list[Chunk] = []
        self.lost = 0.0
        """The volume of its holes if none breaks through a wall, and of its rebates, less its lips."""
        self._tools: list[Manifold] = []

    def sink(self, plane: Floats, area: BaseGeometry, depth: float) -> None:
        """Take a hole, which lies wholly within the material, out of its face in a plane."""
        self._tools.append(_behind(plane, area, depth))
        self.lost += area.area * depth

    def rebate(self, plane: Floats, area: BaseGeometry, depth: float) -> None:
        """Take away whatever lies behind an area of a plane."""
        self.take(_behind(plane, area, depth))

    def take(self, tool: Manifold) -> None:
        """Take away whatever lies within a tool."""
        self.lost += self.material(tool).volume()
        self._tools.append(tool)

    def behind(self, plane: Floats, area: BaseGeometry, depth: float) -> list[Chunk]:
        """The bodies that it has right behind an area of a plane, pushed a hair out through that."""
        layer = self._less_tools(self.chunk.within(_behind(plane, area, depth)))
        bodies = layer.separate() if layer.whole.num_tri() else []
        touching = (
            one for one in bodies if (one.surface.vertices @ plane[:3]).max() > plane[3] - ON_PLANE_MM
        )
        return [nudged(body, _OVERLAP_MM * plane[:3]) for body in touching]

    def add(self, lips: list[Chunk]) -> None:
        """Put on what `behind` gave of a neighbour."""
        self.lips += lips
        self.lost -= sum(lip.volume for lip in lips)

    def material(self, tool: Manifold) -> Manifold:
        """What is left of it within a tool."""
        within = self.chunk.whole ^ tool
        return within - united(self._tools) if self._tools else within

    def finished(self) -> Chunk:
        """The piece with all that was done to it."""
        chunk = self.chunk
        for lip in self.lips:
            chunk = chunk.joined(lip)
        return self._less_tools(chunk)

    def _less_tools(self, chunk: Chunk) -> Chunk:
        return chunk.less(united(self._tools)) if self._tools else chunk


class Flank:
    """The material of a piece behind a region of one of its faces, to some depth."""

    def __init__(self, piece: Workpiece, plane: Floats, region: MultiPolygon, depth: float) -> None:
        self._plane, self._region = plane, region
        self._box = region.envelope.buffer(1, join_style="mitre")
        self._material = piece.material(_behind(plane, self._box, depth + 1))

    def room(self, depth: float) -> MultiPolygon:
        """The part of the region behind which the piece is solid to that depth."""
        layer = self._material ^ _behind(self._plane, self._box, depth)
        mesh = seen_from(frame_of(self._plane), from_manifold(layer))
        (low, high), rise = mesh.heights, mesh.normals[:, 2]
        face = shadow(mesh, (rise > 0) & (low > -ON_PLANE_MM))
        leaving = shadow(mesh, (rise < -1e-4 * mesh.areas) & (high > ON_PLANE_MM - depth))
        return MultiPolygon(polygons(MultiPolygon(polygons(self._region & face)) - leaving))


def nudged(chunk: Chunk, offset: Floats) -> Chunk:
    """The chunk, pushed a hair out of its place so that it overlaps what it is to be united with."""
    motion = np.eye(4)
    motion[:3, 3] = offset
    return replace(chunk.moved(motion), placement=chunk.placement)


def _behind(plane: Floats, area: BaseGeometry, depth: float) -> Manifold:
    """The prism from just outside an area of a plane to a depth behind it."""
    return prism(area, -depth, _OVERLAP_MM, 0).transform(np.ascontiguousarray(frame_of(plane)[:3]))
