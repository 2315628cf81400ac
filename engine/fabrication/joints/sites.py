"""Where along a seam the material has room for a joint."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon

from ...geometry.parts import Floats
from ..seams import Seam
from .profiles import BEND, Profile

# Joints stand about this many joint sizes apart, and farther on a seam that would have too many.
_SPACING = 8.0
_MOST_SLOTS = 8

# The places tried in a slot, as shares of its length, from the middle outwards.
_PLACES = 0.5 + np.array(sorted(range(-15, 16), key=abs)) / 31


@dataclass(frozen=True, eq=False)
class Site:
    """A joint in its place: the giver has the tab and the receiver the socket."""

    giver: int
    receiver: int
    profile: Profile
    centre: Floats
    axes: Floats
    """Unit vectors along the seam and towards the receiver."""
    footprint: Polygon

    @property
    def tab(self) -> Polygon:
        """What the giver gains."""
        return Polygon(self.centre + self.profile.tab @ self.axes)

    @property
    def socket(self) -> Polygon:
        """What the receiver loses."""
        return Polygon(self.centre + self.profile.socket @ self.axes)


class Slots:
    """A seam divided into equal stretches, each of which takes at most one joint."""

    def __init__(self, seam: Seam, pieces: Sequence[Polygon], joint_size: float, gap: float) -> None:
        self.seam = seam
        self._pieces = pieces
        runs = seam.line.simplify(BEND * joint_size)
        self._stray = 4 * gap + shapely.hausdorff_distance(seam.line, runs)
        self._corners = shapely.get_coordinates(runs)
        self._distances = np.r_[0, np.cumsum(np.hypot(*np.diff(self._corners, axis=0).T))]
        self.count = min(max(1, round(runs.length / (_SPACING * joint_size))), _MOST_SLOTS)

    def from_the_middle(self) -> list[int]:
        """The slots, the middle one first."""
        return sorted(range(self.count), key=lambda slot: abs(2 * slot + 1 - self.count))

    def sites(self, slot: int, profile: Profile, giver: int) -> list[Site]:
        """The places in a slot, best first, where the joint and its walls are in solid material."""
        receiver = self.seam.left + self.seam.right - giver
        centres, along = self._straight_places(slot, profile.half_width)
        if giver == self.seam.left:
            along = -along
        axes = np.stack([along, along[:, ::-1] * (-1, 1)], axis=1)

        def at_each_place(ring: Floats) -> Floats:
            return np.asarray(shapely.polygons(centres[:, None] + ring @ axes))

        ahead = at_each_place(profile.footprint(start=self._stray))
        behind = at_each_place(profile.footprint(end=-self._stray))
        solid = shapely.covers(self._pieces[receiver], ahead) & shapely.covers(self._pieces[giver], behind)
        footprints = at_each_place(profile.footprint())
        return [
            Site(giver, receiver, profile, centres[place], axes[place], footprints[place])
            for place in np.flatnonzero(solid)
        ]

    def _straight_places(self, slot: int, half_width: float) -> tuple[Floats, Floats]:
        """Points of the slot with a straight run to either side, and the seam's direction there."""
        distance = (slot + _PLACES) * self._distances[-1] / self.count
        run = np.searchsorted(self._distances, distance) - 1
        before, after = distance - self._distances[run], self._distances[run + 1] - distance
        along = (self._corners[run + 1] - self._corners[run]) / (before + after)[:, None]
        straight = np.minimum(before, after) >= half_width
        return (self._corners[run] + before[:, None] * along)[straight], along[straight]
