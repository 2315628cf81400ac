"""The places where a container holds two parts of its piece together, round a bay in the outline."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...geometry.gauge import PlacedGauge
from ...geometry.parts import Flags, Indices, Points
from .probes import Probes

_THINNEST = 0.5  # of the width: the cover does not count on a neck that is thinner already


class Necks(NamedTuple):
    """Points that must stay `width` inside their containers."""

    points: Points
    owner: Indices
    width: float


def necks_of(frames: Sequence[PlacedGauge], probes: Probes, held: Flags, width: float) -> Necks:
    """The heads of bays that have outline on both sides which only one container holds.

    `held` is by container and probe.
    """
    count = np.count_nonzero(probes.ahead) if width else 0
    held, ahead = held[:, :count], probes.ahead[:count]
    # From here on, arrays have one entry for each container and each point of the outline that it holds.
    owner, probe = np.nonzero(held)
    stretch = np.cumsum((np.diff(probe, prepend=-2) != 1) | (np.diff(owner, prepend=-1) != 0))
    alone = held.sum(axis=0)[probe] == 1
    before = np.maximum.accumulate(stretch * alone) == stretch
    after = np.minimum.accumulate(np.where(alone, stretch, len(probe) + 1)[::-1])[::-1] == stretch
    bays = before & after & ((ahead[probe] * ahead[probe - 1].conj()).imag < 0)
    owner, probe = owner[bays], probe[bays]
    heads = np.zeros(len(probe), dtype=bool)
    for index in np.unique(owner).tolist():
        own, frame = probe[owner == index], frames[index]
        out = frame.out(probes.points[own] + [-ahead[own - 1], 0 * own, ahead[own]])
        heads[owner == index] = (out.argmax(axis=0) == 1) & (
            out[1] < 1 - _THINNEST * width / frame.gauge.offsets.max()
        )
    return Necks(probes.points[probe[heads]], owner[heads], width)
