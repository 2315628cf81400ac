"""What placed stencils gain by the zones that they hold whole.

This adds to the gain of the atoms themselves, which draws a stencil on to a zone that it holds in part.
"""

from __future__ import annotations

import numpy as np

from ...geometry.parts import Floats
from ..model.atoms import Atoms
from ..model.zone_atoms import ZoneAtoms
from .runs import BATCH, Holdings


class ZoneGains:
    """A zone is a few stretches of atoms, each in one run. A stencil must hold each from end to end."""

    def __init__(self, atoms: Atoms, zones: ZoneAtoms) -> None:
        self.zones, run = zones, atoms.run[zones.needed]
        first = np.flatnonzero((np.diff(run, prepend=-1) != 0) | (np.diff(zones.needing, prepend=-1) != 0))
        self.zone, self.run = zones.needing[first], run[first]
        self.first, self.last = zones.needed[first, None], np.maximum.reduceat(zones.needed, first)[:, None]

    def of(self, held: Holdings, gain: Floats) -> Floats:
        """By pose, the gain of the zones that it holds whole."""
        worth = self.zones.sums(gain)
        stretches = np.flatnonzero(worth[self.zone] > 0)
        if not len(stretches):
            return np.zeros(BATCH)
        place = np.minimum(held.runs.searchsorted(self.run[stretches]), len(held.runs) - 1)
        holds = held.reached[place] & (held.runs[place] == self.run[stretches])[:, None]
        holds &= (held.start[place] <= self.first[stretches]) & (held.stop[place] > self.last[stretches])
        starts = np.flatnonzero(np.diff(self.zone[stretches], prepend=-1))
        return np.asarray(worth[self.zone[stretches[starts]]] @ np.logical_and.reduceat(holds, starts))
