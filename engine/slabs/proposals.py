"""Other ways to slice a body: many are drawn by a seeded chance, and the likeliest is proposed."""

from __future__ import annotations

import math

import numpy as np

from ..basics.steps import Pauses
from ..geometry.parts import Floats, regular_polygon
from ..geometry.plane import unit
from .axes import frame_along, principal_axes, spread, unlike
from .bodies import Node
from .plan import Slicing
from .poses import SLACK, BuildVolume
from .slicer import Slicer

# How many are drawn for one proposal. Few keep it varied, since the estimate is blind to joins and gaps.
_DRAWS = (8, 30, 60)

# The chances that slabs run near the body's last ones, are slanted, are even, are one more than they
# must be, and are so thick that their pieces must lie on another face.
_NEAR, _SLANTED, _EVEN, _ONE_MORE, _THICK = 0.3, 0.6, 0.3, 0.2, 0.12

# In radians, about: how far slabs slant from the last ones, and from an axis.
_NEAR_SLANT, _SLANT = 0.1, 0.35

_THINNEST_MM = 30.0

# The estimate sees about twice this many points, from these directions, and this far past a slab's faces.
_SAMPLES, _TURNS, _BLUR_MM = 400, regular_polygon(24, 1)[:12], 3.0

# In triangles cut: what one draw costs.
_DRAW_WORK = 300


def proposal_steps(slicer: Slicer, node: Node, chance: np.random.Generator) -> Pauses[Slicing]:
    """Slabs for the node's body. Under Tidy they are not slanted, and a symmetric body's keep its mirror."""
    subject, body, corners = slicer.subject, node.body, node.body.surface.vertices
    points = np.concatenate([spread(body.surface, _SAMPLES), corners[:: 1 + len(corners) // _SAMPLES]])
    own = subject.axes if slicer.tidy else principal_axes(body.surface)
    axes, slant = unlike(np.concatenate([subject.axes, body.block.planes[:, :3], own])), _SLANT
    if node.slicing and chance.random() < _NEAR:
        axes, slant = node.slicing.frame[None, :3, 2], _NEAR_SLANT
    volume, mirror = subject.volume, slicer.mirror_of(body)
    thickest = chance.uniform(volume.bound.span, volume.bound.reach) if chance.random() < _THICK else 0.0
    least, drawn = 2 if slicer.pieces.of(body).pose else 1, []
    for _ in range(chance.choice(_DRAWS)):
        yield
        slicer.work += _DRAW_WORK
        axis = axes[chance.integers(len(axes))]
        if not slicer.tidy and chance.random() < _SLANTED:
            axis = unit(axis + slant * chance.normal(size=3))
        levels = _levels(corners @ axis, max(thickest, volume.height), least, chance)
        if mirror is not None and len(unlike(np.array([axis, mirror[:3]]))) == 1:
            levels = (levels - levels[::-1]) / 2 + mirror[3] * (axis @ mirror[:3])
        frame = frame_along(axis, subject.axes)
        drawn.append((_likely_count(points @ frame[:3, :3], levels, volume), frame, levels))
    _, frame, levels = min(drawn, key=lambda entry: entry[0])
    return slicer.slabs(body, frame, levels.tolist())


def _levels(heights: Floats, thickest: float, least: int, chance: np.random.Generator) -> Floats:
    """Levels that part the heights into at least so many slabs, none too thick."""
    bottom, top = float(heights.min()), float(heights.max())
    count = max(least, math.ceil((top - bottom) / thickest - SLACK) + (chance.random() < _ONE_MORE))
    if chance.random() < _EVEN:
        return np.linspace(bottom, top, count + 1)[1:-1]
    levels = [bottom]
    for left in range(count - 1, 0, -1):
        spare = min(_THINNEST_MM, (top - levels[-1]) / (left + 1))
        low = max(levels[-1] + spare, top - left * thickest)
        high = min(levels[-1] + thickest, top - left * spare)
        # The ends of that range are the likeliest to save a piece, but a lip needs some room there.
        levels.append(low + (high - low) * float(np.clip(chance.uniform(-0.2, 1.2), 0.03, 0.97)))
    return np.array(levels[1:])


def _likely_count(points: Floats, levels: Floats, volume: BuildVolume) -> float:
    """About how many pieces the slabs take if each is cut in rows. Room to spare makes it a bit less."""
    (width, depth), total = volume.bound.cell, 0.0
    for low, high in zip([-np.inf, *levels], [*levels, np.inf], strict=True):
        own = points[(points[:, 2] > low - _BLUR_MM) & (points[:, 2] < high + _BLUR_MM), :2]
        if not len(own):
            continue
        along, across = _TURNS @ own.T / width, _TURNS @ (own[:, ::-1] * (1, -1)).T / depth
        across -= across.min(axis=1, keepdims=True)
        spans = across.max(axis=1, keepdims=True) + _BLUR_MM / depth
        rows = (across / spans * np.ceil(spans)).astype(int)
        inside, along = rows[:, None] == np.arange(rows.max() + 1)[:, None], along[:, None]
        lengths = np.where(inside, along, -np.inf).max(axis=2) - np.where(inside, along, np.inf).min(axis=2)
        fills = np.maximum(lengths + _BLUR_MM / width, 0)
        total += (0.7 * np.ceil(fills) + 0.3 * fills * spans / np.ceil(spans)).sum(axis=1).min()
    return total
