"""The tiers of a solid whose bodies differ in material."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np
from shapely import MultiPolygon

from ..basics.steps import Steps
from ..meshes.booleans import from_manifold, prism, to_manifold
from ..meshes.triangles import TriMesh
from ..solids import Solid
from ..solids.shadows import shadow, silhouette
from ..solids.tolerances import GAP, WELD
from .tiers import Tier, pocket_depth, with_covers

if TYPE_CHECKING:
    from manifold3d import Manifold


@dataclass
class _Bodies:
    """Those of one material that start at one height, while their seats are cut."""

    material: int
    mesh: TriMesh
    volume: Manifold
    rests_on: tuple[int, ...] = ()


def solid_tier_steps(solid: Solid, clearance: float | None) -> Steps[list[Tier]]:
    """The tiers, the lowest first. Together they are the solid again.

    With a `clearance`, each has that much room in the tiers under and beside it. One that stood on another
    gets a pocket there, and reaches down into it.
    """
    gap = GAP * solid.size
    found = [
        _Bodies(material, mesh, to_manifold(mesh))
        for material, body in solid.bodies.items()
        for mesh in _by_height(body, gap)
    ]
    found.sort(key=lambda each: (round(each.mesh.bounds[0, 2] / gap), -each.mesh.volume))
    for index, upper in enumerate(found):
        yield index / len(found)
        _seat(upper, found[:index], clearance, gap)
    return with_covers([_tier(solid, each) for each in found])


def _by_height(body: TriMesh, gap: float) -> list[TriMesh]:
    """The body's shells, together where they start at one height. A cavity stays with the shell round it."""
    shells = sorted(body.connected(), key=lambda shell: shell.bounds[0, 2])
    if any(shell.volume < 0 for shell in shells):
        return [body]
    steps = np.cumsum(np.diff([shell.bounds[0, 2] for shell in shells], prepend=0.0) > gap)
    levels = groupby(zip(steps, shells, strict=True), key=lambda pair: pair[0])
    return [TriMesh.together([shell for _, shell in level]) for _, level in levels]


def _seat(upper: _Bodies, earlier: list[_Bodies], clearance: float | None, gap: float) -> None:
    bottom, top = upper.mesh.bounds[:, 2]
    foot = shadow(upper.mesh, upper.mesh.heights[1] < bottom + gap)
    if foot.is_empty:
        return

    def meeting(area: MultiPolygon, low: float, high: float) -> list[int]:
        probe = prism(area, low, high, upper.material)
        return [index for index, each in enumerate(earlier) if not (each.volume ^ probe).is_empty()]

    upper.rests_on = tuple(meeting(foot, bottom - 2 * gap, bottom - gap))
    if clearance is None:
        return
    seat = foot.buffer(clearance, join_style="mitre", mitre_limit=2)
    beside = meeting(foot.buffer(clearance + gap), bottom + gap, bottom + 2 * gap)
    floors = [earlier[index].mesh.bounds[0, 2] for index in upper.rests_on]
    sink = pocket_depth(bottom - max(floors)) if floors and not beside else 0.0
    for index in {*upper.rests_on, *beside}:
        low = bottom - sink if floors else bottom - gap
        earlier[index].volume -= prism(seat, low, top + gap, earlier[index].material)
    if sink:
        upper.volume += prism(foot, bottom - sink, bottom, upper.material)


def _tier(solid: Solid, bodies: _Bodies) -> Tier:
    mesh = from_manifold(bodies.volume)
    bottom, top = map(float, mesh.bounds[:, 2])
    lift = np.array([0.0, 0.0, bottom])
    own = replace(
        solid,
        surface=mesh.shifted(-lift),
        bodies={},
        appearance=solid.appearance.moved(lift / solid.scale, np.eye(3)),
        footprint=silhouette(mesh, WELD * solid.size),
    )
    material = solid.materials[bodies.material]
    return Tier(material, own.footprint, bottom, top - bottom, own, rests_on=bodies.rests_on)
