"""How much a seam shows: less where it is exactly level or upright, and little where it is covered."""

from __future__ import annotations

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...geometry.parts import Floats, Points

NEARLY = np.radians(5)  # a seam that slants less looks like a level one gone wrong
_EXACT = 1e-7  # radians: rounding, and the overshoot of a seam's end
_LEVEL, _HIDDEN = 0.9, 0.2  # of a segment's length: what it counts for
_SAMPLES = (np.arange(16) + 0.5) / 16


def slant(steps: Points) -> Floats:
    """The angle between each step and the nearest axis."""
    return np.asarray(np.abs((np.angle(steps) + np.pi / 4) % (np.pi / 2) - np.pi / 4))


def seen_lengths(first: Points, second: Points, hidden: BaseGeometry | None, levels: bool = True) -> Floats:
    """What the segments between the points count for. Without `levels`, their slant makes no difference."""
    steps = second - first
    lengths = np.abs(steps) * (np.where(slant(steps) <= _EXACT, _LEVEL, 1) if levels else 1)
    if hidden is not None:
        samples = first[..., None] + steps[..., None] * _SAMPLES
        lengths *= 1 - (1 - _HIDDEN) * shapely.contains_xy(hidden, samples.real, samples.imag).mean(axis=-1)
    return np.asarray(lengths)
