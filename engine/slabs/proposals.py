"""Other ways to slice a body: many are drawn by a seeded chance, and the likeliest is proposed."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..basics.steps import Pauses
from ..geometry.parts import Floats
from ..geometry.plane import unit
from .axes import frame_along, principal_axes, unlike
from .bodies import Node
from .plan import Slicing
from .poses import SLACK
from .slicer import Slicer

# How many are drawn for one proposal, half of them near the best so far. Few keep the proposals varied.
_DRAWS = (2, 12, 36)

# The chances that slabs run near the body's last ones, are even, are one more than they must be, and are
# thicker than the printer is high.
_NEAR, _EVEN, _ONE_MORE, _THICK = 0.15, 0.2, 0.2, 0.45

# In radians, about: how far slabs slant from those that they are near, and from an axis.
_NEAR_SLANT, _SLANT = 0.08, 0.35

# Of the range that is open to a level: about how far it lies from one that it is near.
_NEAR_SHIFT = 0.2

_THINNEST_MM = 30.0

# In triangles cut: what a draw costs for each piece.
_DRAW_WORK = 40


@dataclass(frozen=True, eq=False)
class _Draw:
    axis: Floats
    thickest: float
    more: bool
    """Whether it has one slab more than it must."""
    places: Floats | None
    """Where each level lies in the range that is open to it, from 0 to 1. None for even slabs."""

    def levels(self, corners: Floats, least: int) -> Floats:
        """Heights that part a body with these corners into at least so many slabs, none too thick."""
        heights, thickest = corners @ self.axis, self.thickest
        bottom, top = float(heights.min()), float(heights.max())
        count = max(least, math.ceil((top - bottom) / thickest - SLACK) + self.more)
        if self.places is None:
            return np.linspace(bottom, top, count + 1)[1:-1]
        levels = [bottom]
        for left, place in zip(range(count - 1, 0, -1), np.resize(self.places, count - 1), strict=True):
            spare = min(_THINNEST_MM, (top - levels[-1]) / (left + 1))
            low = max(levels[-1] + spare, top - left * thickest)
            high = min(levels[-1] + thickest, top - left * spare)
            # The ends of that range are the likeliest to save a piece, but a lip needs some room there.
            levels.append(low + (high - low) * min(max(place, 0.03), 0.97))
        return np.array(levels[1:])


def proposal_steps(
    slicer: Slicer, node: Node, chance: np.random.Generator, *, slanted: bool
) -> Pauses[tuple[Slicing, int]]:
    """Slabs for the node's body, and the pieces that they promise. Under Tidy they keep its mirror."""
    subject, body, corners = slicer.subject, node.body, node.body.surface.vertices
    own = principal_axes(body.surface) if slanted else subject.axes
    axes, slant = unlike(np.concatenate([subject.axes, body.block.planes[:, :3], own])), _SLANT
    if node.slicing and chance.random() < _NEAR:
        axes, slant = node.slicing.frame[None, :3, 2], _NEAR_SLANT
    volume, mirror = subject.volume, slicer.mirror_of(body)
    limits = [volume.height]
    if chance.random() < _THICK:
        # Their pieces lie on another side, or across the bed; or they are sliced again in another way.
        across, most = chance.uniform(volume.bound.span, volume.bound.reach), body.surface.size
        limits = [volume.bound.span, across, max(across, chance.uniform(0.55, 0.9) * most)]
    least, estimator = 2 if slicer.pieces.of(body).pose else 1, slicer.estimator(body)
    drawn: list[tuple[tuple[float, int], _Draw, Floats, Floats]] = []
    for step in range(draws := chance.choice(_DRAWS)):
        yield
        if step < draws // 2:
            axis = axes[chance.integers(len(axes))] + slanted * slant * chance.normal(size=3)
            places = None if chance.random() < _EVEN else chance.uniform(-0.2, 1.2, 8)
            draw = _Draw(unit(axis), chance.choice(limits), chance.random() < _ONE_MORE, places)
        else:
            near = min(drawn, key=lambda entry: entry[0])[1]
            axis = near.axis + slanted * _NEAR_SLANT * chance.normal(size=3)
            places = chance.normal(0.5 if near.places is None else near.places.clip(0, 1), _NEAR_SHIFT, 8)
            draw = replace(near, axis=unit(axis), places=places)
        levels, frame = draw.levels(corners, least), frame_along(draw.axis, subject.axes)
        if mirror is not None and len(unlike(np.array([draw.axis, mirror[:3]]))) == 1:
            levels = (levels - levels[::-1]) / 2 + mirror[3] * (draw.axis @ mirror[:3])
        drawn.append((estimator.count(frame, levels), draw, frame, levels))
        slicer.work += _DRAW_WORK * (2 + drawn[-1][0][1])
    (_, pieces), draw, frame, levels = min(drawn, key=lambda entry: entry[0])
    return slicer.slabs(body, frame, levels.tolist(), draw.thickest), pieces
