"""The tiers of a drawing, whose plies lie on each other in the order that they were drawn."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

import shapely
from shapely import MultiPolygon, Polygon

from ..artwork import Stack, clipped
from ..meshes.mesh import Material
from ..meshes.recesses import Recess
from .tiers import Tier, pocket_depth, with_covers

# Of an island's area: with less than this on another, it lies beside that and was only drawn overlapping.
_RESTING = 0.02


def drawing_tiers(stack: Stack, thicknesses: Mapping[str, float], clearance: float | None) -> list[Tier]:
    """The tiers, each after those that it rests on. `thicknesses` has an entry for every material.

    With a `clearance`, each tier sinks into a pocket that is wider by that much all round.
    """
    tiers: list[Tier] = []
    tops: list[tuple[float, int]] = []  # The count of tiers ranks flat ones, which are all at height 0.
    for ply in stack.plies:
        thickness, groups = thicknesses[ply.material], defaultdict(list)
        for island in ply.shape.geoms:
            under = [index for index, tier in enumerate(tiers) if _lies_on(island, tier.shape)]
            floor = max((tops[index] for index in under), default=(0.0, 0))
            groups[floor].append((island, [index for index in under if tops[index] == floor]))
        for (bottom, level), members in sorted(groups.items()):
            shape = MultiPolygon([island for island, _ in members])
            rests_on = tuple(sorted({index for _, under in members for index in under}))
            marks = ply.marks if len(groups) == 1 else clipped(ply.marks, shape)
            tiers.append(
                Tier(Material(ply.material, ply.colour), shape, bottom, thickness, None, marks, rests_on)
            )
            tops.append(
                (bottom + thickness - (0 if clearance is None else pocket_depth(thickness)), level + 1)
            )
    tiers = with_covers(tiers)
    return tiers if clearance is None else [_with_pocket(tier, clearance) for tier in tiers]


def _lies_on(island: Polygon, lower: MultiPolygon) -> bool:
    shapely.prepare(lower)
    if not lower.intersects(island):
        return False
    return bool(lower.covers(island) or (lower & island).area > _RESTING * min(island.area, lower.area))


def _with_pocket(tier: Tier, clearance: float) -> Tier:
    seat = tier.cover.buffer(clearance, join_style="mitre", mitre_limit=2)
    return replace(tier, pockets=(Recess(seat, pocket_depth(tier.thickness)),) * (not seat.is_empty))
