"""The connected bodies that slicings leave of a solid."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from ..basics.steps import Pauses
from ..dowels.faces import ON_PLANE_MM, Block, seen_from, upright_planes
from ..geometry.filling import segments_of
from ..geometry.parts import Floats, split
from ..meshes.booleans import from_manifold, prism
from ..meshes.triangles import TriMesh
from ..solids.chunks import Chunk
from ..solids.shadows import silhouette
from ..solids.tolerances import WELD
from .plan import Slicing

if TYPE_CHECKING:
    from manifold3d import Manifold

# Each cutter stops this short of its planes. A face of the model that lies in one then leaves no film.
HAIR_MM = 1e-4

# Cutters stand this far off the model's outline, which they follow no closer than they need.
_CLEAR_MM = 0.25

# A cut face that leans less than this on the model's surface grazes it: the cosine of 20 degrees.
_GRAZING = 0.94

# Material that is thinner than three lines of a nozzle, between a cut face and the surface, is a feather.
_FEATHER_MM = 1.2

# So many triangles of a body, if they are this large, are tried as a side for it to lie on.
_FACETS, _FACET_MM2 = 6, 500.0


@dataclass(frozen=True, eq=False)
class Fragment:
    """A connected body, where it lies in the solid."""

    chunk: Chunk
    block: Block
    history: tuple[Slicing, ...] = ()
    """The slicings that made it."""

    @property
    def surface(self) -> TriMesh:
        return self.block.surface

    @property
    def frame(self) -> Floats:
        """That of the last slicing that made it."""
        return self.history[-1].frame if self.history else np.eye(4)

    @cached_property
    def middle(self) -> Floats:
        """Its centre of mass."""
        corners = self.surface.vertices[self.surface.triangles].sum(axis=1)
        weights = np.einsum("ij,ij->i", corners, self.surface.normals)
        return np.asarray(weights @ corners / weights.sum() / 4)

    @cached_property
    def skin(self) -> float:
        """The area that it has of the solid's own surface."""
        return float(self._own_areas.sum())

    @cached_property
    def facets(self) -> Floats:
        """The normals of the largest triangles of the solid's own surface that it could lie on."""
        surface, areas = self.surface, self._own_areas
        large = np.argsort(-areas)[: min(_FACETS, (areas > _FACET_MM2).sum())]
        normals = surface.normals[large] / areas[large, None]
        heights = np.einsum("ij,ij->i", normals, surface.vertices[surface.triangles[large, 0]])
        return normals[(surface.vertices @ normals.T).max(axis=0) <= heights + ON_PLANE_MM]

    @cached_property
    def feathers(self) -> Floats:
        """For each of its cut faces, roughly the area of surface that lies just behind that."""
        planes = self.block.planes
        return np.array([grazed(self.surface, plane[:3], plane[3:], below=True)[0] for plane in planes])

    @property
    def _own_areas(self) -> Floats:
        """Those of its triangles, with none for a cut face."""
        areas = self.surface.areas.copy()
        for face in self.block.triangles:
            areas[face] = 0
        return areas

    def box(self, frame: Floats) -> Floats:
        """Its lowest and its highest corner in a frame."""
        return seen_from(frame, self.surface).bounds

    def shadow(self, frame: Floats) -> MultiPolygon:
        """What it covers, seen down a frame's z axis."""
        return silhouette(seen_from(frame, self.surface), WELD * self.surface.size)


@dataclass(eq=False)
class Node:
    """A body, and the bodies that it is parted into."""

    body: Fragment
    slicing: Slicing | None = None
    children: list[Node] = field(default_factory=list)

    def walk(self) -> Iterator[Node]:
        """This node and all below it."""
        yield self
        for child in self.children:
            yield from child.walk()

    def leaves(self) -> list[Fragment]:
        """The bodies that are not parted any further."""
        return [node.body for node in self.walk() if not node.children]

    def changed(self, changes: Mapping[Node, Node]) -> Node:
        """A copy with some nodes replaced."""
        return changes.get(self) or replace(self, children=[one.changed(changes) for one in self.children])


def grazed(surface: TriMesh, axis: Floats, levels: Floats, *, below: bool = False) -> Floats:
    """For a cut at each of some heights along an axis, roughly the area of the feathers that it leaves.

    With `below`, only those under the cut count.
    """
    rise = surface.normals @ axis
    flat = np.flatnonzero((-rise if below else np.abs(rise)) > _GRAZING * surface.areas)
    heights, side = (surface.vertices @ axis)[surface.triangles[flat].T], np.sign(rise[flat])
    # The material lies under a face that looks up, and over one that looks down.
    gaps = side * (heights[:, None] - levels[:, None])
    low, high = gaps.min(axis=0) - HAIR_MM, gaps.max(axis=0) + HAIR_MM
    shares = np.maximum(np.minimum(high, _FEATHER_MM) - np.maximum(low, ON_PLANE_MM), 0) / (high - low)
    return np.asarray(shares @ surface.areas[flat])


def fragments(chunk: Chunk, planes: Floats, history: tuple[Slicing, ...] = ()) -> list[Fragment]:
    """The connected bodies of a chunk, whose cut faces lie in some of these planes."""
    if len(chunk.materials) < 2:  # Slivers need not be cleaned away before a piece is finished.
        chunk = replace(chunk, known_surface=from_manifold(chunk.whole))
    bodies = chunk.separate() if len(chunk.surface) else []
    return [Fragment(body, Block.of(body.surface, planes), history) for body in bodies]


def part_steps(body: Fragment, slicing: Slicing) -> Pauses[list[Fragment]]:
    """The bodies that a slicing leaves of one. That is the body itself if the slicing misses it."""
    own = np.array([(0, 0, 1, level) for level in slicing.levels]).reshape(-1, 4)
    own = np.concatenate([own, upright_planes(*segments_of(slicing.seams).transpose(1, 0, 2))])
    normals = own[:, :3] @ slicing.frame[:3, :3].T
    planes = np.column_stack([normals, own[:, 3] + normals @ slicing.frame[:3, 3]])
    planes, found = np.concatenate([body.block.planes, planes]), []
    cutters = _cutters(body, slicing)
    for cutter in cutters if len(cutters) > 1 else ():
        yield
        found += fragments(body.chunk.within(cutter), planes, (*body.history, slicing))
    return found if len(found) > 1 else [body]


def _cutters(body: Fragment, slicing: Slicing) -> list[Manifold]:
    (left, front, bottom), (right, back, top) = body.box(slicing.frame) + np.array([[-1], [1]])
    cells: list[Polygon] = [shapely.box(left, front, right, back)]
    if slicing.seams:
        ground = body.shadow(slicing.frame).buffer(2 * _CLEAR_MM, quad_segs=2).simplify(_CLEAR_MM)
        cells = split(ground, [shapely.linestrings(line) for line in slicing.seams])
        cells = [cell for cell in shapely.buffer(cells, -HAIR_MM, join_style="mitre") if cell.area]
    heights = [bottom, *(level for level in slicing.levels if bottom + 1 < level < top - 1), top]
    rows = np.ascontiguousarray(slicing.frame[:3])
    return [
        prism(cell, low + HAIR_MM, high - HAIR_MM, 0).transform(rows)
        for low, high in pairwise(heights)
        for cell in cells
    ]
