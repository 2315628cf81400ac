"""Where along a seam the material has room for a joint."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon

from ...geometry.parts import Floats, Geometries
from ..seams import Seam
from .obstacles import Obstacles
from .profiles import BEND, Profile

# Joints stand about this many joint sizes apart, and farther on a seam that would have too many.
_SPACING = 8.0
_MOST_SLOTS = 8

# The places tried in a slot, as shares of its length, from the middle outwards.
_PLACES = 0.5 + np.array(sorted(range(-15, 16), key=abs)) / 31


@dataclass(frozen=True, eq=False)
class Site:
    """A joint in its place: the giver has the tab and the receiver the socket. For a key they are alike."""

    giver: int
    receiver: int
    profile: Profile
    centre: Floats
    axes: Floats
    """Unit vectors along the seam and towards the receiver."""
    footprint: Polygon

    def placed(self, ring: Floats) -> Floats:
        """Points of the profile in the shape's coordinates."""
        return np.asarray(self.centre + ring @ self.axes)

    def gain(self, piece: int) -> Floats | None:
        """The ring that one of its two pieces grows by, if it does."""
        ring = self.profile.tab if piece == self.giver else self.profile.shoulders
        return None if ring is None else self.placed(ring)

    def loss(self, piece: int) -> Floats | None:
        """The ring that is cut from one of its two pieces, if any is."""
        ring = self.profile.recess if piece == self.giver else self.profile.socket
        return None if ring is None else self.placed(ring)


def with_joints(outline: Polygon, piece: int, sites: Sequence[Site]) -> Polygon:
    """The outline of a piece with its joints cut. It stays one polygon, as each lies in solid material."""
    for operation, rings in (
        (shapely.union, [site.gain(piece) for site in sites if piece == site.receiver]),
        (shapely.difference, [site.loss(piece) for site in sites]),
        (shapely.union, [site.gain(piece) for site in sites if piece == site.giver]),
    ):
        if areas := [Polygon(ring) for ring in rings if ring is not None]:
            outline = operation(outline, shapely.multipolygons(areas))
    return outline


class Slots:
    """A seam divided into equal stretches, each of which takes at most one joint."""

    def __init__(
        self, seam: Seam, pieces: Sequence[Polygon], obstacles: Obstacles, joint_size: float, gap: float
    ) -> None:
        self.seam = seam
        self._pieces, self._obstacles = pieces, obstacles
        runs = seam.line.simplify(BEND * joint_size)
        self._stray = 4 * gap + shapely.hausdorff_distance(seam.line, runs)
        self._corners = shapely.get_coordinates(runs)
        lengths = np.hypot(*np.diff(self._corners, axis=0).T)
        self._distances, self._longest = np.concatenate([[0], np.cumsum(lengths)]), lengths.max()
        self.count = min(max(1, round(runs.length / (_SPACING * joint_size))), _MOST_SLOTS)

    def from_the_middle(self) -> list[int]:
        """The slots, the middle one first."""
        return sorted(range(self.count), key=lambda slot: abs(2 * slot + 1 - self.count))

    def sites(self, slot: int, profile: Profile, giver: int) -> list[Site]:
        """The places in a slot, best first, where the joint and its walls are in solid material."""
        if self._longest < 2 * profile.half_width:
            return []
        receiver = self.seam.left + self.seam.right - giver
        centres, along = self._straight_places(slot, profile.half_width)
        if giver == self.seam.left:
            along = -along
        axes = np.stack([along, along[:, ::-1] * (-1, 1)], axis=1)

        def at_each_place(ring: Floats) -> Geometries:
            return np.asarray(shapely.polygons(centres[:, None] + ring @ axes))

        ahead = at_each_place(profile.footprint(start=self._stray))
        behind = at_each_place(profile.footprint(end=-self._stray))
        solid = shapely.covers(self._pieces[receiver], ahead) & shapely.covers(self._pieces[giver], behind)
        footprints = at_each_place(profile.footprint())
        if self._obstacles:
            solid &= self._obstacles.allow(at_each_place(profile.extent), footprints)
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
