"""Closes open shells: caps on holes, and walls and a base under a surface such as terrain."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import shapely

from ..basics.errors import PartitionError
from ..geometry.parts import Floats, Indices
from ..geometry.plane import thinnest_direction, unit
from ..meshes.booleans import cap, rim_of, walls
from ..meshes.triangles import TriMesh
from .edges import Edges, loops
from .shells import Shell, place

# Of the area that a shell shows from one side: with this much facing that way it has no underside.
_ONE_SIDED = 0.9

# Of a hole's width: how far its rim may be from a plane. Beyond that a cap is a guess, which is made
# only for holes up to the second share of the solid's size.
_FLAT_RIM, _SMALL_HOLE = 0.02, 0.25

# A hole in a surface with this few corners, and under this share of its size, is a missing face.
# Other holes go right through the base.
_MISSING_FACE, _FACE_SIZE = 4, 0.1

# Cosine between a face and a rim's plane, below which the face is a side that stands on that plane.
_STANDING = 0.3


@dataclass(frozen=True, eq=False)
class OpenLoop:
    """A loop of open edges, in the order in which a cap runs around it."""

    vertices: Indices
    points: Floats

    @property
    def normal(self) -> Floats:
        """As long as the hole is large."""
        spokes = self.points - self.points[0]
        return np.asarray(np.cross(spokes, np.roll(spokes, -1, axis=0)).sum(axis=0) / 2)

    @property
    def width(self) -> float:
        return float(np.linalg.norm(np.ptp(self.points, axis=0)))

    @property
    def warp(self) -> float:
        """The depth of the thinnest slab that holds it, roughly."""
        return float(np.ptp(self.points @ thinnest_direction(self.points)))


def holes_of(shell: Shell) -> list[OpenLoop]:
    """The largest first."""
    holes = [OpenLoop(loop[::-1], shell.mesh.vertices[loop[::-1]]) for loop in loops(shell.rim)]
    return sorted(holes, key=lambda hole: -np.linalg.norm(hole.normal))


def is_one_sided(mesh: TriMesh, direction: Floats) -> bool:
    """Whether nearly all of the mesh faces along the direction, or nearly all against it."""
    shown = mesh.normals @ direction
    return bool(abs(shown.sum()) > _ONE_SIDED * np.abs(shown).sum())


def is_surface(shell: Shell, gap: float) -> bool:
    """Whether it is a sheet with nothing behind it, rather than a body with a side missing."""
    if not len(shell.rim) or not is_one_sided(shell.mesh, facing := unit(shell.mesh.normals.sum(axis=0))):
        return False
    if holes_of(shell)[0].warp > gap:
        return True
    edges = Edges.of(shell.mesh)
    beside = edges.sides[edges.firsts[edges.uses == 1]] // 3
    standing = np.abs(shell.mesh.normals[beside] @ facing) < _STANDING * shell.mesh.areas[beside]
    return bool(standing.mean() < 0.5)


def capped(shell: Shell, tag: int, size: float, gap: float) -> tuple[Shell, list[Floats]]:
    """The shell with every hole closed, and the middles of those that were more than a crack."""
    holes = holes_of(shell)
    for hole in holes:
        if hole.width > _SMALL_HOLE * size and hole.warp > _FLAT_RIM * hole.width and _is_wide(hole, gap):
            raise PartitionError(
                f'"{shell.name}" has a hole near {place(hole.points[0])} that is too large and bent to be '
                "closed safely. Fill it: in Blender, Select > Select All by Trait > Non Manifold finds it."
            )
    return _with_caps(shell, holes, tag, gap)


def without_missing_faces(shell: Shell, tag: int, gap: float) -> tuple[Shell, list[Floats]]:
    """A surface with its cracks and missing faces closed, and the middles of those faces."""
    _, *inner = holes_of(shell)
    small = _FACE_SIZE * shell.mesh.size
    faults = [
        hole
        for hole in inner
        if not _is_wide(hole, gap) or (len(hole.points) <= _MISSING_FACE and hole.width < small)
    ]
    return _with_caps(shell, faults, tag, gap)


def on_base(mesh: TriMesh, rim: Indices, floor: float, tag: int) -> TriMesh:
    """A surface that faces up, with upright walls from its rim down to a flat base at z = `floor`."""
    rings = loops(rim)
    upper = np.concatenate(rings)
    count, first = len(upper), len(mesh.vertices)
    base = cap([mesh.vertices[ring, :2] for ring in rings])[:, ::-1]
    numbers = np.concatenate([first + np.arange(count), upper])
    added = numbers[np.concatenate([base, walls(rim_of(rings), count)])]
    return TriMesh(
        np.concatenate([mesh.vertices, np.column_stack([mesh.vertices[upper, :2], np.full(count, floor)])]),
        np.concatenate([mesh.triangles, added]),
        np.concatenate([mesh.tags, np.full(len(added), tag)]),
    )


def _is_wide(hole: OpenLoop, gap: float) -> bool:
    return bool(np.linalg.norm(hole.normal) > gap * hole.width)


def _with_caps(shell: Shell, holes: list[OpenLoop], tag: int, gap: float) -> tuple[Shell, list[Floats]]:
    """Holes that lie within a larger one and in its plane share its cap, as the counter of an O does."""
    if not holes:
        return shell, []
    normals, starts = np.array([h.normal for h in holes]), np.array([h.points[0] for h in holes])
    waiting, caps, middles = np.ones(len(holes), dtype=bool), [], []
    for index, hole in enumerate(holes):
        if not waiting[index]:
            continue
        normal = unit(normals[index]) if normals[index].any() else thinnest_direction(hole.points)
        across = unit(np.cross(normal, np.eye(3)[np.abs(normal).argmin()]))
        plane = np.column_stack([across, np.cross(normal, across)])
        level = np.abs((starts - starts[index]) @ normal) <= gap + hole.warp
        within = np.flatnonzero(waiting & level & (normals @ normal < 0))
        if len(within):
            within = within[shapely.contains_xy(shapely.Polygon(hole.points @ plane), starts[within] @ plane)]
        waiting[[index, *within]] = False
        group = [hole, *(holes[other] for other in within)]
        caps.append(np.concatenate([h.vertices for h in group])[cap([h.points @ plane for h in group])])
        middles += [hole.points.mean(axis=0)] * _is_wide(hole, gap)
    added, mesh = np.concatenate(caps), shell.mesh
    tags = np.concatenate([mesh.tags, np.full(len(added), tag)])
    closed = {pair for h in holes for pair in zip(np.roll(h.vertices, -1), h.vertices, strict=True)}
    rim = shell.rim[[(start, end) not in closed for start, end in shell.rim.tolist()]]
    mesh = TriMesh(mesh.vertices, np.concatenate([mesh.triangles, added]), tags)
    return replace(shell, mesh=mesh, rim=rim), middles
