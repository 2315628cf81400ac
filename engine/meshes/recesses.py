"""Takes engravings and pockets out of a closed mesh."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from shapely import MultiPolygon, Polygon

from ..basics.arguments import choice, not_negative
from ..basics.errors import PartitionError
from ..geometry.parts import Floats
from .appearance import tagged
from .booleans import prism, to_manifold, united
from .mesh import Mesh
from .storing import storable, without_slivers
from .tolerances import REACH
from .triangles import TriMesh

if TYPE_CHECKING:
    from manifold3d import Manifold


@dataclass(frozen=True)
class Recess:
    """A shape sunk `depth` deep into the "top" or the "underside". It may cross the piece's edge."""

    shape: Polygon | MultiPolygon
    depth: float
    side: str = "top"
    level: float | None = None
    """The height of the face that it is sunk into, if that is not the mesh's highest or lowest."""

    def __post_init__(self) -> None:
        choice("side of a recess", self.side, ("top", "underside"))
        not_negative("depth of a recess", self.depth)


def recessed(mesh: Mesh, recesses: Sequence[Recess]) -> Mesh:
    """The closed mesh less the recesses, whose shapes lie where the mesh does in the design.

    >>> from shapely import box
    >>> from ..fabrication import solid
    >>> recessed(solid(box(0, 0, 9, 9), 2), [Recess(box(3, 3, 6, 6), 0.5)]).is_closed
    True
    """
    (bare,), appearance = tagged([mesh])
    bottom, top = bare.bounds[:, 2]
    tool = recess_tool(recesses, bottom, top, REACH * bare.size, appearance.main_material(bare))
    if tool is None:
        return mesh
    if (left := _less(bare, tool, mesh.origin)) is None:
        raise PartitionError("The engraving takes a whole piece away. Make it less deep.")
    bodies = []
    for body in mesh.bodies:
        whole = TriMesh(body.vertices + mesh.origin, body.triangles, np.zeros(len(body.triangles), dtype=int))
        if (rest := _less(whole, tool, mesh.origin)) is not None:
            bodies.append(replace(body, vertices=rest.vertices, triangles=rest.triangles))
    return replace(appearance.dress(left, mesh.origin), bodies=tuple(bodies))


def recess_tool(
    recesses: Sequence[Recess], bottom: float, top: float, reach: float, tag: int
) -> Manifold | None:
    """What the recesses take from a mesh between two heights. It sticks out of their faces by `reach`."""
    tools = []
    for recess in recesses:
        if recess.depth > 0 and recess.shape.area > 0:
            level, outwards = (top, 1) if recess.side == "top" else (bottom, -1)
            level = level if recess.level is None else recess.level
            low, high = np.sort([level + outwards * reach, level - outwards * recess.depth])
            tools.append(prism(recess.shape, low, high, tag))
    return united(tools) if tools else None


def _less(mesh: TriMesh, tool: Manifold, origin: Floats) -> TriMesh | None:
    """What the tool leaves, about `origin`. Where its wall runs along the mesh's own, that is a film too."""
    shells = without_slivers(to_manifold(mesh) - tool).connected()
    kept = [shell for shell in shells if shell.thickness > REACH * mesh.size]
    return storable(TriMesh.together(kept), origin) if kept else None
